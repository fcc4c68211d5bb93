"""The one block that exits, amounts, schedule, salary_growth, benefits and transitions take."""

import math
import random

import numpy as np
import openpyxl
import pandas as pd
import pytest

from xl_actuarial.common.errors import NUM, VALUE, ActuarialError
from xl_actuarial.core.basis.interest import Curve
from xl_actuarial.core.basis.schedules import Band, Form, Key, Moment, moves
from xl_actuarial.functions.declaration import Parameter
from xl_actuarial.functions.inputs import schedules
from xl_actuarial.functions.inputs.caller import NOBODY, Caller
from xl_actuarial.functions.running.meanings import Range, read_argument

EXITS, MEMBERS = schedules.ExitRates(""), schedules.ExitRates("", for_members=True)
AMOUNTS, POLICY = schedules.Amounts(""), schedules.PolicySchedule("")
BENEFITS, MOVES, RISES = schedules.Benefits(""), schedules.Transitions(""), schedules.SalaryGrowth("")
AGE, YEAR, SERVICE = Key


def grid(text):
    """Rows between semicolons, and cells between bars."""

    def cell(word):
        try:
            return float(word)
        except ValueError:
            return word.strip() or None

    rows = [[cell(word) for word in row.split("|")] for row in text.split(";")]
    return [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]


def read(kind, text):
    return kind.read(grid(text), "it", NOBODY)


def at(schedule, *keys):
    """Each column's value where the age, the year from 0 and the service are all that number."""
    keys = np.array(keys)
    return [
        [None if math.isnan(value) else value for value in row] for row in schedule.at(keys, keys).tolist()
    ]


@pytest.fixture
def in_file(tmp_path):
    def load(kind, text, options="", suffix="xlsx"):
        if suffix == "xlsx":
            book = openpyxl.Workbook()
            for row in grid(text):
                book.active.append(row)
            book.save(tmp_path / "basis.xlsx")
        else:
            (tmp_path / "basis.csv").write_text(text, encoding="utf-8")
        return kind.read(f"basis.{suffix}; {options}", "it", Caller(tmp_path))

    return load


@pytest.mark.parametrize(
    ("header", "key"),
    [
        *((text, AGE) for text in ("Age (years)", "x", "Alter", "Edad", "Attained age", "xage", "AttAge")),
        *(
            (text, AGE)
            for text in ("Age at retirement", "Age;(years)", "Years of service;Age", "Age\\Service")
        ),
        *((text, YEAR) for text in ("Duration", "policy_year", "PolicyYear", "Years since issue", "Jahr")),
        ("Issue age 40;Year", YEAR),
        ("Rates by age and service;Policy;year", YEAR),
        *(
            (text, SERVICE)
            for text in ("Completed Years of Service", "YOS", "Service (years)", "Dienstjahre")
        ),
        *((text, SERVICE) for text in ("Completed Years;of Service", "Service;(years)", "Years of;service")),
    ],
)
def test_the_header_of_the_keys(header, key):
    (column,) = read(EXITS, f"{header}|leave;0|0.1;1|0.2").columns
    assert (column.key, column.name, column.values[:2].tolist()) == (key, "leave", [0.1, 0.2])


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        (AMOUNTS, "age|a;3|30;1|10", [None, 10, None, 30, None, None]),
        (AMOUNTS, "age|a;<2|1;2 to 3|2;4 and over|3", [1, 1, 2, 2, 3, 3]),
        (AMOUNTS, "age|a;≤1|1;2–3|2;>3|3", [1, 1, 2, 2, 3, 3]),
        (AMOUNTS, "age|a;[0,2)|1;[2,4)|2", [1, 1, 2, 2, None, None]),
        (AMOUNTS, "from age|a;4|3;1|1", [None, 1, 1, 1, 3, 3]),
        (AMOUNTS, "year|a;0|1;1|2", [1, 2, None, None, None, None]),
        (AMOUNTS, "year|a;1-2|1;3|2;4+|3", [1, 1, 2, 3, 3, 3]),
        (AMOUNTS, "From year|a;1|1;4|-2", [1, 1, 1, -2, -2, -2]),
        (AMOUNTS, "service|a;1|1;2|2", [None, 1, 2, None, None, None]),
        (AMOUNTS, "year|per year;1|1;2|1;3|1", [1, 1, 1, None, None, None]),
        (EXITS, "service|a;Less than 1|0.3;1-2|0.2;3|0.1", [0.3, 0.2, 0.2, 0.1, 0.1, 0.1]),
        (EXITS, "year|a;2026|0.3;2027|;2028|0.1", [0.3, 0, 0.1, 0.1, 0.1, 0.1]),
        (EXITS, "year|a;Year 1|0.3;;Year 2|-;Source: our study", [0.3, 0, 0, 0, 0, 0]),
        (EXITS, "year|a||year|a;1|0.4||3|0.2;2|0.3||4|0.1", [0.4, 0.3, 0.2, 0.1, 0.1, 0.1]),
        (EXITS, "Interest|0.05;;age|a|Notes;1|0.1|see below;2|0.2", [None, 0.1, 0.2, None, None, None]),
        (RISES, "from service|Increase (%);0|4.5;2|0.5", [0.045, 0.045, 0.005, 0.005, 0.005, 0.005]),
    ],
)
def test_which_row_holds_for_each_key(kind, text, expected):
    assert at(read(kind, text), *range(6)) == [expected]


def test_a_further_key_column_starts_another_schedule():
    exits = read(EXITS, "age|service retirement|service|withdrawal;0|0|0|0.3;1|0|1|0.2;2|1||;3|1||")
    assert [column.key for column in exits.columns] == [AGE, SERVICE]
    assert at(exits, 1, 3, 4) == [[0, 1, None], [0.2, 0.2, 0.2]]
    longer = read(EXITS, "age|retire|yos|leave;2|1|0|0.3;||1|0.2;||2|0.1")
    assert at(longer, 1, 2) == [[None, 1], [0.2, 0.1]]


@pytest.mark.parametrize(
    ("header", "name", "moment", "bands"),
    [
        ("retire (start, service 5-19)", "retire", Moment.START, [(SERVICE, 5, 19)]),
        ("retire (Service 20+) (END)", "retire", Moment.END, [(SERVICE, 20, math.inf)]),
        ("retire [20+ years of service]", "retire", Moment.SPREAD, [(SERVICE, 20, math.inf)]),
        ("leave (age <55, yos 3)", "leave", Moment.SPREAD, [(AGE, 0, 54), (SERVICE, 3, 3)]),
        ("lapse (mid, year 2-5)", "lapse", Moment.SPREAD, [(YEAR, 1, 4)]),
        ("lapse at end of year", "lapse", Moment.END, []),
        ("Year-end lapse (per 1,000)", "lapse", Moment.END, []),
        ("(start)", "exit", Moment.START, []),
        *(
            (name, name, Moment.SPREAD, [])
            for name in (
                *("accidental death", "Total disability", "total and permanent disability", "cancer death"),
                *("end of employment", "retire at age 65", "withdrawal (vested)", "q(w)x", "Total lapses"),
                *("reduction in force", "mid-term cancellation", "Duty death", "q1", "death from stroke"),
                *("all other causes", "cause 2"),
            )
        ),
    ],
)
def test_what_a_header_of_exits_says(header, name, moment, bands):
    (column,) = read(EXITS, f"age|{header};40|0.5").columns
    assert (column.name, column.moment, column.bands) == (name, moment, tuple(Band(*band) for band in bands))


def test_a_column_is_nothing_outside_its_band_even_where_it_has_no_row():
    exits = read(EXITS, "age|retire (service 5-19)|retire (service 20+);60|0.1|0.2")
    assert exits.at(60, 0, [4.9, 5, 19.9, 20]).tolist() == [[0, 0.1, 0.1, 0], [0, 0, 0, 0.2]]
    assert exits.at(30, 0, 0).tolist() == [0, 0]


def test_headers_over_several_rows():
    exits = read(EXITS, "||Retire|;Age|Leave|(start, service <20)|start;60|0.1|0.2|0.3")
    assert [(c.name, c.moment, c.bands) for c in exits.columns] == [
        ("Leave", Moment.SPREAD, ()),
        ("Retire", Moment.START, (Band(SERVICE, 0, 19),)),
        ("Retire", Moment.START, ()),
    ]
    assert read(BENEFITS, "|Accrual;age|retire (pension);60|0.01").columns[0].name == "retire"
    assert read(EXITS, "|Our basis;year|Lapse rate;1|0.1").named("lapse").all()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Rates per 1,000;age|ill|leave;0|0.4|50", [0.0004, 0.05]),
        ("|Percentage of members;age|ill|leave;0|0.4|5", [0.004, 0.05]),
        ("age|ill per thousand|leave;0|0.4|0.05", [0.0004, 0.05]),
        ("age|ill (%)|leave (%);0|0.4|5", [0.004, 0.05]),
        ("age|ill|leave;|‰|%;0|0.4|5", [0.0004, 0.05]),
        ("age|ill *1000|leave (x 100);0|0.4|5", [0.0004, 0.05]),
        ("Rates (%);age|ill|leave;0|0.4%|5%", [0.004, 0.05]),
        ("Valued at 5%;age|ill|leave;0|0,004|0.05", [0.004, 0.05]),
    ],
)
def test_units(text, expected):
    assert read(EXITS, text).at(0, 0).tolist() == expected


@pytest.mark.parametrize(
    ("kind", "text", "code", "words"),
    [
        *(
            (EXITS, f"age|leave|{header};40|0.1|0.1", VALUE, words)
            for words, headers in {
                "holds deaths": (
                    *(
                        "Death in service",
                        "Pre-retirement deaths",
                        "Mortality (Pub-2010)",
                        "q(m)x",
                        "qx male",
                    ),
                    *("Probability of dying", "death (end)", "DeathRate", "Tod", "Active death rates (‰)"),
                    *("All deaths", "lx", "Death - Clerks", "mort"),
                    *("disability or death", "Pre-retirement mortality"),
                ),
                "is a total": (
                    "Total",
                    "All causes",
                    "Total exits (end)",
                    "All terminations",
                    "Grand total",
                    "q(T)",
                    "in force",
                ),
                "not a chance of leaving": ("Salary increase", "persistency", "force of lapse"),
                "not understood": (
                    *("lapse (end of month)", "lapse end", "lapse (monthly)", "lapse (bp)", "lapse per 10"),
                    *("lapse on anniversary", "retire (strat)", "lapse_end", "lapse (000s)"),
                ),
                "a number or a band": (
                    *("20", "5-9", "service 20+", "retire (20+)", "retire (entry age 20-29)", "Duration 2"),
                    "retire (service >=5 and <20)",
                ),
                "two timings": ("lapse (start, end)",),
                "independent rates": ("dependent rate of lapse",),
            }.items()
            for header in headers
        ),
        (EXITS, "age|Men|Women;40|0.1|0.1", VALUE, "leave by both"),
        (EXITS, "age|leave M|leave F;40|0.1|0.1", VALUE, "leave by both"),
        (EXITS, "Males|||Females;age|leave||age|leave;40|0.1||40|0.1", VALUE, "leave by both"),
        (EXITS, "age|Tier 1|Tier 2;40|0.1|0.1", VALUE, "several groups"),
        *(
            (EXITS, f"age|{pair};40|0.1|0.1", VALUE, "several groups")
            for pair in (
                *("leave year 1|leave year 2", "yos_5|yos_10", "ea20|ea25", "First year|Second year"),
                *("lapse 2024|lapse 2025", "Current|Proposed", "Select lapse|Ult", "Police|Fire"),
            )
        ),
        *(
            (EXITS, f"age|{headers};40|0.1|0.1|0.2", VALUE, "is a total")
            for headers in (
                "vested|other|Withdrawal (total)",
                "duty disability|other disability|Total disability",
            )
        ),
        (EXITS, "age|voluntary|total withdrawal;40|0.1|0.2", VALUE, "is a total"),
        (EXITS, "Tier|1|2;age|rate|rate;40|0.1|0.1", VALUE, "a number or a band"),
        (EXITS, "age|Dur 1|Dur 2;40|0.1|0.1", VALUE, "a number or a band"),
        (EXITS, "age|retire (20+);20|0.1;21|0.1", VALUE, "a number or a band"),
        (EXITS, "age|retire (service 2.5+);20|0.1", VALUE, "a number or a band"),
        (EXITS, "age|ill;40|0.10%;41|0.12", VALUE, "row 3, column B of the range lacks the %"),
        (EXITS, "age|ill;40|0.4;;Rates are per 1,000", VALUE, "not understood"),
        (EXITS, "age|1000w;40|0.4", VALUE, "not understood"),
        (EXITS, "Year of issue|lapse;2020|0.1", VALUE, "one policy or member"),
        (AMOUNTS, "End of year|a;0|1;1|2", VALUE, "end of year 0"),
        (POLICY, "|Surrender;year|benefit;1|1", VALUE, "head it benefit"),
        (MOVES, "Monthly transition rates;age|a to b;40|0.1", VALUE, "pass yearly"),
        (EXITS, "|Years of service;age|0|1;40|0.1|0.1", VALUE, "a number or a band"),
        (EXITS, "Mortality rates;age|Male;40|0.1", VALUE, "holds deaths"),
        (EXITS, "Lapses at the end of the year;year|rate;1|0.1", VALUE, "only from a column's header"),
        (EXITS, "Monthly lapse rates;year|rate;1|0.1", VALUE, "pass yearly"),
        (EXITS, "Rates per 1,000;age|ill;40|0.4", VALUE, "may be per 1000 or per 1"),
        (EXITS, "|Disability per 1,000;age|ill|leave;40|4|0.1", VALUE, "may be per 1000 or per 1"),
        (EXITS, "In basis points;age|ill;40|0.4", VALUE, "not understood"),
        (EXITS, "age|lapse at renewal;40|0.4", VALUE, "not understood"),
        (EXITS, "Pre-retirement mortality;age|Male;40|0.1", VALUE, "holds deaths"),
        (EXITS, "Entry age|leave;40|0.1", VALUE, "attained age"),
        (EXITS, "Issue;age|leave;40|0.1", VALUE, "attained age"),
        (EXITS, "Age + service|leave;80|0.1", VALUE, "age or service"),
        (EXITS, "months of service|leave;1|0.1", VALUE, "give one for each"),
        (EXITS, "from age|to age|leave;20|29|0.1", VALUE, "second column of ages or years"),
        (EXITS, "up to age|leave;29|0.1", VALUE, "where a row begins"),
        (EXITS, "leave|age|retire;0.1|60|0.2", VALUE, "stands before its keys"),
        (EXITS, "age|leave;|0.1;41|0.2", VALUE, "row 2, column A"),
        (EXITS, "age|leave;forty|0.1;41|0.2", VALUE, "row 2, column A"),
        (EXITS, "age|a|yos|b;40|0.1|0|0.1;41|0.1||0.2", VALUE, "row 3, column C"),
        (EXITS, "age|leave;40-44|0.1;44-49|0.1", VALUE, "age 44 a second time"),
        (EXITS, "service|leave;0|0.1;5|0.1", VALUE, '"from service"'),
        (EXITS, "from year|leave;5|0.1;1|0.1", VALUE, "year 1 after 5"),
        (EXITS, "year|leave;<3|0.1", VALUE, "from 0 or 1"),
        (EXITS, "age|leave;-1|0.1", NUM, "a whole age"),
        (EXITS, "year|1|2|3;leave|0.1|0.1|0.1", VALUE, "TRANSPOSE"),
        (EXITS, "age|a;40|0.1;;age|a;40|0.2", VALUE, "several tables"),
        (MEMBERS, "year|retire;1|1", VALUE, "could mean service"),
        (MEMBERS, "age|retire (year 2+);60|1", VALUE, "could mean service"),
        (MEMBERS, "age|retire;60|0.9", VALUE, "no rate of 1"),
        (AMOUNTS, "year|a;1|1;6|2", VALUE, '"from year"'),
        (AMOUNTS, "year|a;2|1", VALUE, "number it 0 or 1"),
        (AMOUNTS, "year|a;1|1;2|", VALUE, "row 3, column B of the range is empty"),
        (AMOUNTS, "year|a|b;1|1|1", VALUE, "2 columns"),
        (AMOUNTS, "year|a (end);1|1", VALUE, "not understood"),
        (AMOUNTS, "year|a (in thousands);1|1", VALUE, "not understood"),
        (AMOUNTS, "year|a (age 65+);1|1", VALUE, "has a band"),
        (AMOUNTS, "year|a (%);1|1.5", VALUE, "may be per 100 or per 1"),
        (AMOUNTS, "year|a;1|1,250", VALUE, "may group thousands"),
        (AMOUNTS, "year|a;1|inf", NUM, "row 2, column B"),
        (AMOUNTS, "100;80", VALUE, "no header"),
        (AMOUNTS, "100", VALUE, "is not a schedule"),
        (POLICY, "year|benefit|bonus;1|1|1", VALUE, "head it benefit, annual_expense"),
        (POLICY, "year|premium|Premiums;1|1|1", VALUE, "a second time"),
        (POLICY, "year|premium;1|-1", NUM, "0 or more"),
        (POLICY, "Values per 1,000;year|benefit|surrender;1|250000|40", VALUE, "may be per 1000 or per 1"),
        (RISES, "age|scale;30|1.03", NUM, "not an index"),
        (RISES, "age|rise;30|0.5", NUM, "below 50%"),
        (BENEFITS, "retire;0.01", VALUE, "how the benefit is paid"),
        (BENEFITS, "retire (pension);0.51", NUM, "from 0 to 0.5"),
        (BENEFITS, "retire (pension);0.01;0.02", VALUE, "one row of numbers"),
        (BENEFITS, "year|retire (pension);1|0.01", VALUE, "could mean service"),
        (BENEFITS, "retire (start, pension);0.01", VALUE, "not understood"),
        (MOVES, "year|a to b;1|0.1", VALUE, "give it by age"),
        (MOVES, "age|sick;40|0.1", VALUE, "is not a move"),
        (MOVES, "age|Sick to sick;40|0.1", VALUE, "the same state"),
        (MOVES, "age|a to b|A → B;40|0.1|0.1", VALUE, "a second time"),
        (MOVES, "age|a to b;40|-0.1", NUM, "row 2, column B"),
        (MOVES, "age|a to b (monthly);40|0.1", VALUE, "not understood"),
        (MOVES, f"age|{'|'.join(f'a to s{n}' for n in range(12))};40|1", VALUE, "13 states"),
    ],
)
def test_refusals(kind, text, code, words):
    with pytest.raises(ActuarialError) as raised:
        read(kind, text)
    assert words in str(raised.value)
    assert raised.value.code == code


@pytest.mark.parametrize(
    "above",
    [
        *("Issue age|40", "Issue age|40;", "Interest (%)|5", "Valued|31 Dec 2025", "Premiums|Monthly;"),
        *(
            "|2025",
            "|Table 3-1",
            "Per 2020 study",
            "Age-dependent rates",
            "Chance of leaving before the end of the year",
        ),
    ],
)
def test_what_stands_above_a_schedule_does_not_head_it(above):
    exits = read(EXITS, f"{above};year|lapse;1|0.1;2|0.2")
    assert (at(exits, 0, 1), exits.named("lapse").tolist()) == ([[0.1, 0.2]], [True])


@pytest.mark.parametrize(
    "headers",
    [
        *(
            "retire|total lapse",
            "q(2)|q(3)",
            "select lapse|ultimate lapse",
            "retire at age 1|retire at age 2",
        ),
        *("early retirement <2|retirement 2+", "interest-sensitive lapse|lapse (monthly premium)"),
    ],
)
def test_causes_that_only_look_like_totals_groups_or_units(headers):
    assert at(read(EXITS, f"age|{headers};1|0.1|;2||0.2"), 1, 2) == [[0.1, 0], [0, 0.2]]


@pytest.mark.parametrize("header", ["q", "lapse (issue age 30-39)"])
def test_a_lone_column_may_say_little_or_whom_it_is_for(header):
    assert at(read(EXITS, f"End of policy year|{header};1|0.1;2|0.2"), 0, 1) == [[0.1, 0.2]]


def test_rates_headed_service_are_a_cause():
    assert at(read(EXITS, "age|disability|service;1|0.01|0.1;2|0.02|1"), 1, 2) == [[0.01, 0.02], [0.1, 1]]


def test_a_further_schedule_ends_at_its_first_blank_key():
    exits = read(EXITS, "age|retire|service|leave;0|0|0|0.3;1|0||0;2|1|Average|0.5")
    assert at(exits, 0, 2) == [[0, 1], [0.3, 0.3]]


@pytest.mark.parametrize(("form", "rate"), [("0.00%", 0.005), ('0.00"%"', None), ("General", None)])
def test_cells_formatted_as_percentages_need_no_unit(tmp_path, form, rate):
    book = openpyxl.Workbook()
    for row in grid("Percent of members;age|ill (%);40|0.005"):
        book.active.append(row)
    book.active["B3"].number_format = form
    book.save(tmp_path / "plan.xlsx")
    if rate:
        assert at(EXITS.read("plan.xlsx", "it", Caller(tmp_path)), 40) == [[rate]]
    else:
        with pytest.raises(ActuarialError, match="per 100 or per 1"):
            EXITS.read("plan.xlsx", "it", Caller(tmp_path))


@pytest.mark.parametrize("band", ["5+", "<10", "0-9"])
def test_a_band_picks_no_other_band_with_the_same_figure(in_file, band):
    with pytest.raises(ActuarialError, match="is no band of"):
        in_file(EXITS, "age|0-4|5-9|10+;40|0.1|0.2|0.3", f"column={band}")


def test_a_policys_columns_get_their_own_names():
    schedule = read(POLICY, "Policy year|Benefits|Annual expense|premium-load (%);1|1|40|105")
    assert {c.name: c.values[0] for c in schedule.columns} == {
        "benefit": 1,
        "annual_expense": 40,
        "premium_load": 1.05,
    }


def test_benefits_need_no_key():
    benefits = read(
        BENEFITS, "Plan A;service retirement (Pension, service 2+)|death (lump_sum)|x (spouse);0|0.1|"
    )
    assert [(c.name, c.form, c.key) for c in benefits.columns] == [
        ("service retirement", Form.PENSION, None),
        ("death", Form.LUMP_SUM, None),
        ("x", Form.SPOUSE, None),
    ]
    assert benefits.at(50, 0, 30).tolist() == [0, 0.1, 0]
    assert at(read(BENEFITS, "retire (pension, service 2+);0.02"), 1, 2) == [[0, 0.02]]


def test_a_state_may_have_any_name():
    transitions = read(
        MOVES, "|Forces;age|in service->end stage|end stage to ADL 3+|unable to work → dead;40|50||1"
    )
    assert moves(transitions) == [
        ("in service", "end stage"),
        ("end stage", "ADL 3+"),
        ("unable to work", "dead"),
    ]
    assert moves(read(MOVES, "age|0 to 1|1 to 0;40|0.1|0.2")) == [("0", "1"), ("1", "0")]
    worded = read(MOVES, "age|From a to b|b to a rate|Force of b to c;40|0.1|0.2|0.3")
    assert moves(worded) == [("a", "b"), ("b", "a"), ("b", "c")]
    assert at(transitions, 40, 41) == [[50, None], [0, None], [1, None]]
    assert transitions.columns[2].cell(40) == "row 3, column D of the range"


def test_the_bundled_model_has_the_forces_at_mid_year():
    model = MOVES.read("Sickness-Death", "it", NOBODY)
    assert model.at(20, 0) == pytest.approx([0.00045874, 0.00095106, 0.80223318, 0.00133148], abs=5e-9)
    assert model.at(119, 0) == pytest.approx([50.38290723, 2.48255721, 9.4e-07, 3.47558009], abs=5e-9)


def test_rises_are_rates_a_curve_or_a_schedule():
    def meaning(value):
        return read_argument(Parameter("salary_growth", RISES, True), value, NOBODY)

    assert meaning("3%") == 0.03
    assert isinstance(meaning("spot; 1=3%"), Curve)
    for rates in ([[0.03], ["high"]], [[0.03, 0.04], [0.02, "5%"]], pd.Series([0.03, 0.04])):
        assert isinstance(meaning(rates), Range)
    frame = pd.DataFrame({"age": [30, 31], "rise": [0.03, 0.04]})
    for block in (grid("age|rise;30|0.03;31|0.04"), frame, frame.set_index("age")):
        assert at(meaning(block), 30, 31) == [[0.03, 0.04]]


def test_a_plain_list_is_kept_apart_from_a_schedule():
    kind = schedules.Amounts("", plain_list=True)
    assert kind.read(pd.Series([3, 4]), "it", NOBODY).tolist() == [3, 4]
    assert at(kind.read(pd.Series([3, 4], pd.Index([60, 61], name="age")), "it", NOBODY), 61) == [[4]]


def test_any_cells_give_numbers_within_bounds_or_a_refusal():
    draw, results = random.Random(1), 0
    starts = [
        (EXITS, "Rates;age|retire (start, service 5+)|from yos|leave;<55|0|0|0.1;55-64|0.2|5|0.05;65+|1"),
        (POLICY, "from year|benefit|premium;1|1|1;5|0.5|2"),
        (BENEFITS, "retire (pension)|death (lump sum);0.01|0.04"),
        (MOVES, "age|a to b|b -> a;60|0.1|2;61|0.2|3"),
        (RISES, "service|rise (%);0|4;1+|3"),
    ]
    odd = [None, None, True, -1.0, 0.0, 3.0, 1e308, 9999.0, "", "()", "%", "5%", "1,250", "<0", "0-999", "x"]
    odd += ["age", "year", "from", "Male", "(end)", "per 1000", "service 9-1", "year 0", "1e999", "→", "-"]
    for _ in range(1500):
        kind, text = draw.choice(starts)
        cells = grid(text)
        for _ in range(draw.randint(1, 3)):
            if draw.random() < 0.2:
                cells.insert(draw.randint(0, len(cells)), list(draw.choice(cells)))
            draw.choice(cells)[draw.randrange(len(cells[0]))] = draw.choice(odd)
        try:
            values = kind.read(cells, "it", NOBODY).at(np.arange(70), np.arange(70))
        except ActuarialError:
            continue
        results += 1
        assert not (np.isinf(values) | (values <= -1) | ((values > 1) & (kind is EXITS))).any()
    assert results > 100


GRID = "Withdrawal;Completed Years||Attained Age;of Service|<30|30 to 49|30+;0|0.3|0.2|0.1;1+|0.03|0.02|0.01"
GROUPS = "|Clerks||Wardens;Age|Female|Male|Female|Male;0|0.1|0.2|0.3|0.4;1-9|0.01|0.02|0.03|0.04"
STACKED = "Males;Age|leave;0|0.1;1|0.01;;Females;Age|leave;0|0.2;1|0.02"
LONG = "sex|yos|leave;M|0|0.1;M|1|0.01;M|2|0;F|0|0.2;F|1|0.02;F|2|0"


@pytest.mark.parametrize(
    ("text", "options", "rate"),
    [
        (GRID, "column=30 to 49", 0.2),
        (GRID, "column=30+", 0.1),
        (GRID, "column=<30", 0.3),
        (GRID, "column=B", 0.3),
        ("age|Under 30|30+;0|0.1|0.2;1|0.01|0.02", "column=<30", 0.1),
        ("|Male||Female;age|<5|5+|<5|5+;0|0.1|0.2|0.3|0.4;1|0.01|0.02|0.03|0.04", "column=male 5+", 0.2),
        ("year|lapse|age;1|0.1|40;2|0.01|41", "column=lapse", 0.1),
        ("|Attained Age|Years of Service;|age|10|20;|0|0.1|0.2;|1|0.01|0.02", "column=20", 0.2),
        (GROUPS, "column=Wardens Female", 0.3),
        (GROUPS, "column=clerks M", 0.2),
        (STACKED, "block=2", 0.2),
        (STACKED, "column=female", 0.2),
        (LONG, "column=female", 0.2),
        ("yos|Male|Female|;0|0.1|0.2|Source: a report;1|0.01|0.02;Average||0.11", "column=male", 0.1),
        ("x|q(m)x|q(t)x;0|0.5|0.1;1|0.5|0.01", "column=q(t)x", 0.1),
        ("Rates (%);age|ill;0|0.5;1|0.05", "per=100", 0.005),
    ],
)
def test_one_column_of_a_plans_file(in_file, text, options, rate):
    assert at(in_file(EXITS, text, options), 0, 1) == [pytest.approx([rate, rate / 10])]
    with pytest.raises(ActuarialError):
        in_file(EXITS, text)


def test_words_that_fit_several_columns_are_refused_with_them(in_file):
    with pytest.raises(ActuarialError, match=r"B: Clerks, D: Wardens"):
        in_file(EXITS, GROUPS, "column=female")


@pytest.mark.windows
def test_marks_in_the_amounts_of_a_text_file(in_file):
    assert at(in_file(AMOUNTS, "year,a\n1,1\n2,1.025\n", suffix="csv"), 0, 1) == [[1, 1.025]]
    assert at(in_file(AMOUNTS, "year;a\n1;1.250\n2;999,50\n", suffix="csv"), 0, 1) == [[1250, 999.5]]
    for text in ("year;a\n1;1.250\n", 'year,a\n1,"1,250"\n', "year,a\n1,1,250\n"):
        with pytest.raises(ActuarialError, match=r"may group thousands|more cells than its header"):
            in_file(AMOUNTS, text, suffix="csv")
