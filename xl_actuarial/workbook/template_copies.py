"""The shipped template workbooks, and copies of them for a user."""

import re
from pathlib import Path

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import MEGABYTE, read_whole, shipped_folder
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.spreadsheet.formula.syntax import WEB_ADDIN_PREFIX
from xl_actuarial.spreadsheet.xlsx.package import Package

TEMPLATES = {
    "retirement_planning": "the price today of an income for life from retirement",
    "limited_payment": "whole life insurance paid for in fewer years: premiums and reserves",
    "annuity_explorer": "life and term annuities by age, rate and term; commutation columns",
    "deferred_benefits": "deferred annuities and insurances on one, two and three lives",
    "pension_valuation": "a plan's members and employees on a yield curve, with cash flows and duration",
    "pension_options": "a member's retirement quote: early or late, optional forms and a lump sum",
    "profit_test": "a term or endowment policy by year: profit signature, value and break-even premium",
    "policy_valuation": "200 term and endowment policies with lapses: the reserve, its cash flows and shocks",
}
# What the standalone form of these cannot recalculate.
NOT_LIVE = {
    "pension_valuation": "The employees' figures and the cash flows need the add-in, and turn to "
    "#N/A when their inputs change.",
    "policy_valuation": "The reserves and cash flows need the add-in, and turn to #N/A when their inputs "
    "change.",
}

# Enough for files of our own making. The tokenizer is missing on Windows on ARM, where Lite runs.
_FORMULA = re.compile(r"(<(?:f|definedName)(?: [^>]*)?>)([^<]*)")
_NAME = re.compile(r'<definedName name="(\w+)"[^>]*>[^<]*</definedName>')
_TEXT_OR_CALL = re.compile(r'"[^"]*"|([\w.]+)\(')


def template_path(name: str, *, standalone: bool = False) -> Path:
    """The shipped workbook. `Limited-Payment.xlsx` names the same one as `limited_payment`."""
    known = name.strip().lower().removesuffix(".xlsx").replace("-", "_").replace(" ", "_")
    if known not in TEMPLATES:
        raise ActuarialError(f"there is no template named {name!r}: choose from {', '.join(TEMPLATES)}")
    return shipped_folder("workbooks") / ("standalone" if standalone else "") / f"{known}.xlsx"


def template_copy(name: str, *, for_lite: bool = False, standalone: bool = False) -> bytes:
    """The content of a new xlsx file. `for_lite` spells our calls as Excel stores xlwings Lite's."""
    path = template_path(name, standalone=standalone)
    content = read_whole(path, 10 * MEGABYTE)
    if not for_lite:
        return content
    package = Package(path.name, content)
    for part in package.parts:
        if part == "xl/workbook.xml" or part.startswith("xl/worksheets/sheet"):
            package.edit(part, lambda xml: _FORMULA.sub(_in_lite_spelling, xml))
    # Lite does not start beside a name that is also a function's. No formula uses such a name.
    package.edit("xl/workbook.xml", lambda xml: _NAME.sub(_unless_a_function, xml))
    return package.to_bytes()


def _unless_a_function(name: re.Match[str]) -> str:
    return "" if name[1].upper() in DECLARATIONS else name[0]


def _in_lite_spelling(formula: re.Match[str]) -> str:
    def spelled(found: re.Match[str]) -> str:
        return WEB_ADDIN_PREFIX + found[0] if found[1] in DECLARATIONS else found[0]

    return formula[1] + _TEXT_OR_CALL.sub(spelled, formula[2])
