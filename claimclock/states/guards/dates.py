"""Guards on a step's own date."""

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text
from claimclock.states import steps
from claimclock.states.facts import Facts
from claimclock.states.guards.base import Refusal

CHECK_THE_DATE = Text("Проверьте дату.", "Check the date.")


def within_the_claims_life(facts: Facts, at: Moment, now: Moment) -> Refusal | None:
    if facts.notified.day < at.day < now.day:
        return None
    if now.before(at):
        reason = Text("{at} ещё не наступило.", "{at} is in the future.", at=at.value)
        return Refusal(
            "in_the_future",
            reason,
            Text("Запишите шаг, когда он состоится.", "Record it once it has happened."),
            field="at",
        )
    if at.before(facts.notified):
        reason = Text(
            "{at} — раньше сообщения о событии ({notice}).",
            "{at} is before the claim's notice ({notice}).",
            at=at.value,
            notice=facts.notified.value,
        )
        return Refusal("before_notice", reason, CHECK_THE_DATE, field="at")
    return None


def after_what_it_depends_on(facts: Facts, step: steps.Step, at: Moment) -> Refusal | None:
    # Whatever a step depends on is no later than the claim's last step.
    if at.day > facts.last_step or (at.day == facts.last_step and not at.time):
        return None
    for kind, moment in _prerequisites(facts, step):
        if moment and at.before(moment):
            reason = Text(
                "{at} — раньше шага «{step}» ({then}), от которого этот шаг зависит.",
                "{at} is before a step that this one depends on: {step} ({then}).",
                at=at.value,
                step=kind.title,
                then=moment.value,
            )
            return Refusal("before_dependency", reason, CHECK_THE_DATE, field="at")
    return None


def _prerequisites(facts: Facts, step: steps.Step) -> list[tuple[type[steps.Step], Moment | None]]:
    resumed = [(steps.Resume, each.resumed) for each in facts.deferrals if each.ground.pauses == "decision"]
    match step:
        case steps.SignAct():
            inspected = facts.inspected if facts.rulebook.needs_inspection(facts.report.peril) else None
            return [
                (steps.ReceiveDocuments, facts.complete),
                (steps.RecordInspection, inspected.at if inspected else None),
                (steps.AssessLoss, facts.assessed),
                *((steps.SignAct, act.at) for act in facts.acts),
                *resumed,
            ]
        case steps.Refuse():
            return [*resumed]
        case steps.Approve() | steps.Decline() if facts.proposal:
            return [(type(facts.proposal.step), facts.proposal.at)]
        case steps.Resume():
            started = [each.at for each in facts.deferrals if not each.resumed]
            return [(steps.Defer, moment) for moment in started[:1]]
        case steps.RecordPayment() | steps.RecordRepair() | steps.RevalueAct():
            return [(steps.SignAct, act.at) for act in facts.open_acts()[:1]]
        case steps.NotifyRefusal() | steps.SendRefusal() | steps.RevokeRefusal() if facts.decision.refusal:
            return [(steps.Refuse, facts.decision.made)]
        case steps.AnswerComplaint():
            waiting = [each.at for each in facts.complaints if not each.done]
            return [(steps.ReceiveComplaint, moment) for moment in waiting[:1]]
        case steps.ReceiveDocuments() | steps.WaiveDocuments():
            return [(steps.RequestDocuments, facts.outstanding.get(name)) for name in step.documents]
        case steps.Close():
            return [(steps.Reopen, facts.reopened), *((steps.RecordPayment, act.cleared) for act in facts.acts)]
    return []
