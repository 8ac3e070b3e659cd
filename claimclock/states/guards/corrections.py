"""Guards on a correction, before the corrected journal is taken through the machine again."""

from collections.abc import Sequence

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text
from claimclock.states import steps
from claimclock.states.guards.base import Attempt, Refusal, bad_field
from claimclock.states.guards.dates import within_the_claims_life
from claimclock.states.journal import Entry, Event, corrections

_ANEW = Text("Запишите нужный шаг заново.", "Record the right step anew.")


def cannot_correct(
    attempt: Attempt, entries: Sequence[Entry], events: Sequence[Event], step: steps.Correct
) -> Refusal | None:
    if step.index >= len(entries):
        return bad_field("index", Text("в журнале нет такой записи", "the journal has no such entry"))
    entry, earlier = entries[step.index], corrections(entries).get(step.index)
    if isinstance(entry.step, steps.Correct | steps.Amend) or (earlier and not earlier.replacement):
        cause = Text("это исправление или уже отменённая запись", "is a correction, or is already void")
        return bad_field("index", cause, remedy=_ANEW)
    if step.replacement is None:
        return _act_is_built_on(entry, events)
    return _cannot_replace(attempt, entry, step.replacement) or _evades_approval(attempt, events, step)


def _act_is_built_on(entry: Entry, events: Sequence[Event]) -> Refusal | None:
    if entry.calculation and any(each.entry.calculation and each.entry.index > entry.index for each in events):
        cause = Text("на этом акте основан более поздний", "a later act builds on this one")
        return bad_field("index", cause, remedy=Text("Сначала отмените его.", "Void that one first."))
    return None


def _cannot_replace(attempt: Attempt, entry: Entry, replacement: steps.Step) -> Refusal | None:
    if replacement.step != entry.step.step or getattr(replacement, "form", 0) != getattr(entry.step, "form", 0):
        cause = Text("нужен шаг того же вида", "must be the same kind of step")
        return bad_field("replacement", cause, remedy=Text("Или отмените запись. {a}", "Or void it. {a}", a=_ANEW))
    facts, present = attempt.facts, attempt.at
    return within_the_claims_life(facts, Moment.of(replacement.at or present.day, facts.zone), present)


def _evades_approval(attempt: Attempt, events: Sequence[Event], step: steps.Correct) -> Refusal | None:
    """Where refusals need approval, a proposed one may be reworded; one in force, only by someone who approves."""
    actor = attempt.actor
    if not actor or actor.may_approve or not actor.refusals_need_approval:
        return None
    proposals = [each.entry.index for each in events if isinstance(each.step, steps.Refuse | steps.SignAct)]
    if not isinstance(step.replacement, steps.Refuse) or (attempt.facts.proposal and proposals[-1] == step.index):
        return None
    reason = Text("Принятый отказ исправляет руководитель.", "Only a supervisor corrects a refusal once it is made.")
    return Refusal("no_authority", reason, Text("Обратитесь к руководителю.", "Ask a supervisor."))
