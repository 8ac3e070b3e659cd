"""What documents, the inspection and the assessment change."""

from collections.abc import Iterable

from claimclock.basics.dates import Moment
from claimclock.basics.numbers import ZERO
from claimclock.states import decision_term, steps
from claimclock.states.effects.base import on
from claimclock.states.effects.deferrals import defer_for_rejected_document
from claimclock.states.facts import Facts, Request, ReserveMark, Settled
from claimclock.states.journal import Entry


def _settle_documents(facts: Facts, names: Iterable[str], at: Moment, *, waived: bool) -> None:
    settled, was_lacking, was_awaited = Settled(at, waived), bool(facts.lacking()), bool(facts.awaited)
    for name in names:
        if name in facts.asked_again:
            del facts.outstanding[name]
            facts.asked_again.remove(name)
        elif facts.outstanding.pop(name, None) or name not in facts.settled or (facts.settled[name].waived > waived):
            facts.settled[name] = settled
            facts.first_settled.setdefault(name, settled)
        if not waived:
            facts.held[name], facts.documents_since_act = True, bool(facts.acts)
            if name in facts.awaited:
                decision_term.count_afresh(facts)
        facts.awaited.discard(name)
        for request in facts.requests:
            if name in request.waiting:
                request.waiting.remove(name)
                request.received_any |= not waived
                request.done = None if request.waiting else at
    if was_lacking and not facts.lacking():
        facts.complete = at.or_later(facts.complete)
    if was_awaited and not facts.awaited:
        decision_term.documents_are_in(facts, at)
    if all(facts.held.get(name, True) for name in facts.outstanding):
        for deferral in facts.open_deferrals(at.day):
            if deferral.by_rejection:
                deferral.resumed, deferral.outcome = at, "lifted" if waived else "answered"


def _ask_for(facts: Facts, names: Iterable[str], at: Moment) -> None:
    facts.requests.append(Request(at, set(names)))
    for name in names:
        if name in facts.outstanding:
            continue
        facts.outstanding[name] = at
        if facts.held.get(name):
            facts.asked_again.add(name)
        elif name not in facts.held or not defer_for_rejected_document(facts, name, at):
            facts.awaited.add(name)
            decision_term.stop(facts, at)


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
    if step.document in facts.asked_again:
        del facts.outstanding[step.document]
        facts.asked_again.remove(step.document)
    facts.held[step.document] = False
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
    decision_term.set_start(facts)


@on(steps.RecordCover)
def _record_cover(facts: Facts, step: steps.RecordCover, _at: Moment, _entry: Entry) -> None:
    facts.cover.append(step)


@on(steps.AssessLoss)
def _assess(facts: Facts, step: steps.AssessLoss, at: Moment, _entry: Entry) -> None:
    facts.loss, facts.assessed = step, at
    if not facts.is_rejected():
        signed, unsettled = (facts.signed(), facts.unsettled()) if facts.acts else (ZERO, ZERO)
        facts.reserve_marks.append(ReserveMark(at, step, step, signed, unsettled))
