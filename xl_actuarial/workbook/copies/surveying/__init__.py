"""What an export must provide for: the inputs that can move, and the tables that they lead to."""
