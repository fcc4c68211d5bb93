"""The building blocks that give every template one layout and one style."""
