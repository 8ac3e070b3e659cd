"""A claim as dated movements that a report can add up over any period."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from claimclock.basics.dates import DAY
from claimclock.basics.numbers import to_kopecks
from claimclock.money.penalty import Penalty
from claimclock.states import steps
from claimclock.states.assessment import Assessment
from claimclock.states.claim import Claim
from claimclock.states.deadlines import Status
from claimclock.states.facts import Facts
from claimclock.states.records import Act
from claimclock.states.state import State

NOBODY = ""


class Kind(StrEnum):
    REPORTED = "reported"
    REFUSED = "refused"
    REFUSED_SUM = "refused_sum"
    REVOKED = "revoked"
    WITHDRAWN = "withdrawn"
    # Its amount is the days that it took.
    SETTLED = "settled"
    ON_ACTS = "on_acts"
    ADVANCED = "advanced"
    ON_AWARDS = "on_awards"
    IN_KIND = "in_kind"
    BOUNCED = "bounced"
    RECOVERED = "recovered"
    RETURNED = "returned"
    RAISED = "raised"
    USED = "used"
    RELEASED = "released"
    # The reserve of a claim that changes hands: negative for who had it, positive for who gets it.
    HANDED_OVER = "handed_over"
    MET = "met"
    MISSED = "missed"
    LIFTED = "lifted"
    PENALTY_LIFTED = "penalty_lifted"
    PENALTY_PAID = "penalty_paid"
    PENALTY_WAIVED = "penalty_waived"
    AWARD_EXTRAS = "award_extras"


class Posting(NamedTuple):
    """`amount` is kopecks, days or a count."""

    kind: Kind
    day: date
    handler: str
    amount: int


class Accrual(NamedTuple):
    """A penalty as it grows: each period's first and last day, and its exact roubles a day."""

    periods: tuple[tuple[date, date, Fraction], ...]
    ceiling: Decimal | None
    follows_key_rate: bool

    @classmethod
    def of(cls, penalty: Penalty) -> "Accrual":
        periods = tuple(
            (each.first, each.last, Fraction(each.base) * Fraction(each.percent or 0) / (100 * (each.year_days or 1)))
            for each in penalty.periods
        )
        return cls(periods, penalty.rule.ceiling, penalty.rule.percent_a_day is None)

    def through(self, day: date) -> int:
        """In kopecks. Each period is rounded apart, as in the penalty's own calculation."""
        begun = ((daily, (min(last, day) - first).days + 1) for first, last, daily in self.periods if first <= day)
        total = sum(kopecks(to_kopecks(daily * days)) for daily, days in begun)
        return total if self.ceiling is None else min(total, kopecks(self.ceiling))


class Handlers:
    """Who had the claim at the end of each day."""

    def __init__(self, claim: Claim) -> None:
        assigned = {each.at.day: each.step.handler for each in claim.events if isinstance(each.step, steps.Assign)}
        self.changes = sorted({date.min: claim.facts.report.handler or NOBODY, **assigned}.items())

    def on(self, day: date) -> str:
        return next(handler for since, handler in reversed(self.changes) if since <= day)

    def spells(self, first: date, last: date) -> Iterator[tuple[date, date, str]]:
        for (since, handler), (until, _) in pairwise([*self.changes, (date.max, NOBODY)]):
            if since <= last and first < until:
                yield max(since, first), min(until - DAY, last), handler


def kopecks(amount: Decimal) -> int:
    return int(amount * 100)


def postings_of(assessment: Assessment) -> list[Posting]:
    """One for each kind, day and handler. Assessed at a later moment, it has what would follow if no step did."""
    claim, facts = assessment.claim, assessment.facts
    if facts.cancelled:
        return []
    handlers, moved = Handlers(claim), Counter[tuple[Kind, date]]()
    for kind, day, amount in (*_outcomes(facts), *_payments(facts), *_other_money(claim)):
        moved[kind, day] += amount
    found = Counter({(kind, day, handlers.on(day)): amount for (kind, day), amount in moved.items()})
    for kind, day, handler, amount in (*_reserve(assessment, handlers, moved), *_deadlines(assessment, handlers)):
        found[kind, day, handler] += amount
    return [Posting(*key, amount) for key, amount in found.items() if amount or key[0] is Kind.SETTLED]


def _outcomes(facts: Facts) -> Iterator[tuple[Kind, date, int]]:
    unknown = facts.report.unknown.keys()
    yield Kind.REPORTED, facts.notified.day, 1
    for decision in facts.decisions:
        if decision.refusal and decision.made:
            yield Kind.REFUSED, decision.made.day, 1
            if decision.revoked:
                yield Kind.REVOKED, decision.revoked.day, 1
        if decision.dropped and "outcome" not in unknown:
            yield Kind.WITHDRAWN, decision.dropped.day, 1
    if not unknown & {"notified_at", "record_payment", "refuse"} and (settled := settled_on(facts)):
        yield Kind.SETTLED, settled, max((settled - facts.notified.day).days, 0)


def settled_on(facts: Facts) -> date | None:
    """When the first indemnity granted was paid in full, or the refusal that stands was made."""
    if first := next((act for act in facts.grants if not act.award or act.award.indemnity), None):
        if first.cleared and first.award is None and (award := _taken_over_by(facts, first.cleared.day)):
            return award.cleared.day if award.cleared else None
        return first.cleared.day if first.cleared else None
    if facts.decision.refusal and facts.decision.made:
        return facts.decision.made.day
    return next((day for state, day in facts.stages if state is State.PAID), None)


def _taken_over_by(facts: Facts, day: date) -> Act | None:
    """An award clears the act whose debt it takes over, though nothing is paid yet."""
    return next((act for act in facts.awards if act.award and act.award.indemnity and act.at.day == day), None)


def _payments(facts: Facts) -> Iterator[tuple[Kind, date, int]]:
    for payment in facts.payments:
        yield Kind.ADVANCED if payment.is_advance else Kind.ON_ACTS, payment.at.day, kopecks(payment.amount)
    for award in facts.awards:
        for day, amount in award.reductions:
            if amount > 0:
                yield Kind.ON_ACTS, day, -kopecks(amount)
                yield Kind.ON_AWARDS, day, kopecks(amount)
        if award.award:
            yield Kind.AWARD_EXTRAS, award.at.day, kopecks(award.calculation.indemnity - award.award.indemnity)
    for act in facts.acts:
        if act.in_kind and act.cleared:
            yield Kind.IN_KIND, act.cleared.day, kopecks(act.calculation.indemnity)
    for bounce in facts.bounces:
        yield Kind.BOUNCED, bounce.at.day, kopecks(bounce.step.amount)


_BY_STEP = {
    "record_recovery": Kind.RECOVERED,
    "record_return": Kind.RETURNED,
    "pay_penalty": Kind.PENALTY_PAID,
    "waive_penalty": Kind.PENALTY_WAIVED,
}


def _other_money(claim: Claim) -> Iterator[tuple[Kind, date, int]]:
    for _, step, at in claim.events:
        if (kind := _BY_STEP.get(step.step)) and (amount := getattr(step, "amount", None)):
            yield kind, at.day, kopecks(amount)


def _reserve(assessment: Assessment, handlers: Handlers, moved: Counter[tuple[Kind, date]]) -> Iterator[Posting]:
    """A fall counts as used as far as that day's payments explain it, and as released beyond that."""
    raised, lowered, level, day = Counter[date](), Counter[date](), 0, date.min
    for mark in assessment.reserves:
        # A step entered after a reopening may be dated before the closing that it follows.
        day, change = max(day, mark.at.day), kopecks(mark.amount) - level
        (raised if change > 0 else lowered)[day] += abs(change)
        if change < 0 and moved[Kind.REFUSED, day] and not mark.amount:
            yield Posting(Kind.REFUSED_SUM, day, handlers.on(day), -change)
        level += change
    for day, amount in raised.items():
        yield Posting(Kind.RAISED, day, handlers.on(day), amount)
    for day, amount in lowered.items():
        used = min(amount, sum(moved[kind, day] for kind in (Kind.ON_ACTS, Kind.ON_AWARDS, Kind.IN_KIND)))
        yield Posting(Kind.USED, day, handlers.on(day), used)
        yield Posting(Kind.RELEASED, day, handlers.on(day), amount - used)
    for (_, gives), (since, gets) in pairwise(handlers.changes):
        held = sum(raised[day] - lowered[day] for day in {*raised, *lowered} if day < since)
        yield Posting(Kind.HANDED_OVER, since, gives, -held)
        yield Posting(Kind.HANDED_OVER, since, gets, held)


def _deadlines(assessment: Assessment, handlers: Handlers) -> Iterator[Posting]:
    """A breach falls on the first day of delay, and on whoever had the claim when it was due."""
    for deadline in assessment.deadlines:
        if not deadline.binds_insurer:
            continue
        if deadline.missed and deadline.due:
            day = min(deadline.due.day + DAY, deadline.done.day if deadline.done else date.max)
            yield Posting(Kind.MISSED, day, handlers.on(deadline.due.day), 1)
        elif deadline.status is Status.MET and deadline.done:
            yield Posting(Kind.MET, deadline.done.day, handlers.on(deadline.done.day), 1)
    seen = set[tuple[str, str]]()
    for reviewed in assessment.reviewed:
        recorded = reviewed.entry.recorded_at.astimezone(assessment.facts.zone).date()
        for lifted in reviewed.review.lifted:
            due = date.fromisoformat(lifted.due[:10])
            day, handler = min(due + DAY, recorded), handlers.on(due)
            yield Posting(Kind.LIFTED, day, handler, int((lifted.deadline, lifted.due) not in seen))
            yield Posting(Kind.PENALTY_LIFTED, day, handler, kopecks(lifted.penalty))
            seen.add((lifted.deadline, lifted.due))
