"""From the source that a text names to its rates, before any adjustment."""
