"""Pieces of calls to the add-in."""


def named(**arguments: object) -> str:
    """`named(term="n")` is "term=",n."""
    return ",".join(f'"{name}=",{value}' for name, value in arguments.items())


def annuity_after(age: object, years: object, table: str = "life_table") -> str:
    return f'LIFE_ANNUITY({age},0,{table},"elapsed=",{years})'


def lives(age: object, years: object = 1, table: str = "life_table") -> str:
    """The condition that the table can value this life, `years` on. Nothing else can fail it."""
    return f"ISNUMBER({annuity_after(age, years, table)})"


def table_info(table: str, field: str) -> str:
    """One row of TABLE_INFO. Calc's VLOOKUP finds no text in an add-in's result."""
    return f'INDEX(TABLE_INFO({table}),MATCH("{field}",INDEX(TABLE_INFO({table}),0,1),0),2)'


def is_static(table: str) -> str:
    """The condition that it is not generational. An export's TABLE_INFO does not say so of a block."""
    return f'IF(COLUMNS({table})=2,TRUE,{table_info(table, "generational")}="no")'


def as_text(number: str) -> str:
    """With a decimal point, whatever the reader's decimal mark."""
    return f'SUBSTITUTE({number},",",".")'


def naming_text(words: str, **numbers: str) -> str:
    """A formula for one text that names several arguments. It keeps array formulas short enough for VBA."""
    return f'"{words}"' + "".join(f'&"; {name}="&{as_text(number)}' for name, number in numbers.items())
