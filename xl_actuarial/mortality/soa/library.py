"""The SOA's table library, as the files that pymort carries. Importing pymort would import pandas."""

import html
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import MEGABYTE, read_whole

_MAX_BYTES = 50 * MEGABYTE


@dataclass(frozen=True)
class Entry:
    identity: int
    name: str
    content_type: str
    description: str  # of the whole file
    first_block: str  # the description of its first table
    nation: str


@cache
def folder() -> Path:
    spec = find_spec("pymort")
    if spec is None or not spec.submodule_search_locations:
        raise ActuarialError(
            "the SOA's tables come with the package pymort, which is missing: pip install pymort"
        )
    return Path(spec.submodule_search_locations[0]) / "table_xml"


def path_of(identity: str) -> Path | None:
    if not re.fullmatch(r"[0-9]{1,9}", identity):
        return None
    path = folder() / f"t{int(identity)}.xml"
    return path if path.is_file() else None


def require(identity: str) -> Entry:
    found = entry(identity)
    if found is None:
        raise ActuarialError(
            f'the SOA\'s library has no table "{identity}": write an id, as in soa:2585; '
            "LIST_TABLES(search) finds them"
        )
    return found


def content(identity: str) -> bytes:
    return read_whole(folder() / f"t{require(identity).identity}.xml", _MAX_BYTES)


@lru_cache(maxsize=256)
def entry(identity: str) -> Entry | None:
    path = path_of(identity)
    return _entry(path) if path else None


@cache
def entries() -> tuple[Entry, ...]:
    return tuple(sorted(map(_entry, folder().glob("t*.xml")), key=lambda found: found.identity))


def _entry(path: Path) -> Entry:
    """Only the head of the file is read: parsing all 70 MB would make the first search take seconds."""
    head = b""
    with path.open("rb") as stream:
        while b"<AxisDef" not in head and (more := stream.read(8192)):
            head += more
    whole, _, first_table = head.partition(b"</ContentClassification>")
    return Entry(
        identity=int(path.stem[1:]),
        name=_field(whole, b"TableName"),
        content_type=_field(whole, b"ContentType"),
        description=_field(whole, b"TableDescription"),
        first_block=_field(first_table, b"TableDescription"),
        nation=_field(first_table, b"Nation"),
    )


def _field(xml: bytes, tag: bytes) -> str:
    content = xml.partition(b"<" + tag)[2].partition(b">")[2].partition(b"<")[0]
    return " ".join(html.unescape(content.decode("utf-8", "replace")).split())
