"""The assumptions: mortality, exits and interest."""
