"""The kinds of argument: how each reads a cell, and which values it allows."""

import datetime
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Protocol
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.common.words import bare
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.rows import Floats, Mask, require
from xl_actuarial.functions.inputs.caller import Caller
from xl_actuarial.functions.inputs.cell_values import as_number, is_date, quoted, widened
from xl_actuarial.functions.inputs.spellings import EVERYDAY, FOR_LIFE
from xl_actuarial.mortality import load_table

_LARGEST_FACTOR = 1.2  # 1.04 is likelier a factor for 4% than 1.04%; 1.25 and 1.5 are likelier percentages
_LAST_SERIAL = 2_958_465  # 31 December 9999
_YEARS = 1850, 2150  # as serial numbers, these are days in 1905
_PASS_AN_AGE = "pass an age in years, which AGE_AT(birth, valuation) gives from two dates"


@dataclass(frozen=True)
class Kind:
    help: str
    blank_allowed: bool = field(default=False, kw_only=True)  # even where the argument is not optional
    # What a blank mostly means, where the body must tell the two apart and so is given None.
    usually: float | None = field(default=None, kw_only=True)

    # True where a range is one value, such as a table's block, and does not make the result spill.
    whole: ClassVar[bool] = False

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        """The meaning of a cell that is neither blank nor an error."""
        raise NotImplementedError

    @property
    def words(self) -> frozenset[str]:
        """Those that it takes, `bare`. One that no other optional argument takes needs no name in a call."""
        return frozenset()

    def is_block(self, cells: NDArray[Any]) -> bool:
        """Whether this range is one value. A `whole` kind may say that it is a value for each row."""
        return self.whole

    def is_headed(self, value: Any) -> bool:
        """Whether a DataFrame is one value by its headers, which are not among its cells."""
        return False

    def check_range(self, cells: NDArray[Any], name: str) -> None:
        """Refuse a range that as a whole is something else than a value for each row."""

    def finish(self, value: Any) -> object:
        """What the function's body is given."""
        return value


@dataclass(frozen=True)
class Number(Kind):
    """From `low` to `high`. The body gets an array: a number for each row, or one for all."""

    allowed: str = "a number"
    low: float = -np.finfo(float).max
    high: float = np.finfo(float).max
    years: bool = False  # whole values of it can index a table of ready factors

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        number = as_number(self.widen(cell))
        if number is None or math.isnan(number):
            raise ActuarialError(f"{name} {quoted(cell)} is not a number: pass {self.allowed}")
        return self.convert(number, caller)

    def widen(self, numbers: Any) -> Any:
        return widened(numbers)

    def convert(self, numbers: Any, caller: Caller) -> Any:
        """Applied to numbers as cells hold them, one or an array. NaN leaves a cell for `read` to refuse."""
        return numbers

    def check(self, numbers: Floats, name: str) -> None:
        if numbers.min() < self.low or numbers.max() > self.high:
            require(self.allows(numbers), lambda row: self.refusal(float(numbers[row % len(numbers)]), name))

    def allows(self, numbers: Floats) -> Mask:
        return (numbers >= self.low) & (numbers <= self.high)

    def refusal(self, number: float, name: str) -> str:
        return f"{name} {quoted(number)} is out of range: pass {self.allowed}"


@dataclass(frozen=True)
class Percentage(Number):
    allowed: str = "a rate above -100% and below 100%"
    low: float = math.nextafter(-1, 0)
    high: float = math.nextafter(1, 0)

    def widen(self, numbers: Any) -> Any:
        return numbers  # no date hangs on a rate's last digits

    def refusal(self, number: float, name: str) -> str:
        is_factor = 1 < number <= _LARGEST_FACTOR
        if number == -1 or not self.low <= number / 100 <= self.high or (is_factor and self.low >= 0):
            return super().refusal(number, name)
        typed, excess = quoted(number), round(number - 1, 12)
        remedy = f"write {typed}% or {quoted(number / 100)}"
        if is_factor:
            meant = f"{quoted(excess * 100)}% or {quoted(excess)}"
            remedy = f"if it is 1 plus the rate, write {meant}; if it is a percentage, add the sign"
        return f"{name} {typed} means {quoted(number * 100)}%: {remedy}"


@dataclass(frozen=True)
class Age(Number):
    allowed: str = "an age of 0 or more years"
    low: float = 0
    high: float = 1000  # a table says where it ends; beyond this, a number is a date or a year of birth
    years: bool = True

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        if is_date(cell):
            raise ActuarialError(f"{name} {quoted(cell)} is a date: {_PASS_AN_AGE}")
        return super().read(cell, name, caller)

    def refusal(self, number: float, name: str) -> str:
        if self.high < number <= _LAST_SERIAL:
            return f"{name} {quoted(number)} looks like a date or a year: {_PASS_AN_AGE}"
        return super().refusal(number, name)


@dataclass(frozen=True)
class Term(Number):
    """Years, or the word "life"."""

    allowed: str = '0 or more years, or "life"'
    low: float = 0
    years: bool = True
    for_life: float | None = None  # what the word means: by default, the same as a blank

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(map(bare, FOR_LIFE))

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        if isinstance(cell, str) and bare(cell) in self.words:
            return self.for_life
        return super().read(cell, name, caller)


_EPOCH = datetime.date(1970, 1, 1)
_SERIAL_OF_EPOCH = {False: 25569, True: 24107}  # by whether the workbook counts from 1904


@dataclass(frozen=True)
class Date(Number):
    """Days since 1970."""

    allowed: str = "a date, such as DATE(1961,3,15) or 1961-03-15"
    low: float = (datetime.date.min - _EPOCH).days
    high: float = (datetime.date.max - _EPOCH).days

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        date = cell.astype("datetime64[D]").item() if isinstance(cell, np.datetime64) else cell
        if (number := as_number(cell)) is not None and not math.isnan(number):
            if math.isnan(days := float(self.convert(number, caller))):
                day = _EPOCH + datetime.timedelta(int(number) - _SERIAL_OF_EPOCH[caller.date1904])
                raise ActuarialError(
                    f"{name} {quoted(number)} may be a year or a day in {day.year}: pass a whole date, "
                    f'such as DATE({int(number)},7,1), or for that day the text "{day}"'
                )
            return days
        try:
            date = datetime.datetime.fromisoformat(date.strip()) if isinstance(date, str) else date
            return float(date.toordinal() - _EPOCH.toordinal())
        except (ValueError, AttributeError):
            raise ActuarialError(
                f"{name} {quoted(cell)} is not a date that reads only one way: pass {self.allowed}"
            ) from None

    def convert(self, numbers: Any, caller: Caller) -> Any:
        serial = np.floor(numbers + 0.0)
        days = serial - _SERIAL_OF_EPOCH[caller.date1904]
        if not caller.date1904:
            days = days + (serial < 61)  # Excel counts a 29 February 1900
        days = np.where((serial >= _YEARS[0]) & (serial <= _YEARS[1]), np.nan, days)
        return np.where(serial < (0 if caller.date1904 else 1), -np.inf, days)

    def refusal(self, number: float, name: str) -> str:
        return f"{name} is a number outside the range of dates: pass {self.allowed}"


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few words or numbers. The body gets one of them at a time."""

    options: tuple[str | int, ...] = ()
    aliases: Mapping[str | int, str] = field(default_factory=dict, hash=False)

    @cached_property
    def spellings(self) -> dict[str | float, str | int]:
        """The option that each number, and each `bare` word, stands for. TRUE and FALSE are words here."""
        found: dict[Any, str | int] = {word: each for each in self.options for word in EVERYDAY.get(each, ())}
        found |= {word: self.aliases[key] for word, key in (("TRUE", 1), ("FALSE", 0)) if key in self.aliases}
        found |= {**self.aliases, **{each: each for each in self.options}}
        return {bare(key) if isinstance(key, str) else key: option for key, option in found.items()}

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(key for key in self.spellings if isinstance(key, str))

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        number = as_number(cell)
        key = bare(str(cell)) if number is None and isinstance(cell, str | bool | np.bool_) else number
        if key is not None and key in self.spellings:
            return self.spellings[key]
        *others, last = self.options
        message = f"{name} {quoted(cell)} is not offered: pass {', '.join(map(str, others))} or {last}"
        if number is not None and isinstance(last, int):
            raise ActuarialError(message, NUM)
        raise ActuarialError(message)


class HasWord(Protocol):
    word: str


@dataclass(frozen=True)
class Named(Choice):
    """One of the core's named types, by its word. The body gets the type's value."""

    values: tuple[HasWord, ...] = ()

    def finish(self, value: Any) -> object:
        return self.values[self.options.index(value)]


def named(help: str, *values: HasWord, aliases: Mapping[str | int, str] | None = None) -> Named:
    return Named(help, tuple(value.word for value in values), aliases or {}, values)


@dataclass(frozen=True)
class Text(Kind):
    def read(self, cell: Any, name: str, caller: Caller) -> object:
        if not isinstance(cell, str) and as_number(cell) is None:
            raise ActuarialError(f"{name} {quoted(cell)} is not text: pass words in quotes")
        return cell if isinstance(cell, str) else quoted(cell)


# Those that no file can change, for as long as the loader's own cache keeps them.
_tables_by_text: WeakValueDictionary[str, MortalityTable] = WeakValueDictionary()


@dataclass(frozen=True)
class TableKind(Kind):
    """A table's text or block; or a range of texts, one for each row."""

    whole: ClassVar[bool] = True

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        if type(cell) is str and (known := _tables_by_text.get(cell)) is not None:
            return known
        table = cell if isinstance(cell, MortalityTable) else self.loader(cell, name, caller)("")
        if type(cell) is str and not table.from_files:
            _tables_by_text[cell] = table
        return table

    def loader(self, cell: Any, name: str, caller: Caller) -> Callable[[str], MortalityTable]:
        if not isinstance(cell, str | list | MortalityTable):
            raise ActuarialError(
                f'{name} {quoted(cell)} is not a table: pass a name such as "sult", a file or a block'
            )

        def load(options: str) -> MortalityTable:
            try:
                return load_table(cell, options, caller.folder)
            except ActuarialError as error:
                message = str(error)
                raise ActuarialError(
                    message if message.startswith(f"{name} ") else f"{name}: {message}", error.code
                ) from None

        return load


@dataclass(frozen=True)
class UnreadTable(TableKind):
    """A table that the body loads itself, because options that it adds can decide how it is read."""

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        return self.loader(cell, name, caller)
