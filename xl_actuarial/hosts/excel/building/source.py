"""The add-in's VBA: the modules in vba/, filled in from the declarations and from xlwings' own module."""

import re
from importlib.resources import files
from itertools import groupby
from string import Template

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions import DECLARATIONS, Declaration
from xl_actuarial.hosts.commands import TITLE
from xl_actuarial.hosts.excel import ADDIN_NAME, CATEGORY, RIBBON_CALLBACK, shortened
from xl_actuarial.hosts.excel.building.binding import Binding

# VBA takes at most 1,023 characters on a line.
_LINE_LENGTH = 700
_ENTRY_POINT = 'Declare PtrSafe Function XLPyDLLActivateAuto Lib "(xlwings{bits}-[^"]+)".*'


def modules(xlwings_module: str, binding: Binding) -> dict[str, str]:
    """The source of each module, by file name."""
    entry_64, entry_32 = entry_points(xlwings_module)
    licence = re.search(r"^'xlwings is distributed.*\n(?:'.*\n)*", xlwings_module, re.MULTILINE)
    fields = {
        "xlwings_declarations": f"{licence[0] if licence else ''}#If Win64 Then\nPrivate {entry_64[0]}\n"
        f"#Else\nPrivate {entry_32[0]}\n#End If",
        "library_64": literal(str(binding.library_folder / entry_64[1])),
        "library_32": literal(str(binding.library_folder / entry_32[1])),
        "command_line": literal(binding.command_line),
        "addin_name": literal(ADDIN_NAME),
        "category": literal(CATEGORY),
        "ribbon_title": literal(TITLE),
        "ribbon_callback": RIBBON_CALLBACK,
        "function_names": literal(" ".join(DECLARATIONS)),
        "wrappers": "".join(map(_wrapper, DECLARATIONS.values())),
        "calls": "\n".join(f"    Describe{name.title().replace('_', '')}" for name in DECLARATIONS),
        "procedures": "".join(map(_description, DECLARATIONS.values())),
    }
    templates = sorted(files(__package__).joinpath("vba").iterdir(), key=lambda file: file.name)
    return {
        file.name: Template(file.read_text("ascii")).safe_substitute(fields)
        for file in templates
        if file.name.endswith((".bas", ".cls"))
    }


def entry_points(xlwings_module: str) -> list[re.Match[str]]:
    """xlwings' declarations of its 64-bit and 32-bit DLL; group 1 is the DLL's file name."""
    found = [re.search(_ENTRY_POINT.format(bits=bits), xlwings_module) for bits in (64, 32)]
    if not all(found):
        raise ActuarialError(
            "the installed xlwings' add-in is not one that xl_actuarial can build on: "
            "reinstall xl_actuarial with pip, which picks a version that is"
        )
    return [each for each in found if each]


def literal(text: str) -> str:
    """A VBA expression for any text, in ASCII: a module's code page depends on the machine."""
    pieces: list[str] = []
    for is_plain, characters in groupby(text, lambda character: " " <= character <= "~"):
        run = "".join(characters)
        if is_plain:
            parts = (run[start : start + 300] for start in range(0, len(run), 300))
            pieces += ('"{}"'.format(part.replace('"', '""')) for part in parts)
        else:
            pieces += (f"ChrW({unit})" for unit in memoryview(run.encode("utf-16-le")).cast("H"))
    lines = [""]
    for piece in pieces or ['""']:
        if len(lines[-1]) + len(piece) > _LINE_LENGTH:
            lines.append("")
        lines[-1] += f" & {piece}" if lines[-1] else piece
    return " & _\n        ".join(lines)


def _wrapper(declaration: Declaration) -> str:
    name, parameters = declaration.name, declaration.parameters
    signature = ", ".join(each.name if each.required else f"Optional {each.name}" for each in parameters)
    given = ", ".join(each.name for each in parameters)
    volatile = "    Application.Volatile\n" if declaration.volatile else ""
    return (
        f"\nPublic Function {name}({signature})\n{volatile}"
        f'    {name} = calculator.Answer("{name}", Array({given}), {declaration.volatile})\n'
        "End Function\n"
    )


def _description(declaration: Declaration) -> str:
    """A procedure for each function, since VBA limits the size of one."""
    helps = [literal(str(shortened(each.wizard_help))) for each in declaration.parameters]
    lines = [f"Dim help(1 To {len(helps)}) As String"] if helps else []
    lines += (f"help({number}) = {text}" for number, text in enumerate(helps, 1))
    summary = literal(str(shortened(declaration.summary)))
    lines.append(f'Describe "{declaration.name}", {summary}' + (", help" if helps else ""))
    body = "".join(f"    {line}\n" for line in lines)
    return f"\nPrivate Sub Describe{declaration.name.title().replace('_', '')}()\n{body}End Sub\n"
