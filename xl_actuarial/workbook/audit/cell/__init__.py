"""A cell's formula, taken apart."""
