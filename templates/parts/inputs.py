"""Input cells: marked, named, validated when typed, and tested again by formula when pasted or set."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from templates.parts import own_table, style
from templates.parts.book import TemplateBook

TABLES = (
    "example",
    "sult",
    "ssm",
    "ilt",
    "iam2012_male",
    "iam2012_female",
    "annuity2000_male",
    "annuity2000_female",
    "cso2017_male",
    "cso2017_female",
    "am92",
    "af92",
    own_table.CHOICE,
)
MAX_AGE = 110


class Inputs:
    """Writes the Summary's inputs, one to a row."""

    def __init__(self, book: TemplateBook, heading: str = "Inputs: change the shaded cells") -> None:
        self._book = book
        self._sheet = book.summary
        self._sheet.heading(heading)

    def money(self, name: str, label: str, value: float, remark: str = "") -> None:
        self.number(name, label, value, (1, 1_000_000_000), style.WHOLE, remark)

    def age(self, name: str, label: str, value: float, remark: str = "") -> None:
        self.number(name, label, value, (0, MAX_AGE), style.GENERAL, remark)

    def rate(self, name: str, label: str, value: float, remark: str = "") -> None:
        self.number(name, label, value, (-0.1, 0.5), style.RATE, remark)

    def number(
        self,
        name: str,
        label: str,
        value: float,
        bounds: tuple[float, float],
        number_format: str = style.GENERAL,
        remark: str = "",
        *,
        whole: bool = False,
    ) -> None:
        low, high = bounds
        shown = "{:.0%}" if "%" in number_format else "{:,}"
        kind = "a percentage" if "%" in number_format else "a whole number" if whole else "a number"
        message = f"{label} must be {kind} from {shown.format(low)} to {shown.format(high)}."
        tests = f"{name}>={low},{name}<={high}" + (f",{name}=INT({name})" if whole else "")
        self._book.require(f"IF(ISNUMBER({name}),AND({tests}),FALSE)", message)
        validation = _between("integer" if whole else "decimal", low, high, message)
        self._row(name, label, value, validation, remark, number_format)

    def day(self, name: str, label: str, value: date, remark: str = "") -> None:
        message = f"{label} must be a date from 1990 to 2099."
        self._book.require(f"AND(ISNUMBER({name}),{name}>=DATE(1990,1,1),{name}<DATE(2100,1,1))", message)
        validation = _between("date", date(1990, 1, 1), date(2099, 12, 31), message)
        self._row(name, label, value, validation, remark, style.DATE)

    def choice(
        self, name: str, label: str, options: Sequence[str], synonyms: Sequence[str], remark: str = ""
    ) -> None:
        """The first option is the default. Synonyms are not listed, but are understood."""
        message = f"{label} must be {' or '.join(options)}."
        words = ",".join(f'"{word}"' for word in (*options, *synonyms))
        self._book.require(f"OR(TRIM({name})={{{words}}})", message)
        validation = {"validate": "list", "source": list(options), "error_message": message}
        self._row(name, label, options[0], validation, remark)

    def text(self, name: str, label: str, suggestions: Sequence[str], hint: str, default: str = "") -> None:
        """A wide cell that takes any text. Its drop-down starts with the default, unless that is given."""
        validation = {
            "validate": "list",
            "source": list(suggestions),
            # With no message at all, Calc would silently throw away a text that is not in the list.
            "error_type": "information",
            "error_message": "That is not in the list. Choose OK to use it.",
            "input_message": hint,
        }
        look = style.INPUT | {"align": "left", "indent": 1, "shrink": True}
        self._sheet.put(1, label, style.RULED)
        self._sheet.put(2, default or suggestions[0], look, name=name, until=4)
        self._finish_row(validation)

    def basis(self, interest: float = 0.05, table: str = TABLES[0]) -> None:
        self.rate("interest", "Interest", interest, "effective, a year")
        self.text("mortality", "Mortality table", TABLES, self._book.form.table_hint, table)
        self._book.table("life_table", "mortality", "own_table")

    def _row(
        self,
        name: str,
        label: str,
        value: object,
        validation: dict[str, Any],
        remark: str,
        number_format: str = style.GENERAL,
    ) -> None:
        self._sheet.put(1, label, style.RULED)
        self._sheet.put(2, value, style.INPUT | {"num_format": number_format}, name=name)
        self._sheet.put(3, remark, style.RULED | style.REMARK, until=4)
        self._finish_row(validation)

    def _finish_row(self, validation: dict[str, Any]) -> None:
        self._sheet.worksheet.data_validation(self._sheet.row, 2, self._sheet.row, 2, validation)
        self._sheet.end_row()


def _between(kind: str, low: object, high: object, message: str) -> dict[str, Any]:
    return {
        "validate": kind,
        "criteria": "between",
        "minimum": low,
        "maximum": high,
        "error_message": message,
    }
