"""Guards on a correction, before the corrected journal is taken through the machine again."""

from collections.abc import Sequence

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text
from claimclock.states import steps
from claimclock.states.case import Opening, changes_between
from claimclock.states.guards.base import Attempt, Refusal, bad_field
from claimclock.states.guards.dates import within_the_claims_life
from claimclock.states.journal import Actor, Entry, Event, corrections, current_opening, voided

_ANEW = Text("Запишите нужный шаг заново.", "Record the right step anew.")


def cannot_correct(
    attempt: Attempt, entries: Sequence[Entry], events: Sequence[Event], step: steps.Correct
) -> Refusal | None:
    if step.index >= len(entries):
        return bad_field("index", Text("в журнале нет такой записи", "the journal has no such entry"))
    entry, earlier = entries[step.index], corrections(entries).get(step.index)
    is_void = earlier and not earlier.replacement and step.undoes is None
    if isinstance(entry.step, steps.Correct | steps.Amend) or is_void:
        cause = Text("это исправление или уже отменённая запись", "is a correction, or is already void")
        return bad_field("index", cause, remedy=_ANEW)
    if step.replacement is None:
        return _act_is_built_on(entry, events)
    if earlier and not earlier.replacement and entry.calculation and _has_moved_on(attempt, entries, entry):
        cause = Text("с тех пор подписаны другие акты", "other acts have been signed since")
        return bad_field("index", cause, remedy=_ANEW)
    return _cannot_replace(attempt, entry, step.replacement) or _evades_approval(attempt, events, step)


def _has_moved_on(attempt: Attempt, entries: Sequence[Entry], act: Entry) -> bool:
    """A voided act can come back only while its figures still hold."""
    later = any(each.calculation for each in entries[act.index + 1 :])
    return later or not act.calculation or act.calculation.other_claims.used != attempt.others.used


def as_undoing(registered: Opening, entries: Sequence[Entry], step: steps.Correct) -> steps.Step:
    """To void an amendment or a correction that awaits review is to record its opposite."""
    if step.replacement or step.index >= len(entries) or step.index in voided(entries):
        return step
    target, rest = entries[step.index], [entry for entry in entries if entry.index != step.index]
    if target.review and isinstance(target.step, steps.Amend):
        changes = changes_between(*(current_opening(registered, each).as_json() for each in (entries, rest)))
        if changes:
            return steps.Amend(at=step.at, reason=step.reason, undoes=step.index, **changes)
    if (
        target.review
        and isinstance(target.step, steps.Correct)
        and corrections(entries)[target.step.index] is target.step
    ):
        earlier = corrections(rest).get(target.step.index)
        restored = earlier.replacement if earlier else entries[target.step.index].step
        return step.model_copy(update={"index": target.step.index, "replacement": restored, "undoes": step.index})
    return step


def cannot_undo(entries: Sequence[Entry], actor: Actor | None, step: steps.Correct | steps.Amend) -> Refusal | None:
    if step.undoes is None:
        return None
    if step.undoes >= len(entries) or type(entries[step.undoes].step) is not type(step):
        return bad_field("undoes", Text("в журнале нет такого исправления", "the journal has no such correction"))
    if actor and not actor.may_approve:
        reason = Text("Исправление отменяет руководитель.", "Only a supervisor takes a correction back.")
        return Refusal("no_authority", reason, Text("Обратитесь к руководителю.", "Ask a supervisor."))
    return None


def _act_is_built_on(entry: Entry, events: Sequence[Event]) -> Refusal | None:
    if entry.calculation and any(each.entry.calculation and each.entry.index > entry.index for each in events):
        cause = Text("на этом акте основан более поздний", "a later act builds on this one")
        return bad_field("index", cause, remedy=Text("Сначала отмените его.", "Void that one first."))
    return None


def _cannot_replace(attempt: Attempt, entry: Entry, replacement: steps.Step) -> Refusal | None:
    if isinstance(replacement, steps.Confirm):
        return bad_field(
            "replacement", Text("подтверждение можно только отменить", "a confirmation can only be voided")
        )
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
