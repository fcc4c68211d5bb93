"""A model with several states, beside a pension with a spouse."""

import xl_actuarial as xl
from benchmarks.pensions import MEMBERS, members, pension
from benchmarks.timing import compared, race, random


def beside_joint_annuity():
    def sickness(age):
        return xl.state_annuity(age, 30, 0.05, "sickness_death", "force", "healthy", "sick", frequency=12)

    (ours,) = race(lambda: (random.uniform(20, 70, 10_000),), sickness, rounds=3)
    (joint,) = race(members, pension(0.05, spouse=True))
    work = "`STATE_ANNUITY` at 10,000 distinct ages, three states, monthly for 30 years"
    yield compared(work, ours, f"`JOINT_ANNUITY` on {MEMBERS:,} rows", joint, 30)
