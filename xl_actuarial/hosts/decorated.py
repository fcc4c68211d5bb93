"""A declared function as an `@xw.func`, for xlwings' own import and for xlwings Lite."""

from collections.abc import Callable, Mapping, Sequence
from inspect import Parameter, Signature
from typing import Any

import xlwings as xw

from xl_actuarial.functions import Declaration


def decorated(
    declaration: Declaration,
    module: str,
    answer: Callable[[Declaration, Sequence[Any]], Any],
    from_vba: Mapping[str, str],
    brought_up_to_date: Callable[[Sequence[Any]], Sequence[Any]] = tuple,
    **options: Any,
) -> Callable[..., Any]:
    """`from_vba` names further arguments, unseen by the user, and the VBA that supplies each."""
    required = {parameter.name: parameter.required for parameter in declaration.parameters}
    signature = Signature(
        [
            Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=Parameter.empty if needed else None)
            for name, needed in (required | dict.fromkeys(from_vba, False)).items()
        ]
    )

    # It has no type hints, because xlwings would take them for converters.
    def function(*values, **named):  # type: ignore[no-untyped-def]
        given = signature.bind(*(values if named else brought_up_to_date(values)), **named)
        given.apply_defaults()
        return answer(declaration, given.args)

    function.__name__ = function.__qualname__ = declaration.name
    function.__module__ = module
    function.__doc__ = declaration.summary
    function.__signature__ = signature  # type: ignore[attr-defined]
    for parameter in declaration.parameters:
        # By default xlwings reads an error as a blank, and a column as a row.
        xw.arg(parameter.name, doc=parameter.wizard_help, ndim=2, err_to_str=True)(function)
    for name, expression in from_vba.items():
        xw.arg(name, vba=expression)(function)
    # Last, because xw.arg resets these options.
    xw.func(volatile=declaration.volatile, **options)(function)
    return function
