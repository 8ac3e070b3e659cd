"""A sheet as its rows of cells, each cell as a person sees it."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import Literal, NamedTuple

from claimclock.basics.errors import BadInput, TooLarge
from claimclock.basics.numbers import KOPECK
from claimclock.basics.text import Text
from claimclock.registers import limits

Cell = str | Decimal | date
EPOCH_1900, EPOCH_1904 = date(1899, 12, 30), date(1904, 1, 1)
# Stands for a formula that was saved without its result, which must not pass for an empty cell.
NOT_CALCULATED = "#NOT_CALCULATED"
_LAST_SERIAL = 2_900_000
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')
_MASK_PART = re.compile(r'"([^"]*)"|\\(.)|(.)')


class InFull(Decimal):
    """A number that its format shows in thousands or millions. It is the whole sum, whatever its heading says."""


class Row(NamedTuple):
    """`number` is the one that Excel shows."""

    number: int
    cells: list[Cell]


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0; both ends are inside."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Budget:
    """Shared by the sheets of one file."""

    cells: int = 0


@dataclass
class Sheet:
    name: str
    budget: Budget = field(default_factory=Budget)
    epoch: date = EPOCH_1900
    is_text: bool = False
    rows: list[Row] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    separator: str = ""
    fault: BadInput | None = None  # Stops the file only if the register may be on this sheet.

    def add(self, number: int, cells: list[Cell]) -> None:
        """An empty row is not kept, so formatting that runs to the end of a sheet costs nothing."""
        while cells and isinstance(last := cells[-1], str) and not last.strip():
            cells.pop()
        if not cells:
            return
        if len(cells) > limits.MOST_COLUMNS:
            if self.is_text:
                raise too_wide(number, len(cells) - 1)
            self.fault, cells = self.fault or too_wide(number, len(cells) - 1), cells[: limits.MOST_COLUMNS]
        self.rows.append(Row(number, cells))
        self.budget.cells += len(cells)
        if len(self.rows) > limits.MOST_ROWS + limits.HEADING_ROWS:
            raise limits.too_many_rows()
        if self.budget.cells > limits.MOST_CELLS:
            raise too_many_cells()

    def merge(self, merge: Merge) -> None:
        """Only a merge down the rows hides a value from a row."""
        if merge.bottom > merge.top and merge.left < limits.MOST_COLUMNS:
            self.merges.append(merge)
            self.budget.cells += min(merge.bottom - merge.top, limits.MOST_ROWS)
            if self.budget.cells > limits.MOST_CELLS:
                raise too_many_cells()


def too_many_cells() -> BadInput:
    return limits.too_many("ячеек", "cells", limits.MOST_CELLS)


def too_wide(row: int, column: int) -> BadInput:
    cause = Text(
        "ячейка {cell} правее последнего допустимого столбца ({most})",
        "the cell {cell} is beyond the limit of {most} columns",
        cell=f"{letter(column)}{row}",
        most=limits.MOST_COLUMNS,
    )
    return TooLarge.at("", cause)


def damaged() -> BadInput:
    cause = Text(
        "книга повреждена или скопирована не целиком; откройте её и сохраните заново",
        "the workbook is damaged or cut short; open it and save it again",
    )
    return BadInput.at("", cause)


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


class Style(NamedTuple):
    kind: Literal["plain", "date", "percent", "kopecks", "mask", "scaled"]
    mask: str = ""


PLAIN, DATE, PERCENT, KOPECKS = Style("plain"), Style("date"), Style("percent"), Style("kopecks")
_BUILT_IN = {
    **dict.fromkeys([*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)], DATE),
    **dict.fromkeys([2, 4, 7, 8, 39, 40, 43, 44], KOPECKS),
    **dict.fromkeys([9, 10], PERCENT),
}


def style_of(number: int, custom: dict[int, str]) -> Style:
    if number not in custom:
        return _BUILT_IN.get(number, PLAIN)
    code = custom[number][:255].split(";")[0]
    bare = _LITERAL.sub("", code).lower()
    if "general" not in bare and re.search("[dmyhs]", bare):
        return DATE
    if "%" in bare:
        return PERCENT
    if scaled := re.search(r"[0#](,{1,3})(?![,0#?])", bare):
        return Style("scaled", scaled[1])
    if re.search(r"\.00(?![0#e])", bare):
        return KOPECKS
    if re.fullmatch("#*0[0#]+", code):
        return Style("mask", "0" * len(code.lstrip("#")))
    is_mask = re.fullmatch(r"[0 /-]*0", bare) and (bare.count("0") > 1 or code.startswith('"'))
    return Style("mask", re.sub(r"\[[^\]]*\]|[_*].", "", code)) if is_mask else PLAIN


def shown(written: str, style: Style, epoch: date) -> Cell:
    """A numeric cell. Excel works to 15 digits; what a float holds beyond them is noise."""
    if style is DATE:
        return _dated(written, epoch)
    number = Decimal(written if len(written) <= 15 else f"{float(written):.15g}")
    if not number.is_finite() or not -30 < number.adjusted() < 25:
        return written[:40]
    if style is PLAIN:
        return number
    if style.kind == "scaled":
        return InFull(number)
    if style is KOPECKS:
        return number.quantize(KOPECK, ROUND_HALF_UP)
    if style is PERCENT:
        return f"{(number * 100).normalize():f}%"
    return _masked(str(int(number)), style.mask) if 0 <= number < 10**15 and number == int(number) else number


@lru_cache(maxsize=8192)
def _dated(written: str, epoch: date) -> Cell:
    serial = float(written)
    if not 0 <= serial < _LAST_SERIAL:
        return written[:40]
    when = from_serial(serial, epoch)
    if serial >= 1:
        return when
    return f"{when:%H:%M}" if serial else ""


def from_serial(serial: float, epoch: date) -> date:
    days, seconds = divmod(round(serial * 86400), 86400)
    day = epoch + timedelta(days)
    return datetime.combine(day, time.min) + timedelta(0, seconds) if seconds else day


def _masked(digits: str, mask: str) -> str:
    """123 under the format 000000 is 000123."""
    parts = _MASK_PART.findall(mask)
    places = sum(sign == "0" for *_, sign in parts)
    digits = digits.zfill(places)
    first = len(digits) - places + 1
    left = iter([digits[:first], *digits[first:]])
    return "".join(next(left) if sign == "0" else text + escaped + sign for text, escaped, sign in parts)
