"""What the add-in's calls need besides the functions."""
