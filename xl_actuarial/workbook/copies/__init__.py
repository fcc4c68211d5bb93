"""Copies of a workbook that need no add-in: frozen or exported."""

from xl_actuarial.workbook.copies.exporting import export
from xl_actuarial.workbook.copies.freezing import freeze

__all__ = ["export", "freeze"]
