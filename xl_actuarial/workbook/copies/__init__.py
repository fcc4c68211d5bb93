"""Copies of a workbook that need no add-in: frozen or exported."""
