"""What each step changes. Nothing here refuses: a stored journal replays whatever the guards now say."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.money.currency import payable_rate
from claimclock.states import steps
from claimclock.states.deadlines import decision_deadline
from claimclock.states.facts import (
    Act,
    Decision,
    Deferral,
    Duty,
    Facts,
    Found,
    Payment,
    Proposal,
    Recovery,
    Request,
    ReserveMark,
    Settled,
    State,
)
from claimclock.states.journal import Entry, Event

S = TypeVar("S", bound=steps.Step)
Effect = Callable[[Facts, S, Moment, Entry], None]
_EFFECTS: dict[type[steps.Step], Effect[Any]] = {}
# These move no claim forward, so they do not end a stall.
_IDLE = (steps.Assign, steps.SetReserve)


def apply(facts: Facts, event: Event) -> State:
    entry, step, at = event
    if facts.deferrals:
        note_expired_deferral(facts, at)
    kind, day = type(step), at.day
    _EFFECTS[kind](facts, step, at, entry)
    if day > facts.last_step and kind not in _IDLE:
        facts.last_step = day
    state, (stage, since) = facts.state(day), facts.stages[-1]
    if state is not stage:
        facts.stages.append((state, day if day > since else since))
    return state


def note_expired_deferral(facts: Facts, at: Moment) -> None:
    """A capped deferral ends with no step, so the stage after it is written when time has passed it."""
    if facts.deferrals and (state := facts.state(at.day)) is not facts.stages[-1][0]:
        ended = [each.ends for each in facts.deferrals if each.ends and each.ends <= at.day]
        facts.stages.append((state, max(ended, default=at.day)))


def _on(*kinds: type[steps.Step]) -> Callable[[Effect[S]], Effect[S]]:
    def register(effect: Effect[S]) -> Effect[S]:
        _EFFECTS.update(dict.fromkeys(kinds, effect))
        return effect

    return register


def _start_decision_if_ready(facts: Facts) -> None:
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
        _start_decision_if_ready(facts)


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


@_on(steps.ReceiveApplication)
def _receive_application(facts: Facts, _step: steps.Step, at: Moment, _entry: Entry) -> None:
    _settle_documents(facts, ["application"], at, waived=False)


@_on(steps.ReceiveDocuments, steps.WaiveDocuments)
def _receive_or_waive(facts: Facts, step: steps.ReceiveDocuments | steps.WaiveDocuments, at: Moment, _: Entry) -> None:
    _settle_documents(facts, named_documents(facts, step.documents), at, waived=isinstance(step, steps.WaiveDocuments))


@_on(steps.RequestDocuments)
def _request(facts: Facts, step: steps.RequestDocuments, at: Moment, _entry: Entry) -> None:
    _ask_for(facts, named_documents(facts, step.documents), at)


@_on(steps.RejectDocument)
def _reject(facts: Facts, step: steps.RejectDocument, at: Moment, _entry: Entry) -> None:
    _ask_for(facts, [step.document], at)


@_on(steps.SettleWithoutDocuments)
def _settle_without_documents(facts: Facts, _step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.without_documents = True
    _settle_documents(facts, from_authorities(facts), at, waived=True)


def from_authorities(facts: Facts) -> list[str]:
    known = facts.rulebook.documents
    return [name for name in facts.outstanding if name in known and known[name].from_authority]


@_on(steps.ScheduleInspection)
def _schedule(facts: Facts, step: steps.ScheduleInspection, _at: Moment, _entry: Entry) -> None:
    facts.planned_inspection = step


@_on(steps.RecordInspection, steps.WaiveInspection)
def _inspect(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.inspected = facts.inspected or Settled(at, isinstance(step, steps.WaiveInspection))
    facts.planned_inspection = None
    _start_decision_if_ready(facts)


@_on(steps.RecordCover)
def _record_cover(facts: Facts, step: steps.RecordCover, _at: Moment, _entry: Entry) -> None:
    facts.cover.append(step)


@_on(steps.AssessLoss)
def _assess(facts: Facts, step: steps.AssessLoss, at: Moment, _entry: Entry) -> None:
    facts.loss, facts.assessed = step, at
    if not facts.is_rejected():
        signed, unsettled = (facts.signed(), facts.unsettled()) if facts.acts else (ZERO, ZERO)
        facts.reserve_marks.append(ReserveMark(at, step, step, signed, unsettled))


@_on(steps.Defer)
def _defer(facts: Facts, step: steps.Defer, at: Moment, _entry: Entry) -> None:
    ground, ends_by = facts.rulebook.deferrals[step.ground], None
    if ground.days_in_all is not None:
        ends_by = at.day + DAY * (ground.days_in_all - facts.capped_days_used(at.day))
    facts.deferrals.append(Deferral(step, ground, at, ends_by))


def deferrals_ended_by(facts: Facts, step: steps.Resume, at: Moment) -> list[Deferral]:
    """The open deferrals that a `resume` may mean."""
    candidates = [each for each in facts.resumable(at.day) if step.ground in (None, each.step.ground)]
    if step.outcome == "lifted":
        return candidates
    awaits = "answer" if step.outcome == "answered" else "case"
    return [each for each in candidates if each.ground.awaits == awaits] or candidates


@_on(steps.Resume)
def _resume(facts: Facts, step: steps.Resume, at: Moment, _entry: Entry) -> None:
    for deferral in deferrals_ended_by(facts, step, at)[:1]:
        deferral.resumed, deferral.outcome = at, step.outcome


def _end_without_payment(facts: Facts, step: steps.Step, at: Moment) -> None:
    for deferral in facts.open_deferrals(at.day):
        deferral.resumed, deferral.outcome = at, "lifted"
    facts.reserve_marks.append(ReserveMark(at, step, ZERO))


@_on(steps.AgreeTerm)
def _agree(facts: Facts, step: steps.AgreeTerm, at: Moment, _entry: Entry) -> None:
    facts.agreements.append((at, step))
    facts.agreed[step.deadline] = step.term


@_on(steps.SignAct, steps.Refuse)
def _propose_or_decide(facts: Facts, step: steps.SignAct | steps.Refuse, at: Moment, entry: Entry) -> None:
    proposal = Proposal(step, at, entry.by, entry.calculation)
    if step.for_approval:
        facts.proposal = proposal
    else:
        _decide(facts, proposal, at, approval=None)


@_on(steps.Approve, steps.Decline)
def _answer_proposal(facts: Facts, step: steps.Step, at: Moment, entry: Entry) -> None:
    proposal, facts.proposal = facts.proposal, None
    if proposal and isinstance(step, steps.Approve):
        _decide(facts, proposal, at, approval=entry)


def _decide(facts: Facts, proposal: Proposal, at: Moment, approval: Entry | None) -> None:
    step, decision = proposal.step, facts.decision
    decision.made = decision.made or at
    if isinstance(step, steps.Refuse):
        decision.refusal = step
        _end_without_payment(facts, step, at)
    elif calculation := approval.calculation if approval else proposal.calculation:
        dues = {payee.role: payee.amount for payee in calculation.payees} if step.form == "money" else {}
        approver = approval.by if approval else None
        facts.acts.append(Act(at, step.form, calculation, facts.loss, proposal.by, approver, dues, calculation.rate))
        facts.reserve_marks.append(ReserveMark(at, step, facts.unsettled()))


@_on(steps.NotifyRefusal, steps.SendRefusal)
def _tell_of_refusal(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    decision = facts.decision
    decision.told = decision.told or at
    if isinstance(step, steps.SendRefusal):
        decision.sent = decision.sent or at


def _decide_again(facts: Facts, step: steps.Step, at: Moment) -> None:
    facts.decision.revoked = at
    facts.decisions.append(Decision(at))
    facts.reserve_marks.append(ReserveMark(at, step, facts.loss or facts.report.estimate or ZERO))
    _start_decision_if_ready(facts)


@_on(steps.RevokeRefusal)
def _revoke_refusal(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    _decide_again(facts, step, at)


@_on(steps.RevalueAct)
def _revalue(facts: Facts, step: steps.RevalueAct, at: Moment, _entry: Entry) -> None:
    rule = facts.rulebook.settlement.currency
    for act in facts.open_acts():
        if rule and act.rate:
            rate, before = payable_rate(step.exchange_rate, at.day, facts.policy, rule)[0], act.outstanding
            change = Fraction(rate) / Fraction(act.rate)
            act.dues, act.rate = {role: to_kopecks(Fraction(due) * change) for role, due in act.dues.items()}, rate
            _reduce(act, at, before - act.outstanding)
    facts.reserve_marks.append(ReserveMark(at, step, facts.unsettled()))


def _reduce(act: Act, at: Moment, amount: Decimal) -> None:
    act.reductions.append((at.day, amount))
    if not act.outstanding:
        act.cleared = at


@_on(steps.RecordPayment)
def _pay(facts: Facts, step: steps.RecordPayment, at: Moment, _entry: Entry) -> None:
    left = step.amount
    # The lender first, and for each payee the oldest act first.
    dues = [(act, role) for act in facts.acts for role in act.dues]
    for act, role in sorted(dues, key=lambda due: due[1] != "lender") if dues[1:] else dues:
        if step.payee in (None, role) and (part := min(left, act.dues[role])) > 0:
            act.dues[role] -= part
            left -= part
            facts.payments.append(Payment(at, role, part, step.reference))
            _reduce(act, at, part)
    facts.reserve_marks.append(ReserveMark(at, step, facts.unsettled()))


@_on(steps.RecordRepair)
def _repair(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    for act in [act for act in facts.open_acts() if act.in_kind][:1]:
        act.cleared = at
    facts.reserve_marks.append(ReserveMark(at, step, facts.unsettled()))


@_on(steps.PayPenalty)
def _pay_penalty(facts: Facts, step: steps.PayPenalty, _at: Moment, _entry: Entry) -> None:
    facts.penalty_paid += step.amount or ZERO


@_on(steps.WaivePenalty)
def _waive_penalty(facts: Facts, step: steps.WaivePenalty, _at: Moment, _entry: Entry) -> None:
    facts.penalty_waived += step.amount or ZERO


@_on(steps.SetReserve)
def _set_reserve(facts: Facts, step: steps.SetReserve, at: Moment, _entry: Entry) -> None:
    facts.reserve_marks.append(ReserveMark(at, step, step.amount))


@_on(steps.ReceiveComplaint)
def _complain(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.complaints.append(Duty(step, at))
    facts.closed = None


@_on(steps.DemandExpert)
def _demand_expert(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.expert_demands.append(Duty(step, at))


@_on(steps.AnswerComplaint, steps.AppointExpert)
def _answer_oldest(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    duties = facts.complaints if isinstance(step, steps.AnswerComplaint) else facts.expert_demands
    for duty in [duty for duty in duties if not duty.done][:1]:
        duty.done = at


def recovery_named(facts: Facts, liable: str | None) -> Recovery | None:
    if liable is None:
        return next(iter(facts.recoveries.values())) if len(facts.recoveries) == 1 else None
    return facts.recoveries.get(liable.casefold())


@_on(steps.NameLiable)
def _name_liable(facts: Facts, step: steps.NameLiable, _at: Moment, _entry: Entry) -> None:
    facts.recoveries.setdefault(step.liable.casefold(), Recovery(step.liable))


@_on(steps.DemandRecovery, steps.RecordRecovery, steps.EndRecovery)
def _recover(
    facts: Facts, step: steps.DemandRecovery | steps.RecordRecovery | steps.EndRecovery, at: Moment, _entry: Entry
) -> None:
    if not (recovery := recovery_named(facts, step.liable)):
        return
    if isinstance(step, steps.EndRecovery):
        recovery.outcome, recovery.ended = step.outcome, recovery.ended or at
    elif isinstance(step, steps.DemandRecovery):
        recovery.demanded += step.amount
        if recovery.outcome != "sued":
            recovery.outcome = recovery.ended = None
    else:
        recovery.recovered += step.amount
        if recovery.recovered >= (recovery.demanded or facts.paid() - facts.to_be_returned()):
            recovery.outcome, recovery.ended = "recovered", recovery.ended or at


@_on(steps.RecordPropertyFound)
def _find_property(facts: Facts, step: steps.RecordPropertyFound, at: Moment, _entry: Entry) -> None:
    owed = max((step.amount or ZERO) - step.repair_costs, ZERO)
    facts.found.append(Found(at, owed, done=None if owed else at))
    facts.closed = None


@_on(steps.DemandReturn)
def _demand_return(facts: Facts, _step: steps.Step, at: Moment, _entry: Entry) -> None:
    for found in facts.found:
        if not found.done:
            found.demanded = found.demanded or at


@_on(steps.RecordReturn)
def _return_payment(facts: Facts, step: steps.RecordReturn, at: Moment, _entry: Entry) -> None:
    left = step.amount
    for found in facts.found:
        if (part := min(left, found.owed - found.returned)) > 0:
            found.returned += part
            left -= part
            found.done = at if found.returned == found.owed else None


@_on(steps.Withdraw)
def _withdraw(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.decision.dropped, facts.proposal = at, None
    _end_without_payment(facts, step, at)


@_on(steps.Close)
def _close(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.closed = at
    facts.reserve_marks.append(ReserveMark(at, step, ZERO))


@_on(steps.Reopen)
def _reopen(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.closed, facts.reopened = None, at
    if facts.decision.dropped:
        _decide_again(facts, step, at)


@_on(steps.Assign)
def _assign(facts: Facts, step: steps.Assign, _at: Moment, _entry: Entry) -> None:
    facts.handler = step.handler


@_on(steps.Note)
def _note(facts: Facts, _step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.last_note = max(facts.last_note, at.day)
