"""Counts every deadline, whoever sets it: the rulebook, the contract, an agreement, a statute or a court."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any, Literal, NamedTuple

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text
from claimclock.law import terms
from claimclock.law.duties import Condition, Duty, Party, TermRule
from claimclock.law.statutes import CONTRACT, StatutoryTerm, statutes
from claimclock.law.terms import Pause, Term, Unit
from claimclock.states.facts import Facts, fits
from claimclock.states.judging import can_be_judged, has_gaps
from claimclock.states.occasions import Occasion, moment_of, occasions
from claimclock.states.records import FROM_THE_DOCUMENTS, Act, Decision

Source = Literal["rulebook", "contract", "agreement", "statute", "award"]
RECOVERY_LIMITATION = "recovery_limitation"
_OPENING = ("notice", "application", "inventory", "inspection")
_SET_BY_A_COURT = ("award", "hearing", "dispute_reply")
_THE_CLAIM = Occasion(1, {})


class Status(StrEnum):
    RUNNING = "running"
    PAUSED = "paused"
    MET = "met"
    LATE = "late"
    OVERDUE = "overdue"
    VOID = "void"


class Rule(NamedTuple):
    term: Term
    start: str
    clause: str
    source: Source


@dataclass(slots=True)
class Deadline:
    """`number` tells repeats of one name apart. `missed` stays true on a void deadline that had passed."""

    name: str
    number: int
    party: Party
    rule: Rule
    start: Moment
    due: Moment | None
    status: Status
    done: Moment | None = None
    pauses: tuple[Pause, ...] = ()
    missed: bool = False
    provisional: bool = False
    held_by: Literal["deferral", "request"] | None = None
    duty: Duty | None = None
    occasion: Occasion = _THE_CLAIM

    @property
    def key(self) -> str:
        run = self.occasion.run
        return f"{self.name}:{self.number}" if run == 1 else f"{self.name}:{self.number}.{run}"

    @property
    def title(self) -> Text:
        return self.duty.title if self.duty else Text(self.name, self.name)

    @property
    def about(self) -> Any:
        """The act, request or other record for which it is owed, if there is one."""
        return self.occasion.about

    @property
    def is_open(self) -> bool:
        return self.status in (Status.RUNNING, Status.PAUSED, Status.OVERDUE)

    @property
    def is_ticking(self) -> bool:
        return self.status in (Status.RUNNING, Status.OVERDUE)

    @property
    def binds_insurer(self) -> bool:
        """Owed to the claimant, unlike the insurer's own time to sue."""
        return self.party == "insurer" and (self.duty is None or self.duty.binds)


def all_deadlines(facts: Facts, now: Moment) -> list[Deadline]:
    return [deadline for name in facts.rulebook.duties for deadline in deadlines_named(facts, name, now)]


def breaches_of(facts: Facts, now: Moment) -> list[Deadline]:
    """The insurer's missed deadlines, whether or not the duty has since been done."""
    owed = (name for name, duty in facts.rulebook.duties.items() if duty.party == "insurer" and duty.binds)
    return [each for name in owed for each in deadlines_named(facts, name, now) if each.missed and each.binds_insurer]


def deadlines_named(facts: Facts, name: str, now: Moment) -> list[Deadline]:
    """One for each occasion on which the duty has a term that has started, and can be judged."""
    found = every_deadline_named(facts, name, now)
    return [each for each in found if can_be_judged(facts, each)] if has_gaps(facts) else found


def every_deadline_named(facts: Facts, name: str, now: Moment) -> list[Deadline]:
    """Also those that rest on a stand-in date."""
    found = []
    if _may_have_a_term(facts, name):
        duty = facts.rulebook.duties[name]
        for occasion in occasions(facts, name, duty, now):
            if deadline := _governing(facts, name, duty, occasion, now):
                found.append(deadline)
    return found


def not_judged(facts: Facts, now: Moment) -> list[str]:
    """The insurer's duties of which a register has left too little to say whether they were met."""
    names = []
    for name, duty in facts.rulebook.duties.items() if has_gaps(facts) else ():
        if duty.party != "insurer" or not duty.binds or not _may_have_a_term(facts, name):
            continue
        counted = every_deadline_named(facts, name, now)
        from_the_documents = name == "decision" or (name == "payout" and facts.has_one_term())
        has_no_start = from_the_documents and facts.documents_are_undated()
        if (has_no_start and not counted) or not all(can_be_judged(facts, each) for each in counted):
            names.append(name)
    return names


def _may_have_a_term(facts: Facts, name: str) -> bool:
    if facts.cancelled:
        return False
    if name in facts.rulebook.deadlines or name in facts.agreed or name in _SET_BY_A_COURT:
        return True
    return bool(_statutory(name, facts.law.turned_on) or (facts.policy.terms and facts.policy.terms.of(name)))


def _governing(facts: Facts, name: str, duty: Duty, occasion: Occasion, now: Moment) -> Deadline | None:
    """Of the terms that have started, the one that ends first."""
    done, void = _earliest(facts, occasion, duty.ends), _earliest(facts, occasion, duty.lapses)
    done, void = (None, void) if void and (not done or void.before(done)) else (done, None)
    counting = _Counting(facts, name, duty, occasion, now, done, void)
    if occasion.due:
        return counting.set_by_a_court(occasion.due)
    rivals = [each for rule in _rules(facts, name, occasion, done or void) if (each := counting.by(rule))]
    for law in _statutory(name, facts.law.turned_on):
        if _covers(facts, law, occasion):
            counted = map(counting.by, _limits(facts, law, duty, occasion, done or void, "statute"))
            rivals += [each for each in counted if each and law.in_force <= each.start.day <= law.through]
    if len(rivals) < 2:
        return rivals[0] if rivals else None
    return min(rivals, key=lambda each: (each.due is None, (each.due or now).end(facts.zone)))


def _earliest(facts: Facts, occasion: Occasion, names: tuple[str, ...]) -> Moment | None:
    first = None
    for name in names:
        if (at := moment_of(facts, occasion, name)) and (not first or at.before(first)):
            first = at
    return first


def _rules(facts: Facts, name: str, occasion: Occasion, ended: Moment | None) -> list[Rule]:
    """An agreed term beats the contract's, which beats the rulebook's. It never reaches a duty that had `ended`."""
    duty, printed = facts.rulebook.duties[name], facts.rulebook.deadline(name, facts.report.peril)
    rules = _limits(facts, printed, duty, occasion, ended, "rulebook") if printed else []
    start, clause = (printed.start or duty.start, printed.clause) if printed else (duty.start, CONTRACT)
    start, clause = (rules[0].start, rules[0].clause) if rules else (start, clause)
    for at, agreement in reversed(facts.agreements):
        if agreement.deadline == name and not (ended and ended.before(at)):
            return [Rule(agreement.term, start, facts.rulebook.agreed_terms, "agreement")]
    if facts.policy.terms and (own := facts.policy.terms.of(name)):
        return [Rule(own, start, clause, "contract")]
    return rules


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


class _Counting(NamedTuple):
    """One duty on one occasion, with when it was `done` or became `void`."""

    facts: Facts
    name: str
    duty: Duty
    occasion: Occasion
    now: Moment
    done: Moment | None
    void: Moment | None

    def by(self, rule: Rule) -> Deadline | None:
        facts, occasion, decision = self.facts, self.occasion, self.occasion.decision
        pauses: tuple[Pause, ...] = ()
        provisional = False
        if rule.start in occasion.moments or not (decision or rule.start == "decision_due"):
            start = moment_of(facts, occasion, rule.start)
        elif rule.start == "decision_due":
            term = deciding_term(facts, decision or facts.decision, self.now)
            start, provisional = term.due if term else None, bool(term and term.provisional)
        elif decision and rule.start in FROM_THE_DOCUMENTS:
            if decision.stopped and self.duty.per != "refusal":
                return self._stopped(rule, decision.stopped)
            start, pauses = decision.start_from(rule.start, self.now.day), decision.pauses
        else:
            start = moment_of(facts, occasion, rule.start)
            # A decision that is made anew has its term anew.
            start = start.or_later(decision.opened) if start and decision and decision.is_anew else start
        if not start and self.duty.per == "refusal":
            rule, start, pauses = self._from_the_refusal(rule), occasion.moments["refusal"], ()
        if not start:
            return None
        deadline = self._count(rule, start, pauses)
        deadline.provisional |= provisional
        return deadline

    def set_by_a_court(self, due: Moment) -> Deadline | None:
        if not (start := self.occasion.moments[self.duty.start]):
            return None
        rule = Rule(Term((due.day - start.day).days, Unit.DAYS), self.duty.start, self.duty.start, "award")
        return self._standing(rule, start, due, ())

    def _from_the_refusal(self, rule: Rule) -> Rule:
        """A refusal made before its letter's term could start still has to be sent."""
        printed = self.facts.rulebook.deadline(self.name, self.facts.report.peril)
        instead = printed.otherwise if printed and rule.source == "rulebook" else None
        return rule._replace(start="refusal", term=instead or rule.term)

    def _stopped(self, rule: Rule, at: Moment) -> Deadline:
        deadline = self._deadline(
            rule, at, None, Status.MET if self.done else Status.VOID if self.void else Status.PAUSED
        )
        deadline.held_by = "request"
        return deadline

    def _count(self, rule: Rule, start: Moment, pauses: tuple[Pause, ...]) -> Deadline:
        facts, ended, holds = self.facts, self.done or self.void, []
        if facts.deferrals:
            deferred = facts.past_pauses(self.now.day, self.name)
            pauses += tuple(pause for pause in deferred if not ended or pause.starts <= ended.day)
            holds = [] if ended else facts.open_deferrals(self.now.day, self.name)
        is_claimants = (self.occasion.party or self.duty.party) == "claimant"
        due = terms.due(rule.term, start, facts.calendar, facts.zone, pauses, lenient=is_claimants)
        if holds and any(hold.at.day <= due.day for hold in holds):
            deadline = self._deadline(rule, start, None, Status.PAUSED, pauses)
            deadline.held_by = "deferral"
            return deadline
        deadline, published = self._standing(rule, start, due, pauses), facts.calendar.published_years
        is_sure = (due.day.year in published and start.day.year in published) or rule.term.unit is Unit.HOURS
        deadline.provisional = not is_sure
        return deadline

    def _standing(self, rule: Rule, start: Moment, due: Moment, pauses: tuple[Pause, ...]) -> Deadline:
        missed = due.before(self.done or self.void or self.now)
        if self.done:
            status = Status.LATE if missed else Status.MET
        else:
            status = Status.VOID if self.void else Status.OVERDUE if missed else Status.RUNNING
        deadline = self._deadline(rule, start, due, status, pauses)
        deadline.missed = missed
        return deadline

    def _deadline(
        self, rule: Rule, start: Moment, due: Moment | None, status: Status, pauses: tuple[Pause, ...] = ()
    ) -> Deadline:
        occasion, party = self.occasion, self.occasion.party or self.duty.party
        return Deadline(
            self.name,
            occasion.number,
            party,
            rule,
            start,
            due,
            status,
            self.done,
            pauses,
            duty=self.duty,
            occasion=occasion,
        )


def rule_for(facts: Facts, name: str, done: Moment | None = None) -> Rule | None:
    """The duty's term under the rulebook, the contract or an agreement; of several limits, the first."""
    return next(iter(_rules(facts, name, _THE_CLAIM, done)), None)


def from_the_inspection_on(facts: Facts, now: Moment) -> list[Deadline]:
    """Every deadline of the insurer's is among these."""
    names = (name for name, duty in facts.rulebook.duties.items() if duty.party == "insurer" or name not in _OPENING)
    return [deadline for name in names for deadline in deadlines_named(facts, name, now)]


def opening_deadlines(facts: Facts, now: Moment) -> Iterator[Deadline]:
    return (deadline for name in _OPENING for deadline in deadlines_named(facts, name, now))


def request_deadlines(facts: Facts, now: Moment) -> Iterator[Deadline]:
    return iter(deadlines_named(facts, "documents", now))


def decision_deadline(facts: Facts, decision: Decision, now: Moment, number: int = 1) -> Deadline | None:
    return next((each for each in deadlines_named(facts, "decision", now) if each.about is decision), None)


def one_term(facts: Facts, decision: Decision, now: Moment) -> Deadline | None:
    """The one term to pay or refuse, under rules that have it."""
    payouts = deadlines_named(facts, "payout", now) if facts.has_one_term() else ()
    return next(
        (each for each in payouts if each.occasion.decision is decision and each.rule.start != "decision_due"), None
    )


def deciding_term(facts: Facts, decision: Decision, now: Moment) -> Deadline | None:
    """The term within which the claim is to be decided."""
    if "decision" in facts.rulebook.deadlines:
        return decision_deadline(facts, decision, now)
    return one_term(facts, decision, now)


def act_deadline(facts: Facts, act: Act, now: Moment, number: int = 1) -> Deadline | None:
    name = "award" if act.award else "repair" if act.in_kind else "payout"
    return next((each for each in deadlines_named(facts, name, now) if each.about is act), None)


def by_name(deadlines: list[Deadline]) -> dict[str, Deadline]:
    """Of deadlines that repeat, the earliest still open, else the latest."""
    chosen: dict[str, Deadline] = {}
    for deadline in deadlines:
        held = chosen.get(deadline.name)
        sooner = deadline.is_open and held and held.due and deadline.due and deadline.due.before(held.due)
        if not held or not held.is_open or sooner:
            chosen[deadline.name] = deadline
    return chosen
