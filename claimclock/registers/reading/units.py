"""Sums in thousands or millions, and rates in per cent, where a heading or a title says so."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from claimclock.basics.errors import BadInput, quoted
from claimclock.basics.numbers import SCALE_WORD
from claimclock.basics.text import Text
from claimclock.registers.columns import COLUMNS
from claimclock.registers.reading import cells
from claimclock.registers.reading.sheets.grid import Cell

Parser = Callable[[Cell], Any]
# After a figure, as in `свыше 100 тыс. руб.`, it is no unit.
SCALE = re.compile(rf"(?<![^\W_])(?<![0-9]\s){SCALE_WORD}(?![^\W_])", re.IGNORECASE)
PERCENT = re.compile(r"%|\bпроцент|\bper ?cent", re.IGNORECASE)
ROUBLES = re.compile(r"₽|\bруб|\brub", re.IGNORECASE)


def is_a_sum(column: str | None) -> bool:
    return column in COLUMNS and COLUMNS[column].kind in ("money", "share") and column != "deductible_percent"


def scale_in_title(titles: Iterable[Cell]) -> str | None:
    return next((found[0] for title in titles if (found := SCALE.search(str(title)[:1000]))), None)


def with_unit(parser: Parser, column: str, heading: str, by_title: str | None, thousands: str | None) -> Parser:
    if column == "deductible_percent" or (column == "penalty_rate" and PERCENT.search(heading)):
        return lambda cell: parser(cells.percent(cell) or "")
    if not is_a_sum(column):
        return parser
    if PERCENT.search(heading) and column != "deductible":
        cause = Text(
            "столбец {heading} дан в процентах, а {name} — это сумма",
            "the column {heading} is in per cent, but {name} is a sum",
            heading=quoted(heading),
            name=column,
        )
        raise BadInput.at("--mapping", cause)
    own = SCALE.search(heading)
    word = own[0] if own else None if ROUBLES.search(heading) else by_title
    return (lambda cell: parser(cells.in_scale(cell, word, thousands))) if word else parser
