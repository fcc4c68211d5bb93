"""The reference's examples are right, the README is short, and the docs' links lead somewhere."""

import pkgutil
import re
from importlib import import_module

import pytest

from tests.functions import examples
from tests.test_manual import BLOCK, PAGES, README, ROOT
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.workbook.recalculating import evaluate

EXPECTED = {
    name: expected
    for module in pkgutil.iter_modules(examples.__path__)
    for name, expected in import_module(f"{examples.__name__}.{module.name}").EXAMPLES.items()
}


def close(expected):
    return expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("name", DECLARATIONS)
def test_the_example_is_right(name):
    value, expected = evaluate(DECLARATIONS[name].example), EXPECTED[name]
    if DECLARATIONS[name].spills:
        assert list(map(close, expected)) in [row[: len(expected)] for row in value]
    else:
        assert value == close(expected)


def test_help_fits_the_function_wizard():
    for declared in DECLARATIONS.values():
        for text in (declared.summary, *(parameter.help for parameter in declared.parameters)):
            assert 0 < len(text) <= 255


def test_the_readme_is_short():
    assert len(README.read_text(encoding="utf-8").split()) <= 700


def links(page):
    """The file and the anchor of each link within the project."""
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in targets]


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    broken = [
        f"{path.name}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_readme_links_to_every_page():
    assert set(PAGES) - {path for path, _ in links(README)} == {README}


def test_every_picture_is_shown():
    assert set((ROOT / "docs" / "images").iterdir()) <= {path for page in PAGES for path, _ in links(page)}


@pytest.mark.parametrize("page", ["CONTRIBUTING.md", "docs/architecture.md"])
def test_the_developers_pages_name_real_files(page):
    named = re.findall(r"`([\w./]+(?:/|\.py|\.txt|\.csv)|\.ci/[\w-]+)`", prose(ROOT / page))
    folders = [ROOT / name for name in ("xl_actuarial", "tests", "tables", "workbooks", ".ci")]
    paths = [*folders, *(path for folder in folders for path in folder.rglob("*"))]
    assert len(named) > 10
    assert [name for name in named if not any(path.match(name) for path in paths)] == []
