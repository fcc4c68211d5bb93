"""Who is in which state, and with what chance."""
