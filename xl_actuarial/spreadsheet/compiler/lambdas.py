"""LET and LAMBDA: variables, and calls of a workbook's own functions."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from xl_actuarial.spreadsheet.compiler.context import Compiler, Context
from xl_actuarial.spreadsheet.formula.references import parse_cells
from xl_actuarial.spreadsheet.formula.syntax import Call, Gap, Name, Node, function_name
from xl_actuarial.spreadsheet.formula.values import BAD_VALUE, UnsupportedError
from xl_actuarial.spreadsheet.runtime.areas import Lambda, Value, restored
from xl_actuarial.spreadsheet.runtime.frame import Frame, Mode, Step

MAX_CALL_DEPTH = 500
_OMITTED = "omitted "  # before a parameter's name, marks that it was left out
_SKIPPED: Any = object()
_VALID = re.compile(r"(?!\d)[\w\\][\w.\\?]{0,254}")
_R1C1 = re.compile(r"R\d+C\d*")


def nested(frame: Frame, step: Step, variables: Mapping[str, Value]) -> Value:
    """Calculate the body of a LAMBDA, or a name that refers to itself."""
    if frame.depth >= MAX_CALL_DEPTH:
        raise UnsupportedError(f"names or LAMBDAs call each other over the limit of {MAX_CALL_DEPTH} deep")
    outer, frame.variables = frame.variables, variables
    frame.depth += 1
    try:
        return step(frame)
    finally:
        frame.variables = outer
        frame.depth -= 1


def _variable(node: Node) -> str:
    if not isinstance(node, Name):
        raise UnsupportedError("a variable of LET or LAMBDA needs a name that is not a cell's address")
    return function_name(node.text.strip("[]"))


def _declared(function: str, nodes: Sequence[Node]) -> list[str]:
    """Excel will not open a workbook that breaks one of these rules."""
    names = [_variable(node) for node in nodes]
    for index, (name, node) in enumerate(zip(names, nodes, strict=True)):
        assert isinstance(node, Name)
        faults = {
            "is a cell's address": parse_cells(name, 1, 1) or _R1C1.fullmatch(name),
            "is not a valid name": not _VALID.fullmatch(name)
            or name in ("TRUE", "FALSE")
            or "!" in node.text,
            "has a period": function == "LAMBDA" and "." in name,
            "is marked as optional": function == "LET" and _is_optional(node),
            "is declared twice": name in names[:index],
        }
        if fault := next((fault for fault, applies in faults.items() if applies), None):
            raise UnsupportedError(
                f"the variable {name[:40].lower()} of {function} {fault}, which Excel rejects: rename it"
            )
    return names


def _is_optional(node: Node) -> bool:
    return isinstance(node, Name) and node.text.lower().startswith(("[", "_xlop."))


def compile_let(compiler: Compiler, nodes: Sequence[Node], context: Context) -> Step:
    context = context.in_doubt()
    bindings = []
    around = context.variables
    for name, value in zip(_declared("LET", nodes[:-1:2]), nodes[1::2], strict=True):
        bindings.append((name, compiler.step(value, context)))
        context = context.with_variable(name)
    body = compiler.step(nodes[-1], context)
    # A LAMBDA keeps the variables around it, so one that is hidden later must stay as it was.
    hides_any = len(context.variables) < len(around) + len(bindings)

    def step(frame: Frame) -> Value:
        outer = frame.variables
        try:
            frame.variables = variables = {**outer}
            for name, value in bindings:
                if hides_any:
                    frame.variables = variables = {**variables, name: value(frame)}
                else:
                    variables[name] = value(frame)
            return body(frame)
        finally:
            frame.variables = outer

    return step


def compile_lambda(compiler: Compiler, nodes: Sequence[Node], context: Context) -> Step:
    names = _declared("LAMBDA", nodes[:-1])
    required = sum(not _is_optional(node) for node in nodes[:-1])
    for name in names:
        context = context.with_variable(name)
    body = compiler.step(nodes[-1], context.in_mode(Mode.ARRAY))
    marks = [_OMITTED + name for name in names]
    none_omitted = dict.fromkeys(marks, False)
    places = list(enumerate(names))

    def step(frame: Frame) -> Value:
        outer = frame.variables

        def apply(arguments: Sequence[Value]) -> Value:
            if not required <= len(arguments) <= len(names):
                return BAD_VALUE
            variables, given = {**outer, **none_omitted}, len(arguments)
            for index, name in places:
                value = variables[name] = arguments[index] if index < given else _SKIPPED
                if value is _SKIPPED:
                    variables[name], variables[marks[index]] = None, True
            return nested(frame, body, variables)

        return Lambda(apply)

    return step


def compile_bare_function(compiler: Compiler, name: str, context: Context) -> Step:
    """As a LAMBDA of as many arguments as it is given."""

    def step(frame: Frame) -> Value:
        forms: dict[int, Any] = {}

        def apply(arguments: Sequence[Value]) -> Value:
            if len(arguments) not in forms:
                names = tuple(Name(f"argument_{index}") for index in range(len(arguments)))
                forms[len(arguments)] = compile_lambda(compiler, [*names, Call(name, names)], context)(frame)
            result: Value = forms[len(arguments)].apply(arguments)
            return result

        return Lambda(apply)

    return step


def compile_application(compiler: Compiler, target: Step, nodes: Sequence[Node], context: Context) -> Step:
    inner = context.in_doubt()
    steps = [None if isinstance(node, Gap) else compiler.step(node, inner) for node in nodes]

    def step(frame: Frame) -> Value:
        function = target(frame)
        if type(function) is not Lambda and type(function := restored(function)) is not Lambda:
            raise UnsupportedError("something that is not a LAMBDA is called like a function")
        return function.apply([each(frame) if each else _SKIPPED for each in steps])

    return step


def compile_is_omitted(compiler: Compiler, nodes: Sequence[Node], context: Context) -> Step:
    key = _OMITTED + _variable(nodes[0])
    compiler.step(nodes[0], context)  # counts the variable as a moving part
    return lambda frame: frame.variables.get(key, False)
