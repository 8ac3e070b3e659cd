"""Which duties have a term on a claim, and which of the rulebook, contract, agreement or statute sets it."""

from functools import cache
from typing import Literal, NamedTuple

from claimclock.basics.dates import Moment
from claimclock.law.duties import Condition, Duty, TermRule
from claimclock.law.statutes import CONTRACT, StatutoryTerm, statutes
from claimclock.law.terms import Term
from claimclock.states.facts import Facts, fits
from claimclock.states.occasions import Occasion, moment_of, occasions_of
from claimclock.states.records import Act

Source = Literal["rulebook", "contract", "agreement", "statute", "award"]
_SET_BY_A_COURT = ("award", "hearing", "dispute_reply")


class Rule(NamedTuple):
    term: Term
    start: str
    clause: str
    source: Source


class TimedDuty:
    """A duty with the terms that are written for it. It is counted anew before each step, so they are found once."""

    def __init__(self, facts: Facts, name: str) -> None:
        self.name, self.duty = name, facts.rulebook.duties[name]
        self.binds_insurer = self.duty.party == "insurer" and self.duty.binds
        self.printed = facts.rulebook.deadline(name, facts.report.peril)
        self.contractual = facts.policy.terms.of(name) if facts.policy.terms else None
        self.laws = _statutory(name, facts.law.turned_on)
        self.occasions = occasions_of(name, self.duty)
        self._invariable: list[Rule] | None = None

    def rules(self, facts: Facts, occasion: Occasion, ended: Moment | None) -> list[Rule]:
        """An agreed term beats the contract's, which beats the rulebook's. It never reaches a duty that had `ended`."""
        duty, printed = self.duty, self.printed
        if self._invariable is not None:
            return self._invariable
        rules = _limits(facts, printed, duty, occasion, ended, "rulebook") if printed else []
        start, clause = (printed.start or duty.start, printed.clause) if printed else (duty.start, CONTRACT)
        start, clause = (rules[0].start, rules[0].clause) if rules else (start, clause)
        for at, agreement in reversed(facts.agreements):
            if agreement.deadline == self.name and not (ended and ended.before(at)):
                return [Rule(agreement.term, start, facts.rulebook.agreed_terms, "agreement")]
        if self.contractual:
            rules = [Rule(self.contractual, start, clause, "contract")]
        if self.name not in facts.agreed and not (printed and printed.variants):
            self._invariable = rules
        return rules

    def statutory_rules(self, facts: Facts, law: StatutoryTerm, occasion: Occasion, ended: Moment | None) -> list[Rule]:
        return _limits(facts, law, self.duty, occasion, ended, "statute") if _covers(facts, law, occasion) else []


def timed_duties(facts: Facts) -> dict[str, TimedDuty]:
    """Those that may have a term, in the rulebook's order."""
    if facts.cancelled:
        return {}
    if facts.timed_duties is None:
        # A claim with no terms of its own shares them with all others of its peril.
        memo = {} if facts.policy.terms or facts.agreed else facts.rulebook.memo
        if (kind := ("duties", facts.report.peril, facts.law.turned_on)) not in memo:
            memo[kind] = {
                name: TimedDuty(facts, name) for name in facts.rulebook.duties if _may_have_a_term(facts, name)
            }
        facts.timed_duties = memo[kind]
    return facts.timed_duties


def _may_have_a_term(facts: Facts, name: str) -> bool:
    if name in facts.rulebook.deadlines or name in facts.agreed or name in _SET_BY_A_COURT:
        return True
    return bool(_statutory(name, facts.law.turned_on) or (facts.policy.terms and facts.policy.terms.of(name)))


def _limits(
    facts: Facts, written: TermRule, duty: Duty, occasion: Occasion, ended: Moment | None, source: Source
) -> list[Rule]:
    term, start, limits, clause = written.term, written.start or duty.start, written.limits, written.clause
    for variant in written.variants:
        if _holds(facts, variant.when, occasion, ended):
            start = variant.start or written.start or (limits[0].start if limits else None) or start
            limits = variant.limits or (() if variant.term else limits)
            term, clause = variant.term or term, variant.clause or clause
            break
    if limits:
        return [Rule(limit.term, limit.start or start, limit.clause or clause, source) for limit in limits]
    return [Rule(term, start, clause, source)] if term else []


def _holds(facts: Facts, when: Condition, occasion: Occasion, ended: Moment | None) -> bool:
    """What happens once a duty is over does not change its term."""
    if not fits(when, facts.report.peril, facts.policy.holder.kind):
        return False
    loss = occasion.about.loss if isinstance(occasion.about, Act) else facts.loss
    if when.total_loss is not None and when.total_loss != facts.is_total_loss(loss):
        return False
    times = [moment_of(facts, occasion, name) for name in when.happened]
    return all(at and not (ended and ended.before(at)) for at in times)


@cache
def _statutory(name: str, turned_on: frozenset[str]) -> tuple[StatutoryTerm, ...]:
    return tuple(law for law in statutes().deadlines if law.duty == name and law.switch in (None, *turned_on))


def _covers(facts: Facts, law: StatutoryTerm, occasion: Occasion) -> bool:
    is_consumers = facts.policy.has_a_consumer()
    if law.covers in ("money_claims", "other_complaints"):
        return (law.covers == "money_claims") == bool(is_consumers and occasion.about.about_money)
    return is_consumers or law.covers == "everyone"
