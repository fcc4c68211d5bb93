"""Named results, and the checks on them."""

from collections.abc import Sequence

from templates.parts import style
from templates.parts.book import TemplateBook
from templates.parts.forms import SELF_TEST
from templates.parts.style import Look

TOLERANCE = "1E-9"
NOT_RUN = "Not run"


def when_ready(formula: str, otherwise: str = "") -> str:
    return f'=IF(ready,{formula},"{otherwise}")'


class Results:
    """Writes the Summary's figures. They are empty while the inputs have a problem."""

    def __init__(self, book: TemplateBook) -> None:
        self._sheet = book.summary
        self._standalone = book.form.standalone
        self._verdicts: list[int] = []

    def heading(self, text: str, *column_headings: str) -> None:
        self._sheet.heading(text, *column_headings)

    def headline(
        self, name: str, label: str, formula: str, number_format: str, remark: str = "", *, only_if: str = ""
    ) -> None:
        content = f'=IF({only_if or "ready"},{formula},"Check inputs")'
        self._row(name, label, content, number_format, remark, style.HEADLINE)
        self._sheet.end_row(26)

    def figure(
        self, name: str, label: str, formula: str, number_format: str, remark: str = "", *, only_if: str = ""
    ) -> None:
        """`only_if` is for a side result that can be meaningless while the rest are not."""
        content = when_ready(f'IF({only_if},{formula},"n/a")' if only_if else formula)
        self._row(name, label, content, number_format, remark, {})
        self._sheet.end_row()

    def side_by_side(self, label: str, *cells: tuple[str, str, str]) -> None:
        """Up to three figures on a row, each as (name, cell content, number format)."""
        self._cells(label, cells)
        self._sheet.end_row()

    def check(
        self,
        label: str,
        left: str,
        right: str,
        number_format: str = style.FACTOR,
        *,
        name: str = "",
        only_if: str = "",
    ) -> None:
        """Two routes to one figure. `name` names the first. It fails while `only_if` does not hold."""
        row = self._sheet.row
        first, second = f"C{row + 1}", f"D{row + 1}"
        verdict = f'IF(ABS({first}-{second})<={TOLERANCE}*MAX(1,ABS({first})),"OK","FAILS")'
        if self._standalone:  # #N/A is a frozen call whose inputs have changed
            verdict = f'IF(ISNA({first}+{second}),"{NOT_RUN}",{verdict})'
        if only_if:
            left, right = (f'IF({only_if},{each},"n/a")' for each in (left, right))
            verdict = f'IF({only_if},{verdict},"FAILS")'
        figures = [(name, when_ready(left), number_format), ("", when_ready(right), number_format)]
        self._cells(label, [*figures, ("", self._if_trusted(verdict), style.GENERAL)])
        self._verdicts.append(row)
        self._colour_verdict()
        self._sheet.end_row()

    def all_checks(self) -> None:
        verdicts = f"E{self._verdicts[0] + 1}:E{self._verdicts[-1] + 1}"
        count, passed, otherwise = len(self._verdicts), f'COUNTIF({verdicts},"OK")', '"FAILS"'
        if self._standalone:
            otherwise = f'IF({passed}+COUNTIF({verdicts},"{NOT_RUN}")={count},"Not all run",{otherwise})'
        formula = self._if_trusted(f'IF({passed}={count},"OK",{otherwise})')
        look = style.RULED | {"bold": True}
        self._sheet.put(1, "All checks", look, until=3)
        self._sheet.put(4, formula, look | style.FIGURE, name="all_checks")
        self._colour_verdict()
        self._sheet.end_row()

    def _if_trusted(self, verdict: str) -> str:
        if not self._standalone:
            return when_ready(verdict)
        return f'=IF({SELF_TEST},{when_ready(verdict)[1:]},"{NOT_RUN}")'

    def _colour_verdict(self) -> None:
        row = self._sheet.row
        self._sheet.highlight((row, 4, row, 4), f'$E${row + 1}="OK"', style.GOOD)
        self._sheet.highlight((row, 4, row, 4), f'$E${row + 1}="FAILS"', style.BAD)

    def _cells(self, label: str, cells: Sequence[tuple[str, str, str]]) -> None:
        self._sheet.put(1, label, style.RULED)
        padded = [*cells, *[("", "", style.GENERAL)] * (3 - len(cells))]
        for column, (name, content, number_format) in enumerate(padded, start=2):
            self._sheet.put(
                column, content, style.RULED | style.FIGURE | {"num_format": number_format}, name=name
            )

    def _row(self, name: str, label: str, content: str, number_format: str, remark: str, look: Look) -> None:
        look = style.RULED | look
        self._sheet.put(1, label, look)
        # Shrinking keeps a very large figure readable, where it would otherwise show as ####.
        self._sheet.put(
            2, content, look | style.FIGURE | {"num_format": number_format, "shrink": True}, name=name
        )
        self._sheet.put(3, remark, look | style.REMARK | {"bold": False}, until=4)
