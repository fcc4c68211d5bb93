"""Builds the .xlam from the add-in that the installed xlwings ships."""

from importlib import metadata
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile, ZipInfo

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.cfb import CFB

from xl_actuarial.hosts.excel.building.binding import Binding
from xl_actuarial.hosts.excel.building.ribbon_xml import ribbon_xml
from xl_actuarial.hosts.excel.building.source import entry_points, modules

_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_LINK = (
    f'<Relationship Id="ribbon" Target="{_RIBBON_PART}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/>'
)


def build_addin(binding: Binding) -> bytes:
    """Of xlwings' VBA only the declaration of its DLL is kept.

    The rest takes the interpreter and the import path from the active workbook and its folder, and has
    public functions, such as RunPython, that any cell could call.
    """
    with ExcelFile(_xlwings_addin()) as addin, TemporaryDirectory() as folder:
        ours = modules(_xlwings_module(addin), binding)
        project = addin.vba_project()
        for module in list(project.modules):
            # A document module belongs to the workbook or its sheet, and cannot be removed.
            if "VB_PredeclaredId = True" not in module.source:
                project.delete_module(module.name)
        for file_name, source in ours.items():
            name, _, suffix = file_name.partition(".")
            text = source.replace("\n", "\r\n")
            if name == "ThisWorkbook":
                addin.set_module(name, text)
            else:
                kind = VBAModuleKind.standard if suffix == "bas" else VBAModuleKind.other
                project.add_module(name, text, kind=kind)
        built = Path(folder, "built.xlam")
        addin.save(built)
        return _finished(built)


def _finished(addin: Path) -> bytes:
    result = BytesIO()
    with ZipFile(addin) as source, ZipFile(result, "w") as target:
        for part in source.infolist():
            content = source.read(part)
            if part.filename == "xl/vbaProject.bin":
                content = _tidy_project(content)
            elif part.filename == "_rels/.rels":
                content = content.replace(b"</Relationships>", _RIBBON_LINK.encode() + b"</Relationships>")
            target.writestr(part, content)
        # ZipInfo's fixed date makes the same content give the same file.
        target.writestr(ZipInfo(_RIBBON_PART), ribbon_xml())
    return result.getvalue()


def _tidy_project(project: bytes) -> bytes:
    """xlwings' list of editor windows ends in an empty line, and ours were added after it.

    The file format allows no gap in that list.
    """
    storage = CFB.from_bytes(project)
    head, title, windows = storage.get_stream_at((), "PROJECT").partition(b"[Workspace]")
    storage.write_stream_at((), "PROJECT", head + title + windows.replace(b"\r\n\r\n", b"\r\n"))
    return bytes(storage.to_bytes())


def library_names() -> list[str]:
    """The file names of the installed xlwings' 64-bit and 32-bit DLL."""
    with ExcelFile(_xlwings_addin()) as addin:
        return [entry[1] for entry in entry_points(_xlwings_module(addin))]


def _xlwings_addin() -> Path:
    # Found without importing xlwings, which on Windows ends every Excel without a window when we exit.
    return Path(str(metadata.distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")))


def _xlwings_module(addin: ExcelFile) -> str:
    return str(addin.vba_modules().get("xlwings", "")).replace("\r\n", "\n")
