"""Everyday spellings of the words that arguments take. One that could mean two things is left out."""

# By the contract's word or number, for every argument that offers it. Not "biweekly" or "biannual", which
# people use both ways, nor "joint and survivor", which names two of our statuses.
EVERYDAY: dict[str | int, tuple[str, ...]] = {
    1: ("annual", "annually", "yearly"),
    2: ("half-yearly", "semiannual", "semiannually"),
    4: ("quarterly",),
    12: ("monthly",),
    13: ("four-weekly",),
    24: ("semimonthly",),
    26: ("fortnightly",),
    52: ("weekly",),
    365: ("daily",),
    "due": ("advance", "in advance", "annuity due", "beginning", "start"),
    "immediate": ("arrears", "in arrears", "arrear", "in arrear", "annuity immediate"),
    "continuous": ("continuously", "moment of death"),
    "end": ("end of period",),
    "mid": ("middle", "mid-period"),
    "udd": ("uniform", "uniform distribution of deaths"),
    "constant_force": ("constant force of mortality", "CFM"),
    "joint": ("joint life", "first death", "first to die"),
    "last": ("last survivor", "last death", "last to die"),
    "reversionary": ("reversion",),
    "whole_life": ("whole of life", "whole life insurance", "whole life assurance"),
    "term": ("term insurance", "term assurance"),
    "endowment": ("endowment insurance", "endowment assurance"),
    "fpt": ("full preliminary term",),
    "crvm": ("commissioners reserve valuation method",),
    "nonforfeiture": ("minimum cash value",),
    "cash": ("cash refund",),
    "instalment": ("installment", "instalment refund", "installment refund"),
    "nearest": ("ANB", "nearest birthday", "age nearest birthday"),
    "next": ("next birthday", "age next birthday"),
    "months": ("completed months",),
    "segment": ("segments", "segment rates"),
}
FOR_LIFE = ("life", "for life", "whole life", "lifetime")
