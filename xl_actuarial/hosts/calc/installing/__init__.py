"""Building, installing and checking the extension."""
