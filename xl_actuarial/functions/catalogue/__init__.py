"""The declared functions. Importing a module here offers its functions, in the order of the reference."""

# isort: off
from xl_actuarial.functions.catalogue import annuities, insurances, joint_lives, pensions, premiums  # noqa: F401
from xl_actuarial.functions.catalogue import gross_premiums, decrements, plans, members  # noqa: F401
from xl_actuarial.functions.catalogue import states  # noqa: F401
from xl_actuarial.functions.catalogue import probabilities, measures, dates_and_curves, workings  # noqa: F401
