"""What documents, the inspection and the assessment change."""

from collections.abc import Iterable

from claimclock.basics.dates import Moment
from claimclock.basics.numbers import ZERO
from claimclock.states import steps
from claimclock.states.deadlines import decision_deadline
from claimclock.states.effects.base import on
from claimclock.states.facts import Facts, Request, ReserveMark, Settled
from claimclock.states.journal import Entry


def start_decision_if_ready(facts: Facts) -> None:
    decision = facts.decision
    if decision.start or decision.made or decision.dropped or facts.outstanding or not facts.complete:
        return
    start = facts.complete.or_later(decision.opened)
    rule = facts.rulebook.deadline("decision", facts.report.peril)
    inspection = facts.rulebook.inspection
    exempt = inspection is not None and facts.report.peril in inspection.except_perils
    if rule and rule.start == "complete_and_inspection" and not exempt:
        if not facts.inspected:
            return
        start = start.or_later(facts.inspected.at)
    decision.start, decision.stopped = start, None


def _settle_documents(facts: Facts, names: Iterable[str], at: Moment, *, waived: bool) -> None:
    settled, was_waiting = Settled(at, waived), bool(facts.outstanding)
    for name in names:
        if facts.outstanding.pop(name, None) or name not in facts.settled or (facts.settled[name].waived > waived):
            facts.settled[name] = settled
            facts.first_settled.setdefault(name, settled)
        for request in facts.requests:
            if name in request.waiting:
                request.waiting.remove(name)
                request.received_any |= not waived
                request.done = None if request.waiting else at
    if was_waiting and not facts.outstanding:
        facts.complete = at.or_later(facts.complete)
        start_decision_if_ready(facts)


def _ask_for(facts: Facts, names: Iterable[str], at: Moment) -> None:
    facts.requests.append(Request(at, set(names)))
    for name in names:
        facts.outstanding.setdefault(name, at)
    decision = facts.decision
    if decision.start and not decision.made:
        running = decision_deadline(facts, decision, at)
        if running and not running.missed:
            decision.start, decision.stopped = None, at
            facts.restarts += 1


def named_documents(facts: Facts, names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(facts.outstanding) if names == (steps.ALL,) else names


@on(steps.ReceiveApplication)
def _receive_application(facts: Facts, _step: steps.Step, at: Moment, _entry: Entry) -> None:
    _settle_documents(facts, ["application"], at, waived=False)


@on(steps.ReceiveDocuments, steps.WaiveDocuments)
def _receive_or_waive(facts: Facts, step: steps.ReceiveDocuments | steps.WaiveDocuments, at: Moment, _: Entry) -> None:
    _settle_documents(facts, named_documents(facts, step.documents), at, waived=isinstance(step, steps.WaiveDocuments))


@on(steps.RequestDocuments)
def _request(facts: Facts, step: steps.RequestDocuments, at: Moment, _entry: Entry) -> None:
    _ask_for(facts, named_documents(facts, step.documents), at)


@on(steps.RejectDocument)
def _reject(facts: Facts, step: steps.RejectDocument, at: Moment, _entry: Entry) -> None:
    _ask_for(facts, [step.document], at)


@on(steps.SettleWithoutDocuments)
def _settle_without_documents(facts: Facts, _step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.without_documents = True
    _settle_documents(facts, from_authorities(facts), at, waived=True)


def from_authorities(facts: Facts) -> list[str]:
    known = facts.rulebook.documents
    return [name for name in facts.outstanding if name in known and known[name].from_authority]


@on(steps.ScheduleInspection)
def _schedule(facts: Facts, step: steps.ScheduleInspection, _at: Moment, _entry: Entry) -> None:
    facts.planned_inspection = step


@on(steps.RecordInspection, steps.WaiveInspection)
def _inspect(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.inspected = facts.inspected or Settled(at, isinstance(step, steps.WaiveInspection))
    facts.planned_inspection = None
    start_decision_if_ready(facts)


@on(steps.RecordCover)
def _record_cover(facts: Facts, step: steps.RecordCover, _at: Moment, _entry: Entry) -> None:
    facts.cover.append(step)


@on(steps.AssessLoss)
def _assess(facts: Facts, step: steps.AssessLoss, at: Moment, _entry: Entry) -> None:
    facts.loss, facts.assessed = step, at
    if not facts.is_rejected():
        signed, unsettled = (facts.signed(), facts.unsettled()) if facts.acts else (ZERO, ZERO)
        facts.reserve_marks.append(ReserveMark(at, step, step, signed, unsettled))
