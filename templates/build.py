"""From a template's builder to a calculated workbook."""

import tempfile
from importlib import import_module
from pathlib import Path

from templates.parts.book import TemplateBook
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import write_whole
from xl_actuarial.workbook import recalculate


def build(name: str, output: Path) -> None:
    """Write the template with current stored values and chart caches, unless it fails its own checks."""
    book: TemplateBook = import_module(f"templates.{name}").build()
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / f"{name}.xlsx"
        draft.write_bytes(book.finish())
        result = recalculate(draft, draft)
        if result.errors or result["all_checks"] != "OK":
            cause = result.errors or result["input_problem"] or "a check fails"
            raise ActuarialError(f"{name} was not written ({cause}): mend its builder")
        write_whole(output, draft.read_bytes())
