"""The reference cases, and the publishers' files beside the checkout, which the project may not copy."""

import csv
import os
import re
from pathlib import Path

import pytest

CASES = Path(__file__).with_name("cases.csv")
SHARED = Path(__file__).resolve().parents[2] / "shared"
TABLE_FILES = SHARED / "table-files"
LAYOUTS = Path(__file__).with_name("layouts")  # made-up tables in the layouts of real files
TABLE_PATH = os.pathsep.join(map(str, (TABLE_FILES, LAYOUTS)))
NO_PUBLISHED_FILES = "the folder of published table files is absent"

with CASES.open(encoding="utf-8", newline="") as _stream:
    _ROWS = list(csv.DictReader(_stream))
GROUPS = sorted({row["group"] for row in _ROWS})


def require(present, what):
    """Skip where something from outside is absent; in CI that is a failure."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is absent")


def has_published_files():
    """CI runs the tests once without them on purpose. Otherwise it must have them."""
    if os.environ.get("CI") and not os.environ.get("WITHOUT_SHARED"):
        require(TABLE_FILES.is_dir(), "the folder of published table files")
    return TABLE_FILES.is_dir()


def table_file(name):
    """Only for tests marked `published`, which CI runs again with the folder."""
    if not has_published_files():
        pytest.skip(NO_PUBLISHED_FILES)
    return TABLE_FILES / name


def _reads_a_published_file(case):
    names = re.findall(r"[\w-]+\.(?:csv|xlsx?)\b", case["formula"])
    return any(not (LAYOUTS / name).is_file() for name in names)


def cases(*groups):
    """Rows of cases.csv as dicts: group, formula, expected, tolerance, source.

    Those that read a publisher's file are left out where the files are absent.
    """
    rows = [row for row in _ROWS if not groups or row["group"] in groups]
    kept = [row for row in rows if not _reads_a_published_file(row) or has_published_files()]
    if rows and not kept:
        pytest.skip(NO_PUBLISHED_FILES)
    return kept
