"""Two marks on cells that were just rewritten: that of a dynamic array, and the shade of a frozen call."""

import posixpath
import re
from collections.abc import Callable, Collection, Mapping
from functools import partial
from xml.sax.saxutils import quoteattr

from xl_actuarial.spreadsheet.xlsx.book import Book, Sheet
from xl_actuarial.spreadsheet.xlsx.editing.added_sheet import XML_DECLARATION, add_part, main_namespace
from xl_actuarial.spreadsheet.xlsx.sheet_xml import attributes

SHADE = "FFFFC7A0"

_CELL = re.compile(r'<(\w+:|)c r="([A-Z]+\d+)"([^>]*)>(<\1f>)?')
_STYLE = re.compile(r"""\ss\s*=\s*["']\d*["']""")
_FORMAT = re.compile(r"<(\w+:|)xf\b([^>]*?)(/>|>.*?</\1xf\s*>)", re.DOTALL)
_FILLING = re.compile(r"""\s(fillId|applyFill)\s*=\s*["'][^"']*["']""")
_DYNAMIC_ARRAYS = (
    '<metadataTypes count="1"><metadataType name="XLDAPR" minSupportedVersion="120000" copy="1" pasteAll="1" '
    'pasteValues="1" merge="1" splitFirst="1" rowColShift="1" clearFormats="1" clearComments="1" assign="1" '
    'coerce="1" cellMeta="1"/></metadataTypes><futureMetadata name="XLDAPR" count="1"><bk><extLst>'
    '<ext uri="{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}"><xda:dynamicArrayProperties fDynamic="1" '
    'fCollapsed="0"/></ext></extLst></bk></futureMetadata>'
    '<cellMetadata count="1"><bk><rc t="1" v="0"/></bk></cellMetadata>'
)
_XDA = "http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray"

Cells = Mapping[Sheet, Collection[str]]  # as A1


def make_dynamic(book: Book, cells: Cells) -> None:
    """As Excel stores the call of a LAMBDA. Otherwise it shows the call behind an @."""

    def marked(cell: "re.Match[str]") -> str:
        prefix, name, others, formula = cell.groups()
        return (
            f'<{prefix}c r="{name}"{others} cm="1"><{prefix}f t="array" ref="{name}">' if formula else cell[0]
        )

    if any(cells.values()) and _can_mark_dynamic(book):
        _rewrite(book, cells, marked)


def shade(book: Book, cells: Cells) -> None:
    """Each keeps its format, but for the fill."""
    package, parts = book.package, book.package.related(book.part, "styles")
    xml = package.text(parts[0]) if parts and any(cells.values()) else ""
    fills, formats = _list(xml, "fills"), _list(xml, "cellXfs")
    if not (fills and formats and (old := list(_FORMAT.finditer(formats[2])))):
        return
    prefix, fill_count = fills[1], len(re.findall(rf"<{fills[1]}fill\b", fills[2]))
    new: dict[int, int] = {}

    def shaded(cell: "re.Match[str]") -> str:
        given = attributes(cell[3]).get("s", "")
        style = int(given) if given.isdecimal() and int(given) < len(old) else 0
        number = new.setdefault(style, len(old) + len(new))
        return f'<{cell[1]}c r="{cell[2]}" s="{number}"{_STYLE.sub("", cell[3])}>{cell[4] or ""}'

    _rewrite(book, cells, shaded)
    fill = f'<@fill><@patternFill patternType="solid"><@fgColor rgb="{SHADE}"/></@patternFill></@fill>'
    copies = "".join(
        f'<{prefix}xf{_FILLING.sub("", old[style][2])} fillId="{fill_count}" applyFill="1"{old[style][3]}'
        for style in new
    )
    for found, tag, count, added in (
        (fills, "fills", fill_count + 1, fill.replace("@", prefix)),
        (formats, "cellXfs", len(old) + len(new), copies),
    ):
        xml = xml.replace(found[0], f'<{prefix}{tag} count="{count}">{found[2]}{added}</{prefix}{tag}>', 1)
    package.parts[parts[0]] = xml.encode()


def _list(xml: str, tag: str) -> "re.Match[str] | None":
    return re.search(rf"<(\w+:|){tag}\b[^>]*>(.*?)</\1{tag}\s*>", xml, re.DOTALL)


def _rewrite(book: Book, cells: Cells, change: Callable[["re.Match[str]"], str]) -> None:
    def changed(names: Collection[str], xml: str) -> str:
        return _CELL.sub(lambda cell: change(cell) if cell[2] in names else cell[0], xml)

    for sheet, names in cells.items():
        book.package.edit(sheet.part, partial(changed, names))


def _can_mark_dynamic(book: Book) -> bool:
    """Cells point at the first entry of a part, which is added if there is none."""
    if parts := book.package.related(book.part, "sheetMetadata"):
        root = book.package.root(parts[0])
        kinds, first = root.findall("{*}metadataTypes/*"), root.find("{*}cellMetadata/{*}bk/{*}rc")
        numbers = [str(number) for number, kind in enumerate(kinds, 1) if kind.get("name") == "XLDAPR"]
        return first is not None and first.get("t") in numbers
    xml = f'<metadata xmlns={quoteattr(main_namespace(book))} xmlns:xda="{_XDA}">{_DYNAMIC_ARRAYS}</metadata>'
    part = posixpath.join(posixpath.dirname(book.part), "metadata.xml")
    add_part(book, part, XML_DECLARATION + xml, "sheetMetadata", "sheetMetadata")
    return True
