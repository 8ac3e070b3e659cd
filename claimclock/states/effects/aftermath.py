"""What complaints, experts, subrogation and the return of a payment change."""

from claimclock.basics.dates import Moment
from claimclock.basics.numbers import ZERO
from claimclock.states import steps
from claimclock.states.effects.base import on
from claimclock.states.facts import Duty, Facts, Found, Recovery
from claimclock.states.journal import Entry


@on(steps.ReceiveComplaint)
def _complain(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.complaints.append(Duty(step, at))
    facts.closed = None


@on(steps.DemandExpert)
def _demand_expert(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.expert_demands.append(Duty(step, at))


@on(steps.AnswerComplaint, steps.AppointExpert)
def _answer_oldest(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    duties = facts.complaints if isinstance(step, steps.AnswerComplaint) else facts.expert_demands
    for duty in [duty for duty in duties if not duty.done][:1]:
        duty.done = at


def recovery_named(facts: Facts, liable: str | None) -> Recovery | None:
    if liable is None:
        return next(iter(facts.recoveries.values())) if len(facts.recoveries) == 1 else None
    return facts.recoveries.get(liable.casefold())


@on(steps.NameLiable)
def _name_liable(facts: Facts, step: steps.NameLiable, _at: Moment, _entry: Entry) -> None:
    facts.recoveries.setdefault(step.liable.casefold(), Recovery(step.liable))


@on(steps.DemandRecovery, steps.RecordRecovery, steps.EndRecovery)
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


@on(steps.RecordPropertyFound)
def _find_property(facts: Facts, step: steps.RecordPropertyFound, at: Moment, _entry: Entry) -> None:
    owed = max((step.amount or ZERO) - step.repair_costs, ZERO)
    facts.found.append(Found(at, owed, done=None if owed else at))
    facts.closed = None


@on(steps.DemandReturn)
def _demand_return(facts: Facts, _step: steps.Step, at: Moment, _entry: Entry) -> None:
    for found in facts.found:
        if not found.done:
            found.demanded = found.demanded or at


@on(steps.RecordReturn)
def _return_payment(facts: Facts, step: steps.RecordReturn, at: Moment, _entry: Entry) -> None:
    left = step.amount
    for found in facts.found:
        if (part := min(left, found.owed - found.returned)) > 0:
            found.returned += part
            left -= part
            found.done = at if found.returned == found.owed else None
    if facts.acts:
        facts.acts[-1].refunded += left
