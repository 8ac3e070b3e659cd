"""A calculation that shows its work."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.basics.text import Language, Text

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
        self.remarks: list[Text] = []

    def set(self, exact: Fraction, title: Text, formula: Text, clause: str) -> None:
        self.exact = exact if exact.numerator > 0 else NOTHING
        before, self.total = self.total, to_kopecks(self.exact)
        self.lines.append(Line(title, formula, clause, self.total - before, self.total))

    def add(self, exact: Fraction, title: Text, formula: Text, clause: str) -> None:
        self.set(exact if self.exact is NOTHING else self.exact + exact, title, formula, clause)


class _Formula(Text):
    """Most formulas are never read, so their figures are rounded only when one is."""

    __slots__ = ()

    def __init__(self, pattern: str, values: dict[str, object]) -> None:
        self.ru, self.en, self.values = pattern, pattern, values

    def to(self, language: Language) -> str:
        shown = {name: to_kopecks(value) if type(value) is Fraction else value for name, value in self.values.items()}
        pattern = self.ru.replace("min(", "меньшее из (" if language == "ru" else "the lowest of (")
        return Text(pattern, pattern, **shown).to(language)


def sums(pattern: str, **values: object) -> Text:
    """A formula in figures. `min(` is put into words, and a Fraction is shown as money."""
    return _Formula(pattern, values)


@lru_cache(maxsize=1024)
def exactly(amount: Decimal) -> Fraction:
    """A policy's sums are mostly round, and so repeat."""
    return Fraction(*amount.as_integer_ratio())


def percent_of(percent: Decimal, base: Fraction) -> Fraction:
    return base * Fraction(percent) / 100
