"""Tables for a terminal. Cells are never read as markup."""

import shutil
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text as Cell

from claimclock.basics.text import Text, show
from claimclock.cli.options import language


def console() -> Console:
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 140
    return Console(markup=False, highlight=False, emoji=False, width=width)


def cell(value: object, style: str = "") -> Cell:
    if isinstance(value, Cell):
        return value
    return Cell("" if value is None else show(value, language()), style)


def heading(text: object) -> None:
    console().print(cell(text, "bold"))


def print_table(title: Text | None, headings: Sequence[Text], rows: Iterable[Sequence[object]]) -> None:
    """Prints nothing for no rows. Sums are set to the right."""
    if not (listed := list(rows)):
        return
    table = Table(title=cell(title, "bold"), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for column, name in enumerate(headings):
        is_sum = any(isinstance(row[column], Decimal) for row in listed)
        table.add_column(cell(name), justify="right" if is_sum else "left", overflow="fold", no_wrap=is_sum)
    for row in listed:
        table.add_row(*map(cell, row))
    out = console()
    out.print(table)
    out.print()
