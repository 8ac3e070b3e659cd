"""A calculation that shows its work."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.basics.text import Text

NOTHING = Fraction(0)


@dataclass(frozen=True, slots=True)
class Line:
    """`change` is the step between two rounded running totals, so the lines add up to the last total exactly."""

    title: Text
    formula: Text
    clause: str
    change: Decimal
    total: Decimal


class Sheet:
    """An exact running total that never goes below zero."""

    def __init__(self) -> None:
        self.exact = NOTHING
        self.total = ZERO
        self.lines: list[Line] = []

    def set(self, exact: Fraction, title: Text, formula: Text, clause: str) -> None:
        self.exact = exact if exact.numerator > 0 else NOTHING
        before, self.total = self.total, to_kopecks(self.exact)
        self.lines.append(Line(title, formula, clause, self.total - before, self.total))

    def add(self, exact: Fraction, title: Text, formula: Text, clause: str) -> None:
        self.set(self.exact + exact if self.exact else exact, title, formula, clause)


def sums(pattern: str, **values: object) -> Text:
    """A formula in figures, the same in both languages. A Fraction is shown as money."""
    shown = {name: to_kopecks(value) if type(value) is Fraction else value for name, value in values.items()}
    return Text(pattern, pattern, **shown)


def percent_of(percent: Decimal, base: Fraction) -> Fraction:
    return base * Fraction(percent) / 100
