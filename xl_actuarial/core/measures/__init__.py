"""What is worked out from a product besides its value."""
