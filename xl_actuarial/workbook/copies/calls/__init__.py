"""The calls of our functions that an export keeps: where they stand, and what they are passed."""
