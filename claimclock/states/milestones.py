"""Dates worth knowing, which nobody has to meet."""

from typing import Literal, NamedTuple

from claimclock.basics.dates import DAY, Moment
from claimclock.law import terms
from claimclock.law.statutes import CitedTerm, statutes
from claimclock.law.terms import Term
from claimclock.states.deadlines import deadlines_named
from claimclock.states.facts import Facts


class Milestone(NamedTuple):
    name: Literal["scene", "limitation"]
    at: Moment
    term: Term
    clause: str
    provisional: bool
    earliest: bool = False  # It has yet to start, and can only come later than this.


def milestones(facts: Facts) -> list[Milestone]:
    """The first day on which the claimant may clear the scene, and the last day to sue."""

    def milestone(name: Literal["scene", "limitation"], rule: CitedTerm, start: Moment, days_on: int) -> Milestone:
        end = terms.due(rule.term, start, facts.calendar, facts.zone, lenient=False)
        at = end if end.time else Moment(end.day + DAY * days_on)
        return Milestone(name, at, rule.term, rule.clause, not facts.calendar.is_published(at.day.year))

    scene = [milestone("scene", facts.rulebook.scene, facts.notified, 1)] if facts.rulebook.scene else []
    terms_to_pay = (
        each for name in ("payout", "repair") for each in deadlines_named(facts, name, Moment(facts.last_step))
    )
    last_day = max((each.due for each in terms_to_pay if each.due), key=lambda due: due.day, default=None)
    start = facts.decision.made if facts.decision.refusal else last_day
    by_law = milestone("limitation", statutes().limitation, start or facts.discovered, 0)
    by_rules = milestone("limitation", facts.rulebook.limitation or statutes().limitation, facts.discovered, 0)
    # The rules may repeat the statute, but cannot shorten it (Civil Code 198).
    limitation = by_law if by_rules.at.before(by_law.at) else by_rules
    return [*scene, limitation._replace(earliest=start is None)]
