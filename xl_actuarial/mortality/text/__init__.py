"""A table's text, parsed."""
