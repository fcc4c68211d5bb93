"""The proof that a copy gives the same values."""
