"""Which table a name means."""
