"""The .xlam file."""
