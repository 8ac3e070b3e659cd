"""The geometry of a report's charts. Lengths are percentages, so that a chart fits any screen."""

from datetime import date
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from claimclock.basics.text import Text, figure
from claimclock.reports.figures import SECTIONS
from claimclock.reports.scope import Grain
from claimclock.reports.summary import Part, Report

_MONTHS = (
    ("янв", "Jan"), ("фев", "Feb"), ("мар", "Mar"), ("апр", "Apr"), ("май", "May"), ("июн", "Jun"),
    ("июл", "Jul"), ("авг", "Aug"), ("сен", "Sep"), ("окт", "Oct"), ("ноя", "Nov"), ("дек", "Dec"),
)  # fmt: skip
_SCALES = (
    (10**9, Text("млрд", "billion")),
    (10**6, Text("млн", "million")),
    (10**3, Text("тыс.", "thousand")),
)
GRAINS: dict[Grain, Text] = {
    "day": Text("по дням", "by day"),
    "week": Text("по неделям", "by week"),
    "month": Text("по месяцам", "by month"),
    "quarter": Text("по кварталам", "by quarter"),
    "year": Text("по годам", "by year"),
}


class Column(NamedTuple):
    """`under` is the label's second line, given only where it changes."""

    part: Part
    label: Text | str
    under: Text | str
    height: int
    short: Text
    is_negative: bool


class Chart(NamedTuple):
    name: str
    columns: list[Column]
    scale: Text | None


class Stretch(NamedTuple):
    start: int
    length: int
    look: str


def over_time(report: Report, name: str) -> Chart:
    values = [Decimal(part.figures[name]) for part in report.over_time]
    tallest = max(map(abs, values))
    divisor, scale = next((each for each in _SCALES if tallest >= each[0]), (1, None))
    columns: list[Column] = []
    above: Text | str = ""
    for part, value in zip(report.over_time, values, strict=True):
        label, under = _labels(part.since, report.grain)
        scaled = value / divisor
        short = figure(round(scaled, 1 if abs(scaled) < 10 else 0))
        columns.append(
            Column(part, label, "" if under == above else under, _share(abs(value), tallest), short, value < 0)
        )
        above = under
    return Chart(name, columns, scale)


def _labels(day: date, grain: Grain) -> tuple[Text | str, Text | str]:
    month, quarter = Text(*_MONTHS[day.month - 1]), (day.month - 1) // 3
    if grain in ("day", "week"):
        return str(day.day), month
    if grain == "year":
        return f"’{day:%y}", ""
    return month if grain == "month" else Text(("I", "II", "III", "IV")[quarter], f"Q{quarter + 1}"), str(day.year)


def reserve_bridge(report: Report) -> dict[str, Stretch]:
    """Each movement begins where the one before it ended."""
    *names, closing = SECTIONS["reserve"][1]
    levels = [Decimal(0), *accumulate(Decimal(report.totals[name] or 0) for name in names)]
    spans = {name: (levels[place], levels[place + 1]) for place, name in enumerate(names)}
    # A handler who was handed claims may have paid out more than they had set aside.
    low, high = min(levels), max(levels)
    bridge = {}
    for name, (start, end) in (spans | {closing: (levels[0], levels[-1])}).items():
        look = "level" if name in (names[0], closing) else "up" if end > start else "down"
        bridge[name] = Stretch(
            min(_share(min(start, end) - low, high - low), 99), _share(abs(end - start), high - low), look
        )
    return bridge


def _share(part: Decimal, whole: Decimal) -> int:
    """Anything above nothing stays visible."""
    return max(round(100 * part / whole), 1) if part else 0
