"""What has happened to a claim since a form was opened, and whether it bears on the form's step."""

from collections.abc import Callable
from typing import NamedTuple

from claimclock.basics.errors import Stale
from claimclock.states.journal import Entry
from claimclock.states.steps import ALL, Correct, Step
from claimclock.store.claims import Stored
from claimclock.web.pages.visit import Visit

# Steps that move no sum and no deadline. They bear only on another of their own kind.
ASIDES = {"note", "assign", "set_reserve", "confirm"}
# Two people may each add their own.
INDEPENDENT = {"note", "confirm"}
# What the policy's other claims have taken bears on these.
ON_THE_SUM_LEFT = {
    "assess_loss",
    "sign_act",
    "approve",
    "revalue_act",
    "settle_without_documents",
    "refuse",
    "correct",
    "record_advance",
}
_ON_DOCUMENTS = {"request_documents", "receive_documents", "waive_documents", "reject_document"}
_ON_THE_LOSS = {"schedule_inspection", "record_inspection", "waive_inspection", "assess_loss"}
MOST_TRIES = 3


class Changes(NamedTuple):
    """`entries` are all those since the form was opened, whether or not each one matters."""

    entries: list[int]
    sum_moved: bool


def changes_since(stored: Stored, version: str, name: str, step: Step | None = None) -> Changes | None:
    """None if nothing bears on the step `name`. A form that names no version is taken as it comes."""
    if version in ("", stored.version) or name == "note":
        return None
    seen, entries = stored.entries_at(version), stored.claim.entries
    since = entries[seen or 0 :]
    sum_moved = name in ON_THE_SUM_LEFT and stored.others_moved_since(version)
    if seen is None or sum_moved or any(_bears_on(name, step, _subject(entry, entries), entry) for entry in since):
        return Changes([entry.index for entry in since], sum_moved)
    return None


def take_as_seen(visit: Visit, claim_id: str, step: Step, version: str, is_fine: Callable[[Stored], bool]) -> None:
    """Raises `Stale` unless the claim is still at `version`, or `is_fine` as it stands when the step is recorded.

    The version that was seen goes first, so a repeat of a recorded form meets its key and not its own step.
    """
    for _ in range(MOST_TRIES):
        try:
            visit.take(claim_id, step, version or None)
            return
        except Stale:
            stored = visit.load(claim_id)
            if not is_fine(stored):
                raise
            version = stored.version
    visit.take(claim_id, step, version)


def take_from_form(visit: Visit, claim_id: str, step: Step) -> None:
    seen = visit.posted("version")
    take_as_seen(visit, claim_id, step, seen, lambda stored: not changes_since(stored, seen, step.step, step))


def _subject(entry: Entry, entries: list[Entry]) -> Step:
    """A correction is about the step that it corrects."""
    return entries[entry.step.index].step if isinstance(entry.step, Correct) else entry.step


def _bears_on(name: str, step: Step | None, other: Step, entry: Entry) -> bool:
    if name == "correct" and isinstance(entry.step, Correct):
        return True
    if other.step in ASIDES or name == "assign":
        return other.step == name and name not in INDEPENDENT
    if name == "receive_documents" and other is entry.step:
        if other.step in _ON_DOCUMENTS:
            mine, theirs = _documents(step), _documents(other)
            return ALL in mine | theirs or bool(mine & theirs)
        return other.step not in _ON_THE_LOSS
    return True


def _documents(step: Step | None) -> set[str]:
    return set(getattr(step, "documents", None) or [getattr(step, "document", ALL)])
