"""An XTbML file's words and numbers, with no view yet on what they mean."""

import codecs
import math
import re
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml import ElementTree as DefusedTree

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.soa.corrections import library_id

MAX_ELEMENTS = 1_000_000  # the largest table of the SOA's library has 15,000 values

_ROOT = re.compile(r"<(\w+:|!DOCTYPE\s+)?XTbML\b", re.IGNORECASE)
_DECLARATION = re.compile(r"\A\s*(<\?xml[^>]*>)?")

Cells = dict[tuple[int, ...], float]


@dataclass(frozen=True)
class XtbmlTable:
    """One `Table` element. The declared ranges of its axes are often wrong, so they are not read."""

    number: int
    description: str
    nation: str
    scaled: bool
    axes: tuple[str, ...]  # the name of each part of a cell's key, in lower case
    cells: Cells  # NaN where empty

    @property
    def dimensions(self) -> int:
        return len(next(iter(self.cells)))

    def points(self, axis: int) -> list[int]:
        return sorted({key[axis] for key in self.cells})


@dataclass(frozen=True)
class Document:
    label: str  # how messages name it
    identity: str
    name: str
    provider: str
    content_type: str
    blocks: tuple[XtbmlTable, ...]

    @property
    def library_id(self) -> int:
        return library_id(self.identity, self.name)

    def refusal(self, reason: str) -> ActuarialError:
        return ActuarialError(f"{self.label} {reason}")


def is_xtbml(content: bytes) -> bool:
    head = _decoded(content[:16_384])
    return head.lstrip().startswith("<") and _ROOT.search(head) is not None


def parse_document(content: bytes, label: str) -> Document:
    root = _root(content, label)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    tables = list(root.iter("Table"))
    if not tables:
        raise ActuarialError(f"{label} holds no Table element: export the table as XTbML again")
    return Document(
        label=label,
        identity=_text(root, ".//TableIdentity"),
        name=_text(root, ".//TableName"),
        provider=_text(root, ".//ProviderName"),
        content_type=_text(root, ".//ContentType"),
        blocks=tuple(_block(table, number, label) for number, table in enumerate(tables, 1)),
    )


def _decoded(content: bytes) -> str:
    """Editors change the encoding and leave the declaration. Only names can suffer from a wrong guess."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _root(content: bytes, label: str) -> Element:
    text = _DECLARATION.sub("", _decoded(content), count=1).rstrip("\0\x1a \r\n")
    if text.count("<") > 2 * MAX_ELEMENTS or text.count("<") - text.count("</") > MAX_ELEMENTS:
        raise ActuarialError(f"{label} is over the limit of {MAX_ELEMENTS:,} elements: save one table a file")
    try:
        # Entities can be declared only in a DOCTYPE; without one the quicker parser is as safe.
        root: Element = DefusedTree.fromstring(text) if "<!DOCTYPE" in text else ElementTree.fromstring(text)
    except DefusedXmlException:
        raise ActuarialError(
            f"{label} declares XML entities, which are refused: remove its DOCTYPE"
        ) from None
    except ElementTree.ParseError as error:
        raise ActuarialError(f"{label} is damaged XML ({error}): save or download it again") from None
    return root


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _block(table: Element, number: int, label: str) -> XtbmlTable:
    where = f"{label}, block {number},"
    cells = _cells(table, where)
    depths = {len(key) for key in cells}
    if len(depths) != 1 or depths == {0} or all(map(math.isnan, cells.values())):
        raise ActuarialError(f"{where} has no values set out by age: export the table as XTbML again")
    declared = [
        (_text(axis, "AxisName") or axis.get("id") or _text(axis, "ScaleType")).lower()
        for axis in table.iterfind("MetaData/AxisDef")
    ]
    return XtbmlTable(
        number=number,
        description=_text(table, "MetaData/TableDescription"),
        nation=_text(table, "MetaData/Nation"),
        scaled=bool(_text(table, "MetaData/ScalingFactor").strip("0.")),
        axes=tuple((declared or ["age", "duration"])[: depths.pop()]),
        cells=cells,
    )


def _cells(table: Element, where: str) -> Cells:
    cells: Cells = {}
    pending: list[tuple[Element, tuple[int, ...]]] = [(values, ()) for values in table.iterfind("Values")]
    while pending:
        parent, outer = pending.pop()
        for child in parent:
            key = outer if (point := child.get("t")) is None else (*outer, _point(point, where))
            if len(key) > 2:
                raise ActuarialError(f"{where} has more than two axes: export it by age, or age and duration")
            if child.tag != "Y":
                pending.append((child, key))
            elif key in cells:
                raise ActuarialError(f"{where} gives {place(key)} twice: remove one")
            else:
                cells[key] = _value(child.text or "", key, where)
    return cells


def _point(text: str, where: str) -> int:
    if not re.fullmatch(r"\s*[0-9]{1,4}(\.0*)?\s*", text):
        raise ActuarialError(f'{where} has t="{text[:20]}": ages, durations and years must be whole numbers')
    return int(float(text))


def _value(text: str, key: tuple[int, ...], where: str) -> float:
    if not text.strip():
        return math.nan
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in text:
        raise ActuarialError(
            f'{where} has "{text.strip()[:20]}" at {place(key)}: write a number such as 0.015'
        )
    return value


def place(key: tuple[int, ...]) -> str:
    return "the value " + ", ".join(f't="{point}"' for point in key)
