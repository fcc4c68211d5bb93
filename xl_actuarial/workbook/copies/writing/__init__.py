"""The changes that are made to a copy's file."""
