"""Counts every deadline, whoever sets it: the rulebook, the contract, an agreement, a statute or a court."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Literal

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text
from claimclock.law import terms
from claimclock.law.duties import Duty, Party
from claimclock.law.terms import Pause, Term, Unit
from claimclock.states.duty_terms import Rule, TimedDuty, timed_duties
from claimclock.states.facts import Facts
from claimclock.states.judging import can_be_judged, has_gaps
from claimclock.states.occasions import THE_CLAIM, Occasion, moment_of
from claimclock.states.records import FROM_THE_DOCUMENTS, Act, Decision

RECOVERY_LIMITATION = "recovery_limitation"
_OPENING = ("notice", "application", "inventory", "inspection")


class Status(StrEnum):
    RUNNING = "running"
    PAUSED = "paused"
    MET = "met"
    LATE = "late"
    OVERDUE = "overdue"
    VOID = "void"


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
    occasion: Occasion = THE_CLAIM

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
    return _judged(facts, _counted(facts, timed_duties(facts).values(), now))


def breaches_of(facts: Facts, now: Moment) -> list[Deadline]:
    """The insurer's missed deadlines, whether or not the duty has since been done."""
    counted = _counted(facts, [each for each in timed_duties(facts).values() if each.binds_insurer], now)
    return _judged(facts, [each for each in counted if each.missed and each.binds_insurer])


def deadlines_named(facts: Facts, name: str, now: Moment) -> list[Deadline]:
    """One for each occasion on which the duty has a term that has started, and can be judged."""
    return _judged(facts, every_deadline_named(facts, name, now))


def every_deadline_named(facts: Facts, name: str, now: Moment) -> list[Deadline]:
    """Also those that rest on a stand-in date."""
    timed = timed_duties(facts).get(name)
    return _counted(facts, [timed], now) if timed else []


def _judged(facts: Facts, counted: list[Deadline]) -> list[Deadline]:
    return [each for each in counted if can_be_judged(facts, each)] if counted and has_gaps(facts) else counted


def _counted(facts: Facts, duties: Iterable[TimedDuty], now: Moment) -> list[Deadline]:
    return [
        deadline
        for timed in duties
        for occasion in timed.occasions(facts, now)
        if (deadline := _governing(facts, timed, occasion, now))
    ]


def not_judged(facts: Facts, now: Moment) -> list[str]:
    """The insurer's duties of which a register has left too little to say whether they were met."""
    names = []
    for name, timed in timed_duties(facts).items() if has_gaps(facts) else ():
        if not timed.binds_insurer:
            continue
        counted = _counted(facts, [timed], now)
        from_the_documents = name == "decision" or (name == "payout" and facts.has_one_term())
        has_no_start = from_the_documents and facts.documents_are_undated()
        if (has_no_start and not counted) or not all(can_be_judged(facts, each) for each in counted):
            names.append(name)
    return names


def _governing(facts: Facts, timed: TimedDuty, occasion: Occasion, now: Moment) -> Deadline | None:
    """Of the terms that have started, the one that ends first."""
    duty = timed.duty
    done, void = _earliest(facts, occasion, duty.ends), _earliest(facts, occasion, duty.lapses)
    done, void = (None, void) if void and (not done or void.before(done)) else (done, None)
    counting = _Counting(facts, timed.name, duty, occasion, now, done, void)
    if occasion.due:
        return counting.set_by_a_court(occasion.due)
    rules = timed.rules(facts, occasion, done or void)
    if len(rules) == 1 and not timed.laws:
        return counting.by(rules[0])
    rivals = [each for rule in rules if (each := counting.by(rule))]
    for law in timed.laws:
        counted = map(counting.by, timed.statutory_rules(facts, law, occasion, done or void))
        rivals += [each for each in counted if each and law.in_force <= each.start.day <= law.through]
    return min(rivals, key=lambda each: (each.due is None, (each.due or now).end(facts.zone)), default=None)


def _earliest(facts: Facts, occasion: Occasion, names: tuple[str, ...]) -> Moment | None:
    first = None
    for name in names:
        if (at := moment_of(facts, occasion, name)) and (not first or at.before(first)):
            first = at
    return first


@dataclass(slots=True)
class _Counting:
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
        return self._deadline(rule, start, due, status, pauses, missed)

    def _deadline(
        self,
        rule: Rule,
        start: Moment,
        due: Moment | None,
        status: Status,
        pauses: tuple[Pause, ...] = (),
        missed: bool = False,
    ) -> Deadline:
        occasion, duty = self.occasion, self.duty
        party = occasion.party or duty.party
        deadline = Deadline(self.name, occasion.number, party, rule, start, due, status, self.done, pauses, missed)
        deadline.duty, deadline.occasion = duty, occasion
        return deadline


def rule_for(facts: Facts, name: str, done: Moment | None = None) -> Rule | None:
    """The duty's term under the rulebook, the contract or an agreement; of several limits, the first."""
    return next(iter(TimedDuty(facts, name).rules(facts, THE_CLAIM, done)), None)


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
