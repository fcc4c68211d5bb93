"""Copies of a workbook that need no add-in: frozen or exported."""

from xl_actuarial.workbook.copies.making import export, freeze
from xl_actuarial.workbook.copies.report import Copy

__all__ = ["Copy", "export", "freeze"]
