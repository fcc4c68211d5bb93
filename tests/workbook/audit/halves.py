"""A small workbook on a table whose values can be worked out at sight."""

# Payments in advance at 0% are the sum of the survival probabilities: 1.75 at age 0, 1.5 at 1, 1 at 2.
CELLS = {"H1": ["age", 0, 1, 2], "I1": ["qx", 0.5, 0.5, 1], "B1": [0, 1, 2], "C1": [100, 200, 300]}
NAMES = {"halves": "=S!$H$1:$I$4", "value_at": "=_xlfn.LAMBDA(_xlpm.x,ANNUITY_DUE(_xlpm.x,0,halves))"}
