"""Changes to a workbook's XML, which leave all else in it as it was."""
