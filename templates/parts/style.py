"""Colours, number formats and the looks of cells."""

from typing import Any

Look = dict[str, Any]

NAVY = "#1F3A5F"
INK = "#222B35"
GREY = "#66707C"
RULE = "#DDE2E8"
# Unlike in lightness as well as in hue, so that a black-and-white print tells them apart.
SERIES_COLOURS = (NAVY, "#E0A030", "#3F93A0", "#B4BCC6")

GENERAL = "General"
MONEY = "#,##0.00"
WHOLE = "#,##0"
TWO_PLACES = "0.00"
FACTOR = "0.0000"
FINE_FACTOR = "0.000000"
RATE = "0.00%"
SHARE = "0.0%"
CHANGE = "+0.0%;-0.0%;0.0%"
TIMES = '#,##0.00"×"'
DATE = "d mmm yyyy"

BASE: Look = {"font_size": 10, "font_color": INK, "valign": "vcenter"}
TITLE: Look = {"font_size": 18, "font_color": NAVY, "bold": True}
PARAGRAPH: Look = {"font_color": GREY, "text_wrap": True, "valign": "top"}
NOTICE: Look = {"text_wrap": True, "indent": 1}
HEADING: Look = {"font_size": 11, "font_color": NAVY, "bold": True, "valign": "bottom"}
UNDERLINED: Look = {"bottom": 1, "bottom_color": NAVY}
RULED: Look = {"bottom": 1, "bottom_color": RULE}
FIGURE: Look = {"align": "right"}
COLUMN_HEADING: Look = {"font_color": NAVY, "bold": True, "valign": "bottom", "text_wrap": True, **FIGURE}
LEFT: Look = {"align": "left", "indent": 0}
REMARK: Look = {"font_size": 9, "font_color": GREY, "indent": 1}
HEADLINE: Look = {"font_size": 11, "bold": True, "font_color": NAVY, "bg_color": "#E8EEF5"}
INPUT: Look = {"font_color": "#0B4FBF", "bg_color": "#FFF6DA", **RULED, **FIGURE}

# Conditional looks
GOOD: Look = {"font_color": "#1E7A46", "bold": True}
BAD: Look = {"font_color": "#A4262C", "bg_color": "#FDE7E9", "bold": True}
CAUTION: Look = {"font_color": "#7A4A00", "bg_color": "#FDEBD0"}
