"""What a correction means, and the guards on it before the corrected journal is taken through the machine again."""

from collections.abc import Sequence

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text
from claimclock.states.dates import within_the_claims_life
from claimclock.states.facts import Facts
from claimclock.states.history import corrections, current_opening, voided
from claimclock.states.journal import Actor, Entry, Event
from claimclock.states.opening import Opening, changes_between
from claimclock.states.refusals import ASK_A_SUPERVISOR, Attempt, Refusal, bad_field, by_a_supervisor
from claimclock.states.step import Step
from claimclock.states.steps import ALL, AssessLoss, Cancel, ChangeEdition, RecordAdvance, RecordAward, Refuse, SignAct
from claimclock.states.steps.corrections import Amend, Confirm, Correct

_ANEW = Text("Внесите нужную запись заново.", "Record the right step anew.")


def as_undoing(registered: Opening, entries: Sequence[Entry], step: Correct) -> Step:
    """To void an amendment or a correction that awaits review is to record its opposite."""
    if step.replacement or step.index >= len(entries) or step.index in voided(entries):
        return step
    target, rest = entries[step.index], [entry for entry in entries if entry.index != step.index]
    if target.review and isinstance(target.step, Amend):
        opening = Opening(policy=registered.policy, claim=registered.claim)
        changes = changes_between(*(current_opening(opening, each).as_json() for each in (entries, rest)))
        if changes:
            return Amend(at=step.at, reason=step.reason, undoes=step.index, **changes)
    if target.review and isinstance(target.step, Correct) and corrections(entries)[target.step.index] is target.step:
        earlier = corrections(rest).get(target.step.index)
        restored = earlier.replacement if earlier else entries[target.step.index].step
        return step.model_copy(update={"index": target.step.index, "replacement": restored, "undoes": step.index})
    return step


def with_its_replacement_spelled_out(facts: Facts, entries: Sequence[Entry], step: Correct) -> Correct:
    if not step.replacement or step.index >= len(entries):
        return step
    return step.model_copy(update={"replacement": _as_replacement(facts, step.replacement, entries[step.index].step)})


def _as_replacement(facts: Facts, replacement: Step, original: Step) -> Step:
    """What a replacement leaves unsaid, or says as "all", is as in the original."""
    kept: dict[str, object] = {"at": Moment.of(replacement.at or original.at or facts.notified.day, facts.zone).value}
    if type(replacement) is type(original):
        for name, value in replacement:
            if name == "for_approval" or (name, value) in (("documents", (ALL,)), ("amount", None), ("replaces", None)):
                kept[name] = getattr(original, name)
        if isinstance(replacement, AssessLoss):
            kept.pop("amount", None)
    return replacement.model_copy(update=kept)


def cannot_undo(entries: Sequence[Entry], actor: Actor | None, step: Correct | Amend) -> Refusal | None:
    if step.undoes is None:
        return None
    if step.undoes >= len(entries) or type(entries[step.undoes].step) is not type(step):
        return bad_field("undoes", Text("в журнале нет такого исправления", "the journal has no such correction"))
    if actor and not actor.may_approve:
        reason = Text("Исправление отменяет руководитель.", "Only a supervisor takes a correction back.")
        return Refusal("no_authority", reason, ASK_A_SUPERVISOR)
    return None


def cannot_correct(
    attempt: Attempt, entries: Sequence[Entry], events: Sequence[Event], step: Correct
) -> Refusal | None:
    if step.index >= len(entries):
        return bad_field("index", Text("в журнале нет такой записи", "the journal has no such entry"))
    entry, earlier = entries[step.index], corrections(entries).get(step.index)
    is_void = earlier and not earlier.replacement and step.undoes is None
    if isinstance(entry.step, Correct | Amend) or is_void:
        cause = Text("это исправление или уже отменённая запись", "is a correction, or is already void")
        return bad_field("index", cause, remedy=_ANEW)
    if isinstance(entry.step, ChangeEdition):
        cause = Text("смену редакции не отменяют", "is a change of edition, which is not voided")
        return bad_field("index", cause, remedy=Text("Перейдите на нужную редакцию.", "Move to the right edition."))
    if isinstance(entry.step, Cancel) and (refusal := by_a_supervisor(attempt)):
        return refusal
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


def _act_is_built_on(entry: Entry, events: Sequence[Event]) -> Refusal | None:
    if entry.calculation and any(each.entry.calculation and each.entry.index > entry.index for each in events):
        cause = Text("на этом акте основан более поздний", "a later act builds on this one")
        return bad_field("index", cause, remedy=Text("Сначала отмените его.", "Void that one first."))
    return None


def _cannot_replace(attempt: Attempt, entry: Entry, replacement: Step) -> Refusal | None:
    if isinstance(replacement, Confirm):
        return bad_field(
            "replacement", Text("подтверждение можно только отменить", "a confirmation can only be voided")
        )
    if replacement.step != entry.step.step or getattr(replacement, "form", 0) != getattr(entry.step, "form", 0):
        cause = Text("нужна запись того же вида", "must be the same kind of step")
        return bad_field("replacement", cause, remedy=Text("Или отмените запись. {a}", "Or void it. {a}", a=_ANEW))
    if _needs_authority_anew(entry.step, replacement):
        cause = Text("эту сумму нельзя так исправить", "cannot change that sum")
        return bad_field("replacement", cause, remedy=Text("Отмените запись. {a}", "Void it. {a}", a=_ANEW))
    facts, present = attempt.facts, attempt.at
    return within_the_claims_life(facts, Moment.of(replacement.at or present.day, facts.zone), present, replacement)


def _needs_authority_anew(original: Step, replacement: Step) -> bool:
    """A corrected step is taken again with nobody's limit, and an award keeps the figures that it was given."""
    if isinstance(original, RecordAward) and isinstance(replacement, RecordAward):
        return original.sums() != replacement.sums()
    if isinstance(original, RecordAdvance) and isinstance(replacement, RecordAdvance):
        return replacement.amount > original.amount
    return False


def _evades_approval(attempt: Attempt, events: Sequence[Event], step: Correct) -> Refusal | None:
    """Where refusals need approval, a proposed one may be reworded; one in force, only by someone who approves."""
    actor = attempt.actor
    if not actor or actor.may_approve or not actor.refusals_need_approval:
        return None
    proposals = [each.entry.index for each in events if isinstance(each.step, Refuse | SignAct)]
    if not isinstance(step.replacement, Refuse) or (attempt.facts.proposal and proposals[-1] == step.index):
        return None
    reason = Text("Принятый отказ исправляет руководитель.", "Only a supervisor corrects a refusal once it is made.")
    return Refusal("no_authority", reason, ASK_A_SUPERVISOR)
