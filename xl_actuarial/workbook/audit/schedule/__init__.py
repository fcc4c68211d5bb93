"""Payments laid out in native formulas."""
