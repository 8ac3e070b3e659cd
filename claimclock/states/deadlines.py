"""Which deadlines a claim has at a moment, and how each one stands."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Literal, NamedTuple

from claimclock.basics.dates import DAY, Moment
from claimclock.law import terms
from claimclock.law.statutes import CONTRACT, CitedTerm, statutes
from claimclock.law.terms import Pause, Term
from claimclock.rulebooks.schema import STARTS, DeadlineName, Start
from claimclock.states.facts import Act, Decision, Duty, Facts, Settled

if TYPE_CHECKING:
    from claimclock.states.steps import ReceiveComplaint

Party = Literal["claimant", "insurer"]
Source = Literal["rulebook", "contract", "agreement", "statute"]
RECOVERY_LIMITATION = "recovery_limitation"
_CLAIMANT_DUTIES = {"notice", "application", "inventory", "documents", "payment_return"}
_PAUSED_WITH = {"decision": "decision", "payout": "payout", "repair": "payout"}


class Status(StrEnum):
    RUNNING = "running"
    PAUSED = "paused"
    MET = "met"
    LATE = "late"
    OVERDUE = "overdue"
    VOID = "void"


class Rule(NamedTuple):
    term: Term
    start: Start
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

    @property
    def key(self) -> str:
        return f"{self.name}:{self.number}"

    @property
    def is_open(self) -> bool:
        return self.status in (Status.RUNNING, Status.PAUSED, Status.OVERDUE)

    @property
    def is_ticking(self) -> bool:
        return self.status in (Status.RUNNING, Status.OVERDUE)

    @property
    def binds_insurer(self) -> bool:
        """Owed to the claimant, unlike the insurer's own time to sue."""
        return self.party == "insurer" and self.name != RECOVERY_LIMITATION


def rule_for(facts: Facts, name: DeadlineName, done: Moment | None = None) -> Rule | None:
    """An agreed term beats the contract's, which beats the rulebook's. It never reaches a duty already `done`."""
    printed = facts.rulebook.deadline(name, facts.report.peril)
    start, clause = (printed.start, printed.clause) if printed else (STARTS[name][0], CONTRACT)
    for at, agreement in reversed(facts.agreements):
        if agreement.deadline == name and not (done and done.before(at)):
            return Rule(agreement.term, start, facts.rulebook.agreed_terms, "agreement")
    if facts.policy.terms and (own := getattr(facts.policy.terms, name)):
        return Rule(own, start, clause, "contract")
    return Rule(printed.term, start, clause, "rulebook") if printed and printed.term else None


def count(
    facts: Facts,
    name: str,
    rule: Rule,
    start: Moment,
    now: Moment,
    *,
    done: Moment | None = None,
    void: Moment | None = None,
    number: int = 1,
    party: Party | None = None,
    pauses: tuple[Pause, ...] = (),
) -> Deadline:
    party = party or ("claimant" if name in _CLAIMANT_DUTIES else "insurer")
    ended, holds = done or void, []
    if facts.deferrals and name in _PAUSED_WITH:
        deferred = facts.past_pauses(now.day, _PAUSED_WITH[name])
        pauses += tuple(pause for pause in deferred if not ended or pause.starts <= ended.day)
        holds = [] if ended else facts.open_deferrals(now.day, _PAUSED_WITH[name])
    due = terms.due(rule.term, start, facts.calendar, facts.zone, pauses, lenient=party == "claimant")
    if holds and any(hold.at.day <= due.day for hold in holds):
        return Deadline(name, number, party, rule, start, None, Status.PAUSED, pauses=pauses, held_by="deferral")
    missed = due.before(ended or now)
    if done:
        status = Status.LATE if missed else Status.MET
    else:
        status = Status.VOID if void else Status.OVERDUE if missed else Status.RUNNING
    published = facts.calendar.published_years
    sure = (due.day.year in published and start.day.year in published) or rule.term.unit is terms.Unit.HOURS
    return Deadline(name, number, party, rule, start, due, status, done, pauses, missed, not sure)


def all_deadlines(facts: Facts, now: Moment) -> list[Deadline]:
    return [*_claimants_opening(facts, now), *from_the_inspection_on(facts, now)]


def from_the_inspection_on(facts: Facts, now: Moment) -> list[Deadline]:
    """Every deadline of the insurer's is among these."""
    found = list(filter(None, [inspection_deadline(facts, now)]))
    if facts.requests:
        found += request_deadlines(facts, now)
    for number, decision in enumerate(facts.decisions, 1):
        if deadline := decision_deadline(facts, decision, now, number):
            found.append(deadline)
        if decision.refusal and decision.made:
            found += _refusal_deadlines(facts, decision, decision.made, deadline, now, number)
    for number, act in enumerate(facts.acts, 1):
        if deadline := act_deadline(facts, act, now, number):
            found.append(deadline)
    if facts.complaints or facts.expert_demands or facts.found or facts.recoveries:
        found += _later_deadlines(facts, now)
    return found


def opening_deadlines(facts: Facts, now: Moment) -> Iterator[Deadline]:
    yield from _claimants_opening(facts, now)
    yield from filter(None, [inspection_deadline(facts, now)])


def _starts(facts: Facts) -> dict[str, Moment]:
    return {"event": facts.occurred, "discovery": facts.discovered, "notice": facts.notified}


def _claimants_opening(facts: Facts, now: Moment) -> Iterator[Deadline]:
    starts, over = _starts(facts), facts.decision.made or facts.decision.dropped
    if rule := rule_for(facts, "notice", facts.notified):
        yield count(facts, "notice", rule, starts[rule.start], now, done=facts.notified)
    name: DeadlineName
    for name in ("application", "inventory"):
        done, void = _done_or_void(facts.first_settled.get(name), over)
        if rule := rule_for(facts, name, done or void):
            yield count(facts, name, rule, starts[rule.start], now, done=done, void=void)


def inspection_deadline(facts: Facts, now: Moment) -> Deadline | None:
    held, over = facts.inspected.at if facts.inspected else None, facts.decision.made or facts.decision.dropped
    if rule := rule_for(facts, "inspection", held or over):
        done, void = _done_or_void(Settled(held, waived=False) if held else None, over)
        return count(facts, "inspection", rule, _starts(facts)[rule.start], now, done=done, void=void)
    return None


def _done_or_void(settled: Settled | None, over: Moment | None) -> tuple[Moment | None, Moment | None]:
    """A duty stops being owed when it is waived, or when the claim is decided without it."""
    if not settled or (over and over.before(settled.at)):
        return None, over
    return (None, settled.at) if settled.waived else (settled.at, None)


def request_deadlines(facts: Facts, now: Moment) -> Iterator[Deadline]:
    for number, request in enumerate(facts.requests, 1):
        if rule := rule_for(facts, "documents", request.done):
            settled = Settled(request.done, not request.received_any) if request.done else None
            done, void = _done_or_void(settled, facts.decision.made or facts.decision.dropped)
            yield count(facts, "documents", rule, request.at, now, done=done, void=void, number=number)


def decision_deadline(facts: Facts, decision: Decision, now: Moment, number: int = 1) -> Deadline | None:
    if not (decision.start or decision.stopped) or not (rule := rule_for(facts, "decision", decision.made)):
        return None
    if start := decision.start:
        done, void, pauses = decision.made, decision.dropped, decision.pauses
        if not decision.has_started((done or void or now).day):
            return None
        return count(facts, "decision", rule, start, now, done=done, void=void, number=number, pauses=pauses)
    status = Status.MET if decision.made else Status.VOID if decision.dropped else Status.PAUSED
    stopped = decision.stopped or now
    return Deadline("decision", number, "insurer", rule, stopped, None, status, decision.made, held_by="request")


def _refusal_deadlines(
    facts: Facts, decision: Decision, refused: Moment, term: Deadline | None, now: Moment, number: int
) -> Iterator[Deadline]:
    duties: tuple[tuple[DeadlineName, Moment | None], ...] = (
        ("refusal_notice", decision.told),
        ("refusal_letter", decision.sent),
    )
    for name, done in duties:
        if not (rule := rule_for(facts, name, done)):
            continue
        start, printed = refused, facts.rulebook.deadline(name, facts.report.peril)
        if rule.start == "decision_due" and term and term.due:
            start = term.due
        elif rule.start == "decision_due":
            instead = printed.otherwise if printed and rule.source == "rulebook" else None
            rule = rule._replace(start="refusal", term=instead or rule.term)
        deadline = count(facts, name, rule, start, now, done=done, void=decision.revoked, number=number)
        deadline.provisional |= rule.start == "decision_due" and term is not None and term.provisional
        yield deadline


def act_deadline(facts: Facts, act: Act, now: Moment, number: int = 1) -> Deadline | None:
    name: DeadlineName = "repair" if act.in_kind else "payout"
    rule = rule_for(facts, name, act.cleared)
    return count(facts, name, rule, act.at, now, done=act.cleared, number=number) if rule else None


def _later_deadlines(facts: Facts, now: Moment) -> Iterator[Deadline]:
    for number, complaint in enumerate(facts.complaints, 1):
        rules = filter(None, [rule_for(facts, "complaint_reply", complaint.done), _statutory_reply(facts, complaint)])
        rivals = [
            count(facts, "complaint_reply", rule, complaint.at, now, done=complaint.done, number=number)
            for rule in rules
        ]
        if rivals:
            yield min(rivals, key=lambda each: (each.due or now).end(facts.zone))
    for number, demand in enumerate(facts.expert_demands, 1):
        if rule := rule_for(facts, "expert", demand.done):
            asks_claimant = demand.step.by == "insurer"
            party: Party = "claimant" if asks_claimant else "insurer"
            void = facts.closed
            yield count(facts, "expert", rule, demand.at, now, done=demand.done, void=void, number=number, party=party)
    for number, found in enumerate(facts.found, 1):
        rule = rule_for(facts, "payment_return", found.done)
        if rule and found.owed and (start := found.demanded if rule.start == "demand" else found.at):
            yield count(facts, "payment_return", rule, start, now, done=found.done, number=number)
    limitation = statutes().recovery_limitation
    rule = Rule(limitation.term, "event", limitation.clause, "statute")
    for number, recovery in enumerate(facts.recoveries.values(), 1):
        done, void = (None, recovery.ended) if recovery.outcome == "written_off" else (recovery.ended, None)
        yield count(facts, RECOVERY_LIMITATION, rule, facts.occurred, now, done=done, void=void, number=number)


def _statutory_reply(facts: Facts, complaint: "Duty[ReceiveComplaint]") -> Rule | None:
    step, law = complaint.step, statutes().complaint
    if facts.policy.holder.kind != "person":
        return None
    # With no day of the breach given, the shorter term is the safe one.
    recent = (complaint.at.day - (step.breach_on or complaint.at.day)).days <= law.standard_form_within_days
    return Rule(
        law.standard_form_term if step.standard_form and recent else law.term, "complaint", law.clause, "statute"
    )


def by_name(deadlines: list[Deadline]) -> dict[str, Deadline]:
    """Of deadlines that repeat, the earliest still open, else the latest."""
    chosen: dict[str, Deadline] = {}
    for deadline in deadlines:
        held = chosen.get(deadline.name)
        sooner = deadline.is_open and held and held.due and deadline.due and deadline.due.before(held.due)
        if not held or not held.is_open or sooner:
            chosen[deadline.name] = deadline
    return chosen


class Milestone(NamedTuple):
    """A date worth knowing, which nobody has to meet."""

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
    payouts = [
        deadline.due
        for act in facts.acts
        if (deadline := act_deadline(facts, act, act.cleared or Moment(facts.last_step)))
    ]
    start = facts.decision.made if facts.decision.refusal else next(filter(None, reversed(payouts)), None)
    by_law = milestone("limitation", statutes().limitation, start or facts.discovered, 0)
    by_rules = milestone("limitation", facts.rulebook.limitation or statutes().limitation, facts.discovered, 0)
    # The rules may repeat the statute, but cannot shorten it (Civil Code 198).
    limitation = by_law if by_rules.at.before(by_law.at) else by_rules
    return [*scene, limitation._replace(earliest=start is None)]
