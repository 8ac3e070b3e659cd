"""The contract's penalty, or interest under Civil Code 395, period by period."""

from bisect import bisect_right
from calendar import isleap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple

from claimclock.basics.dates import DAY
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.basics.text import Text, figure
from claimclock.law.key_rate import KeyRate
from claimclock.law.statutes import CONTRACT
from claimclock.law.terms import Pause
from claimclock.money.lines import percent_of, sums
from claimclock.money.policy import Policy
from claimclock.rulebooks.schema import Ceiling, Rulebook

ARTICLE_395 = "Civil Code 395"


class Debt(NamedTuple):
    """A sum, its last day for payment, and each payment with its day."""

    amount: Decimal
    due: date
    payments: Sequence[tuple[date, Decimal]] = ()
    provisional: bool = False  # The last day was counted without a published calendar.
    free_days: Sequence[Pause] = ()  # On which the delay is not the insurer's.


class PenaltyRule(NamedTuple):
    percent_a_day: Decimal | None
    clause: str
    ceiling: Decimal | None = None
    free_days: Sequence[Pause] = ()  # Of a moratorium.

    @property
    def kind(self) -> Literal["contract", "article_395"]:
        return "article_395" if self.percent_a_day is None else "contract"


@dataclass(frozen=True, slots=True)
class Period:
    """`year_days` is None for a rate a day. `percent` is None for days before the key-rate table begins."""

    first: date
    last: date
    base: Decimal
    percent: Decimal | None
    year_days: int | None
    amount: Decimal

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def formula(self) -> Text:
        if self.percent is None:
            return Text("ставка на эти дни неизвестна", "no rate is known for these days")
        pattern = "{base} × {days} × {percent}%" + " / {year}" * bool(self.year_days)
        return sums(pattern, base=self.base, days=self.days, percent=figure(self.percent), year=self.year_days)


@dataclass(frozen=True, slots=True)
class Penalty:
    rule: PenaltyRule
    periods: tuple[Period, ...]
    amount: Decimal
    provisional: bool

    @property
    def is_capped(self) -> bool:
        """If so, `amount` is the ceiling, and less than the periods' sum."""
        return self.amount < sum(period.amount for period in self.periods)

    @property
    def days(self) -> int:
        """Days of delay; one on which two acts are both overdue counts once."""
        total, counted_through = 0, date.min
        for period in sorted(self.periods, key=lambda period: period.first):
            total += max((period.last - max(period.first - DAY, counted_through)).days, 0)
            counted_through = max(counted_through, period.last)
        return total


def penalty_rule(policy: Policy, rulebook: Rulebook, indemnity: Decimal | None = None) -> PenaltyRule:
    """Article 395 applies only where the contract has no penalty (its paragraph 4)."""
    if policy.terms and policy.terms.penalty:
        return PenaltyRule(policy.terms.penalty, CONTRACT)
    if rulebook.penalty:
        ceiling = _ceiling(rulebook.penalty.ceiling, policy, indemnity) if rulebook.penalty.ceiling else None
        return PenaltyRule(rulebook.penalty.percent_a_day, rulebook.penalty.clause, ceiling)
    return PenaltyRule(None, ARTICLE_395)


def _ceiling(ceiling: Ceiling, policy: Policy, indemnity: Decimal | None) -> Decimal | None:
    """None where it is a share of a figure that is not known."""
    base = {"indemnity": indemnity, "sum_insured": policy.effective_sum(), "premium": policy.premium}[ceiling.of]
    if ceiling.percent is None or base is None:
        return ceiling.amount
    return to_kopecks(percent_of(ceiling.percent, Fraction(base)))


def accrue(debts: Iterable[Debt], through: date, rule: PenaltyRule, key_rate: KeyRate) -> Penalty:
    accrued = [(debt, period) for debt in debts for period in _periods(debt, through, rule, key_rate)]
    periods = tuple(period for _, period in accrued)
    unsure = any(debt.provisional for debt, _ in accrued) or (
        rule.percent_a_day is None
        and any(period.percent is None or period.last > key_rate.confirmed_through for period in periods)
    )
    amount = sum((period.amount for period in periods), ZERO)
    return Penalty(rule, periods, amount if rule.ceiling is None else min(amount, rule.ceiling), unsure)


def _periods(debt: Debt, through: date, rule: PenaltyRule, key_rate: KeyRate) -> list[Period]:
    def terms_on(day: date) -> tuple[Decimal, Decimal | None, int | None]:
        # A payment lowers the base from the next day.
        base = debt.amount
        for paid, amount in debt.payments:
            base -= amount if paid < day else 0
        if any(free.starts <= day < free.ends for free in free_days):
            base = ZERO
        if rule.percent_a_day is not None:
            return base, rule.percent_a_day, None
        return base, key_rate.on(day), 366 if isleap(day.year) else 365

    first, stop, free_days = debt.due + DAY, through + DAY, (*debt.free_days, *rule.free_days)
    if first >= stop or (not free_days and all(paid < first for paid, _ in debt.payments) and terms_on(first)[0] <= 0):
        return []
    changes = {paid + DAY for paid, _ in debt.payments} | {day for free in free_days for day in free}
    new_years = set[date]()
    if rule.percent_a_day is None:
        changes.update(key_rate.changes[bisect_right(key_rate.changes, first) : bisect_right(key_rate.changes, stop)])
        # Even between two years of 365 days: each period is rounded apart.
        new_years = {date(year, 1, 1) for year in range(first.year + 1, through.year + 1)}
    changes = {day for day in changes if first < day < stop and terms_on(day) != terms_on(day - DAY)}
    starts = sorted({first, *changes, *new_years})
    periods = []
    for start, end in pairwise([*starts, stop]):
        base, percent, year_days = terms_on(start)
        if base > 0:
            (a, b), (c, d) = base.as_integer_ratio(), (percent or ZERO).as_integer_ratio()
            exact = Fraction(a * c * (end - start).days, b * d * 100 * (year_days or 1))
            periods.append(Period(start, end - DAY, base, percent, year_days, to_kopecks(exact)))
    return periods
