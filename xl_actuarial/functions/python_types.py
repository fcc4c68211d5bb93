"""What the Python functions take, for editors and type checkers. Nothing imports this when they run."""

import datetime
import os
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

# One cell. None is a blank, and text may spell a number.
Number: TypeAlias = float | np.floating[Any] | np.integer[Any] | Decimal | str | None
Date: TypeAlias = datetime.date | np.datetime64 | Number
Word: TypeAlias = str | float | np.integer[Any] | None

# A cell for each row of the result.
Array: TypeAlias = "list[Any] | tuple[Any, ...] | range | NDArray[Any] | pd.Index[Any]"
Series: TypeAlias = "pd.Series[Any]"
Column: TypeAlias = "Array | Series | pd.DataFrame"

# One table: its text, its file, or a block of cells.
_Rows: TypeAlias = Sequence[list[Any] | tuple[Any, ...] | float] | NDArray[np.floating[Any]]
Table: TypeAlias = str | os.PathLike[str] | _Rows | pd.DataFrame | None

# A block of cells with its headers, or its file. Exits and rises may be rates, and amounts a plain list.
Schedule: TypeAlias = "Number | Table | Column"

# One list of points, such as a curve's terms.
Points: TypeAlias = "Number | Column"

Floats: TypeAlias = NDArray[np.float64]
