"""The extension (.oxt), built from the declarations and bound to one Python."""

import io
import json
import sys
import zipfile
import zlib
from dataclasses import dataclass
from importlib import resources
from xml.sax.saxutils import escape

from xl_actuarial.functions import DECLARATIONS, Declaration, Parameter
from xl_actuarial.hosts.calc import extension
from xl_actuarial.hosts.calc.extension.names import ERROR_LOG, MODULE, REBIND_SERVICE, SERVICE, SETTINGS_FILE
from xl_actuarial.hosts.commands import COMMANDS, TITLE
from xl_actuarial.version import __version__

IDENTIFIER = "xl-actuarial"
JOB = "vnd.sun.star.job:service="
REBIND_URL = JOB + REBIND_SERVICE
REBIND_LABEL = "Bind formulas from Excel"
PACKAGE = "xl_actuarial_calc"
MEDIA_TYPES = {
    # LibreOffice reads a type library as IDL source when its name ends so: no SDK, and no binary to go stale.
    "functions.idl": "uno-typelibrary;type=RDB",
    "services.components": "uno-components",
    "CalcAddIns.xcu": "configuration-data",
    "Addons.xcu": "configuration-data",
}


@dataclass(frozen=True)
class Extension:
    version: str  # ends in a checksum of the content
    content: bytes


def worker_command() -> list[str]:
    # -E and -P keep the environment and the working folder, which may be a workbook's, off the import path.
    return [sys.executable, "-E", "-P", "-m", "xl_actuarial.hosts.calc.worker"]


def build_extension() -> Extension:
    settings = {
        "command": worker_command(),
        "functions": {name: _zero_is_not_blank(declared) for name, declared in DECLARATIONS.items()},
        "title": TITLE,
        "menu": _menu_jobs(),
    }
    files = {
        "META-INF/manifest.xml": _manifest(),
        "functions.idl": _interface(),
        "services.components": _components(),
        "CalcAddIns.xcu": _function_help(),
        "Addons.xcu": _menu(),
        "services.py": f"from {PACKAGE}.component import services as g_ImplementationHelper\n",
        f"pythonpath/{PACKAGE}/{SETTINGS_FILE}": json.dumps(settings),
    }
    for source in resources.files(extension).iterdir():
        if source.name.endswith(".py"):
            files[f"pythonpath/{PACKAGE}/{source.name}"] = source.read_text(encoding="utf-8")
    version = f"{__version__}.{zlib.crc32(json.dumps(files, sort_keys=True).encode())}"
    files["description.xml"] = _description(version)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return Extension(version, content.getvalue())


def _zero_is_not_blank(declared: Declaration) -> list[int]:
    """The positions at which a 0 makes the extension look for blank cells unasked."""
    return [at for at, parameter in enumerate(declared.parameters) if parameter.default != 0]


def _interface() -> str:
    methods = "".join(map(_method, DECLARATIONS.values()))
    return f"module {MODULE} {{ interface XFunctions {{\n{methods}}}; }};\n"


def _method(declared: Declaration) -> str:
    # Python cannot return a matrix as `any`, so every result is one. The error log is a live object.
    result = "any" if declared.name == ERROR_LOG else "sequence<sequence<any> >"
    # Calc fills an XPropertySet with the calling workbook. IDL refuses names such as `pay_years`.
    arguments = "".join(f", [in] any argument{at}" for at in range(len(declared.parameters)))
    return f"  {result} {declared.name}([in] ::com::sun::star::beans::XPropertySet book{arguments});\n"


def _function_help() -> str:
    functions = (
        _entry(
            name,
            _english(DisplayName=name, Description=declared.summary),
            _property("Category", "Add-In"),
            _english(CompatibilityName=name),  # the name in xlsx files
            _node("Parameters", *(_parameter_help(at, each) for at, each in enumerate(declared.parameters))),
        )
        for name, declared in DECLARATIONS.items()
    )
    return _configuration(
        "CalcAddIns", _node("AddInInfo", _entry(SERVICE, _node("AddInFunctions", *functions)))
    )


def _parameter_help(at: int, parameter: Parameter) -> str:
    # The wizard calls every parameter of type `any` optional.
    description = f"Required. {parameter.help}" if parameter.required else parameter.wizard_help
    return _entry(f"argument{at}", _english(DisplayName=parameter.name, Description=description))


def _job_name(command: str, choice: str = "") -> str:
    return f"{MODULE}.Menu.{command}.{choice}".rstrip(".")


def _menu_jobs() -> dict[str, dict[str, object]]:
    """A job's address takes no argument, so each entry has its own. Unlike a protocol handler, a job does not
    start LibreOffice's Python before it is chosen."""
    return {
        _job_name(command.id, choice): {
            "command": command.id,
            "choice": choice,
            "label": command.label,
            "needs_copy": command.needs_copy,
            "needs_cell": command.needs_cell,
        }
        for command in COMMANDS.values()
        for choice in [each.id for each in command.choices] or [""]
    }


def _menu() -> str:
    entries = [
        _submenu(
            command.label,
            [_item(choice.label, JOB + _job_name(command.id, choice.id)) for choice in command.choices],
        )
        if command.choices
        else _item(command.label, JOB + _job_name(command.id))
        for command in COMMANDS.values()
    ]
    entries += [_property("URL", "private:separator"), _item(REBIND_LABEL, REBIND_URL)]
    menu = _entry(
        MODULE, _property("Context", "com.sun.star.sheet.SpreadsheetDocument"), _submenu(TITLE, entries)
    )
    return _configuration("Addons", _node("AddonUI", _node("OfficeMenuBar", menu)))


def _item(label: str, url: str) -> str:
    return _english(Title=label) + _property("URL", url)


def _submenu(label: str, items: list[str]) -> str:
    # LibreOffice sorts the entries by the names of their nodes.
    nodes = (_entry(f"item{at:03}", item) for at, item in enumerate(items))
    return _english(Title=label) + _node("Submenu", *nodes)


def _configuration(name: str, nodes: str) -> str:
    return (
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:package="org.openoffice.Office" oor:name="{name}">{nodes}</oor:component-data>'
    )


def _node(name: str, *children: str, operation: str = "modify") -> str:
    return f'<node oor:name="{name}" oor:op="{operation}">{"".join(children)}</node>\n'


def _entry(name: str, *children: str) -> str:
    return _node(name, *children, operation="replace")


def _property(name: str, value: str, attributes: str = "") -> str:
    return f'<prop oor:name="{name}"><value{attributes}>{escape(value)}</value></prop>'


def _english(**values: str) -> str:
    return "".join(_property(name, value, ' xml:lang="en-US"') for name, value in values.items())


def _components() -> str:
    services = "".join(
        f'<implementation name="{name}"><service name="{name}"/></implementation>'
        for name in (SERVICE, REBIND_SERVICE, *_menu_jobs())
    )
    return (
        '<components xmlns="http://openoffice.org/2010/uno-components">'
        '<component loader="com.sun.star.loader.Python" uri="./services.py">'
        f"{services}</component></components>"
    )


def _manifest() -> str:
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" '
        f'manifest:media-type="application/vnd.sun.star.{kind}"/>'
        for name, kind in MEDIA_TYPES.items()
    )
    namespace = "http://openoffice.org/2001/manifest"
    return f'<manifest:manifest xmlns:manifest="{namespace}">{entries}</manifest:manifest>'


def _description(version: str) -> str:
    return (
        '<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{IDENTIFIER}"/><version value="{version}"/>'
        f'<display-name><name lang="en">{IDENTIFIER}</name></display-name></description>'
    )
