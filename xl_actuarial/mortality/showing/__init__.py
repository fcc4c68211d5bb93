"""Tables as users see them: listed, described and spilled."""
