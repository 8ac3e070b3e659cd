"""Guards on a step's own date."""

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text
from claimclock.states.facts import Facts
from claimclock.states.refusals import Refusal
from claimclock.states.step import STEPS, Step

CHECK_THE_DATE = Text("Проверьте дату.", "Check the date.")


def within_the_claims_life(facts: Facts, at: Moment, now: Moment, step: Step | None = None) -> Refusal | None:
    if facts.notified.day < at.day < now.day:
        return None
    if now.before(at):
        reason = Text("{at} ещё не наступило.", "{at} is in the future.", at=at.value)
        return Refusal(
            "in_the_future",
            reason,
            Text("Внесите запись, когда это произойдёт.", "Record it once it has happened."),
            field="at",
        )
    if step and step.may_precede_the_notice:
        reason = Text(
            "{at} — раньше самого события ({event}).",
            "{at} is before the event ({event}).",
            at=at.value,
            event=facts.occurred.value,
        )
        return Refusal("before_event", reason, CHECK_THE_DATE, field="at") if at.before(facts.occurred) else None
    if at.before(facts.notified):
        reason = Text(
            "{at} — раньше сообщения о событии ({notice}).",
            "{at} is before the claim's notice ({notice}).",
            at=at.value,
            notice=facts.notified.value,
        )
        return Refusal("before_notice", reason, CHECK_THE_DATE, field="at")
    return None


def after_what_it_depends_on(facts: Facts, step: Step, at: Moment) -> Refusal | None:
    # Whatever a step depends on is no later than the claim's last step.
    if at.day > facts.last_step or (at.day == facts.last_step and not at.time):
        return None
    for name, moment in step.comes_after(facts):
        if moment and at.before(moment):
            reason = Text(
                "{at} — раньше действия «{step}» ({then}), от которого это действие зависит.",
                "{at} is before a step that this one depends on: {step} ({then}).",
                at=at.value,
                step=STEPS[name].title,
                then=moment.value,
            )
            return Refusal("before_dependency", reason, CHECK_THE_DATE, field="at")
    return None
