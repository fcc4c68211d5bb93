"""The options that adjust a table: for each, how it is written and what it does."""

import math
from dataclasses import replace

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.mortality.adjusting import adjustments
from xl_actuarial.mortality.rates import Scale
from xl_actuarial.mortality.surface import Surface
from xl_actuarial.mortality.text.recipe import YEARS, Adjustment, Nested, Options, ParseNested, Recipe, Step
from xl_actuarial.mortality.text.values import is_number, read_between, read_number, read_whole_number


def is_force_in(options: Options) -> bool:
    if options.get("form", "exp").lower() not in ("exp", "exponential"):
        raise ActuarialError(
            f"form={options['form']} is not known: write form=exp for a factor of exp(-rate) a year, "
            "or leave it out for 1 - rate"
        )
    return "form" in options


def _incomplete(adjustment: Adjustment, options: Options, needs: str) -> ActuarialError:
    name = adjustment.name
    return ActuarialError(f"{name}={options[name]} needs {needs}: write, say, {adjustment.example}")


def _other(step: Step) -> Recipe:
    assert step.other
    return step.other


SELECT: Adjustment = Adjustment(
    "select", lambda *_: Step(SELECT), lambda table, *_: adjustments.drop_selection(table)
)

SHIFT: Adjustment = Adjustment(
    "shift",
    lambda options, _: Step(SHIFT, read_whole_number("shift", options["shift"], -MAX_AGE, MAX_AGE)),
    lambda table, step, _: adjustments.shift(table, int(step.amount)),
)


def _read_multiply(options: Options, _: ParseNested) -> Step:
    allowed = "0 or more, such as 0.9 or 90%"
    return Step(MULTIPLY, read_between("multiply", options["multiply"], 0, math.inf, allowed))


MULTIPLY = Adjustment(
    "multiply",
    _read_multiply,
    lambda table, step, _: adjustments.multiply(table, step.amount),
    on_rates=np.multiply,
)


def _read_add(options: Options, _: ParseNested) -> Step:
    return Step(
        ADD, read_between("add", options["add"], -1, 1, "from -1 to 1, such as 0.001 for 1 per mille")
    )


ADD = Adjustment(
    "add", _read_add, lambda table, step, _: adjustments.add(table, step.amount), on_rates=np.add
)


def _read_improve(options: Options, parse: ParseNested) -> Step:
    if "base" not in options or ("to" in options) == ("valuation" in options):
        raise _incomplete(IMPROVE, options, "base=, and one of to= and valuation=")
    scale = options["improve"]
    other = parse(scale)
    is_force = is_force_in(options) or other.selection.is_force
    flat = is_number(other.source)
    if flat and other.options.lower() not in ("", "form=exp", "form=exponential"):
        raise ActuarialError(f"improve={scale} is a flat rate, which takes only form=exp: leave the rest out")
    rate = read_number("improve", other.source) if flat else 0.0
    if abs(rate) >= 1:
        raise ActuarialError(
            f"improve={scale} means {rate:.0%} a year: write a rate such as 1.5% or 0.015, or soa:ID", NUM
        )
    target = "valuation" if "valuation" in options else "to"
    return Step(
        IMPROVE,
        rate,
        None if flat else replace(other, selection=replace(other.selection, is_force=is_force)),
        base=read_whole_number("base", options["base"], *YEARS),
        year=read_whole_number(target, options[target], *YEARS),
        generational=target == "valuation",
        is_force=is_force,
    )


def _improve(table: Surface, step: Step, nested: Nested) -> Surface:
    scale = nested.scale(step.other) if step.other else Scale(0, np.array([[step.amount]]))
    return adjustments.improve(table, scale, step.base, step.year, step.generational, step.is_force)


IMPROVE = Adjustment(
    "improve",
    _read_improve,
    _improve,
    ("base", "to", "valuation", "form"),
    "improve=g2_male; base=2012; to=2026 (static), or valuation=2026 for to=2026 (generational)",
    notes=lambda step: [("improvement", "read as a force λ: the factor is exp(−λ) a year")] * step.is_force,
)


def _read_blend(options: Options, parse: ParseNested) -> Step:
    if "weight" not in options:
        raise _incomplete(BLEND, options, "weight=")
    weight = read_between("weight", options["weight"], 0, 1, "from 0 to 1, such as 0.4 or 40%")
    return Step(BLEND, weight, parse(options["blend"]))


BLEND = Adjustment(
    "blend",
    _read_blend,
    lambda table, step, nested: adjustments.blend(table, nested.table(_other(step)), step.amount),
    ("weight",),
    "blend=iam2012_female; weight=0.4",
    merges=True,
)


def _read_then(options: Options, parse: ParseNested) -> Step:
    is_last = options["then"].lower() == "last"
    if "at" not in options:
        return Step(ULTIMATE, other=None if is_last else parse(options["then"]))
    if is_last:
        raise ActuarialError("at= does not apply to then=last, which follows the select years: leave it out")
    return Step(THEN, read_whole_number("at", options["at"], 0, MAX_AGE), parse(options["then"]))


THEN = Adjustment(
    "then",
    _read_then,
    lambda table, step, nested: adjustments.splice(table, nested.table(_other(step)), int(step.amount)),
    ("at",),
    "then=soa:3534; at=65",
    merges=True,
)

# A then= with no at=. It has no other table for then=last.
ULTIMATE = replace(
    THEN,
    apply=lambda table, step, nested: adjustments.supply_ultimate(
        table, nested.table(step.other) if step.other else None
    ),
    notes=lambda step: [("ultimate rates", step.other.text if step.other else "the last select column")],
)

ADJUSTMENTS = {each.name: each for each in (SELECT, SHIFT, MULTIPLY, ADD, IMPROVE, BLEND, THEN)}


def adjust_scale(scale: Scale, step: Step) -> Scale:
    """A part or a margin of an improvement scale, as in `improve=[g2_male; multiply=0.5]`."""
    if step.adjustment.on_rates is None:
        raise ActuarialError(
            f"{step.name}= does not apply to an improvement scale: put it outside the brackets"
        )
    rates = step.adjustment.on_rates(scale.rates, step.amount)
    if (np.abs(rates) >= 1).any():
        raise ActuarialError(
            f"{step.name}={step.amount:g} takes the improvement to 100% a year: use less", NUM
        )
    return replace(scale, rates=rates)
