"""From a template's builder to a calculated workbook."""

import tempfile
from importlib import import_module
from pathlib import Path

from templates.parts.book import TemplateBook
from templates.parts.forms import Form
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.copies import export
from xl_actuarial.workbook.template_copies import NOT_LIVE

# Proved at the stored inputs only. The tests move a few of them.
TOO_SLOW = ("pension_valuation",)


def build(name: str, form: Form) -> bytes:
    """The template with current stored values and chart caches, unless it fails its own checks."""
    book: TemplateBook = import_module(f"templates.{name}").build(form)
    if form.standalone and name in NOT_LIVE:
        book.warn(f'"{NOT_LIVE[name]} "')
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / f"{name}.xlsx"
        draft.write_bytes(book.finish())
        result = recalculate(draft, draft)
        if result.errors or result["all_checks"] != "OK":
            cause = result.errors or result["input_problem"] or "a check fails"
            raise ActuarialError(f"{name} was not written ({cause}): mend its builder")
        if not form.standalone:
            return draft.read_bytes()
        return export(open_book(draft), freeze_rest=name in NOT_LIVE, proved=name not in TOO_SLOW).content
