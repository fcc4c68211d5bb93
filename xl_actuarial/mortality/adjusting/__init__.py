"""Changes to a table's rates."""
