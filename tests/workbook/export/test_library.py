"""Every exported function against Python, in each engine, with its inputs changed after the export."""

import io
import re
from random import Random

import pytest
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from tests.workbook.export.judges import JUDGES, IronCalc, agrees
from tests.workbook.export.random_calls import LACKING, TABLES, arguments
from xl_actuarial import functions
from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.formula.syntax import Call, Name, parse
from xl_actuarial.spreadsheet.xlsx.opening import read_book
from xl_actuarial.workbook.copies import export
from xl_actuarial.workbook.lambdas.definitions import Definition, LibraryError, written
from xl_actuarial.workbook.lambdas.library import library, live_functions
from xl_actuarial.workbook.lambdas.wrappers import KNOWN_WORDS

# These take lists or give blocks, and are in test_cells.py and test_tables.py.
OF_RANGES = {"COMMUTATION_TABLE", "YIELD_CURVE", "EXPECTED_PV", "MORTALITY_TABLE", "TABLE_INFO"}
DECLARED = [functions.DECLARATIONS[name] for name in sorted(live_functions() - OF_RANGES)]
HELPERS = {name.upper(): each for name, each in library().items()}
ROUNDS = 10


@pytest.fixture(scope="module")
def calls():
    """A row for each function: its call, then a blank cell for each argument."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as workbook:
        sheet = workbook.add_worksheet()
        for row, declaration in enumerate(DECLARED):
            cells = [xl_rowcol_to_cell(row, 1 + place) for place in range(len(declaration.parameters))]
            sheet.write_formula(row, 0, f"={declaration.name}({','.join(cells)})")
    return export(read_book(file.getvalue(), "calls.xlsx"), TABLES).content


@pytest.mark.parametrize("kind", JUDGES)
def test_random_calls_agree_with_python(kind, calls, tmp_path):
    judge, random = kind(calls, tmp_path), Random(kind.__name__)
    wrong, valued = [], dict.fromkeys(DECLARED, 0)
    for _ in range(ROUNDS):
        given = [arguments(declaration, random) for declaration in DECLARED]
        for row, values in enumerate(given, 1):
            for column, value in enumerate(values, 2):
                judge.set(0, row, column, value)
        judge.calculate()
        for row, (declaration, values) in enumerate(zip(DECLARED, given, strict=True), 1):
            expected, found = functions.call(declaration.name, values), judge.get(0, row, 1)
            valued[declaration] += not isinstance(expected, CellError)
            if not agrees(found, expected):
                wrong.append(f"{declaration.name}{tuple(values)} is {found}, not {expected!r}")
    assert not wrong, "\n".join(wrong)
    assert min(valued.values()) >= 2


@pytest.mark.parametrize(
    "text", ["growth=1%", "frequency=", "due; monthly", "monthly", "udd", "life", "1 2", "x"]
)
def test_a_name_or_a_word_typed_in_any_optional_place_is_never_ignored(text, calls, tmp_path):
    judge, random = IronCalc(calls, tmp_path), Random(text)
    for step in range(4):
        given = [arguments(declaration, random) for declaration in DECLARED]
        for row, (declaration, values) in enumerate(zip(DECLARED, given, strict=True), 1):
            if places := [place for place, each in enumerate(declaration.parameters) if not each.required]:
                values[random.choice(places) if step else places[-1]] = text
            for column, value in enumerate(values, 2):
                judge.set(0, row, column, value)
        judge.calculate()
        for row, (declaration, values) in enumerate(zip(DECLARED, given, strict=True), 1):
            found = judge.get(0, row, 1)
            assert str(found).startswith("#") or agrees(found, functions.call(declaration.name, values)), (
                values
            )


def check_variables(node, known, subject):
    """Each is defined before it is used, and hides no other. Each helper gets all its arguments."""
    if isinstance(node, Name) and node.text.startswith("_xlpm."):
        assert node.text[6:] in known, (subject, node.text)
    parts = getattr(node, "arguments", ())
    if isinstance(node, Call) and (called := HELPERS.get(node.name.upper())):
        assert len(parts) == len(called.parameters), (subject, called.name)
    step = {"LAMBDA": 1, "LET": 2}.get(node.name) if isinstance(node, Call) else None
    for place in range(0, len(parts) - 1, step) if step else ():
        if step == 2:
            check_variables(parts[place + 1], known, subject)
        assert parts[place].text[6:] not in known, (subject, parts[place].text)
        known |= {parts[place].text[6:]}
    for part in parts[-1:] if step else parts:
        check_variables(part, known, subject)


def test_excel_would_take_every_definition():
    for definition in library().values():
        stored = definition.stored()
        check_variables(parse(stored), frozenset(), definition.name)
        formula = re.sub(r'"[^"]*"', "", stored)
        # Excel for the web lacks the first characters, and the file format has no space in an array constant.
        assert "CHAR(" not in formula and not re.search(r"\{[^}]* ", formula), definition.name
    assert len({name.casefold() for name in library()}) == len(library())
    assert len({each.name for each in written()}) == len(list(written()))


@pytest.mark.parametrize(
    ("formula", "description", "fault"),
    [
        ("LAMBDA(age2, age2)", "d", "does not allow"),
        ("LAMBDA(r, r)", "d", "does not allow"),
        ("LAMBDA(a.b, a.b)", "d", "does not allow"),
        ("LAMBDA(age, growth, age)", "d", "ignores growth"),
        ("LAMBDA(age, TEXTSPLIT(age))", "d", "spelling is not known"),
        ("LAMBDA(age, age)", "d" * 256, "too long"),
        ("LAMBDA(age, age" + "+age" * 900 + ")", "d", "too long"),
    ],
    ids=range(7),
)
def test_what_excel_would_reject_is_caught(formula, description, fault):
    with pytest.raises(LibraryError, match=fault):
        Definition("XA.Trial", description, formula).stored()


def test_stored_spelling():
    formula = 'LAMBDA(rate, [term], SORT(IF(ISOMITTED(term), "rate", rate * INSTANT)))'
    assert Definition("XA.Trial", "d", formula).stored({"rate"}) == (
        "_xlfn.LAMBDA(_xlpm.rate_, _xlop.term, "
        '_xlfn._xlws.SORT(IF(_xlfn.ISOMITTED(_xlpm.term), "rate", _xlpm.rate_ * 1E-09)))'
    )


def test_the_library_has_every_argument_and_word_of_its_functions():
    for declaration in DECLARED:
        lacking = declaration.parameters[len(library()[f"XA.{declaration.name}"].parameters) :]
        assert {each.name for each in lacking} <= LACKING
        words = {word for each in declaration.parameters for word in getattr(each.kind, "options", ())}
        assert {word for word in words if isinstance(word, str)} <= KNOWN_WORDS
