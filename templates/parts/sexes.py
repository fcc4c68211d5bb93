"""A table for men and one for women, and the column of a list that chooses between them."""

from collections.abc import Sequence

from templates.parts import own_table
from templates.parts.book import TemplateBook
from templates.parts.inputs import Inputs
from templates.parts.records import listed
from templates.parts.whole_columns import Either

SEXES = {"men": "M", "women": "F"}
SEX_FIELD = listed("Sex", *SEXES.values())
MATCHING = "to match the men's"


def sex_test(column: str) -> tuple[str, str]:
    """One of the tests of a row's `status`."""
    return f'({column}="M")+({column}="F")', "Sex must be M or F"


def either_sex(column: str, name: str) -> Either:
    """The column men_`name` or women_`name`, by the sex in `column`."""
    return Either(column, {f'"{letter}"': f"{sex}_{name}" for sex, letter in SEXES.items()})


def write_tables(book: TemplateBook, inputs: Inputs, men: Sequence[str], women: Sequence[str]) -> None:
    """The inputs' two rows."""
    hint = book.form.table_hint
    inputs.text("mortality", "Men's mortality table", [*men, own_table.CHOICE], hint)
    inputs.text("women_mortality", "Women's mortality table", [MATCHING, *women, own_table.CHOICE], hint)


def define_tables(book: TemplateBook) -> None:
    """men_table and women_table, which formulas pass."""
    partner = 'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE(mortality,"male","female"),"Male","Female"),"am92","af92")'
    partner = f'IF(ISNUMBER(SEARCH("female",mortality)),mortality,{partner})'
    text = f'=IF(women_mortality="{MATCHING}",{partner},women_mortality)'
    book.working("women_table_text", "Women's table", text)
    book.table("men_table", "mortality", "own_table", "Men qx")
    book.table("women_table", "women_table_text", "own_table_women", "Women qx")
