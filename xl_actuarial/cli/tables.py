"""`xl-actuarial tables`."""

import sys
from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def tables(
    search: Annotated[
        list[str] | None,
        typer.Argument(
            help="Words to look for, also in the SOA's library: 2015 vbt female", show_default=False
        ),
    ] = None,
) -> None:
    """List the mortality tables at hand, or search them and the SOA's library."""
    from xl_actuarial.mortality import list_tables
    from xl_actuarial.mortality.sources.advice import publisher_note

    words = " ".join(search or ())
    rows = list_tables(words)
    width = max((len(name) for name, _ in rows), default=0)
    for name, description in rows:
        print(f"{name:<{width}}  {description}" if sys.stdout.isatty() else f"{name}\t{description}")
    if not rows:
        remedy = publisher_note(words) or "try fewer words"
        print(f'No table matches "{words}": {remedy}.', file=sys.stderr)
    elif not words and sys.stdout.isatty():
        print("\nSearch the SOA's library too by adding words, as in: xl-actuarial tables 2015 vbt female")
