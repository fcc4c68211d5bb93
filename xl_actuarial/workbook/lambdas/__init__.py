"""Our functions as named LAMBDAs."""
