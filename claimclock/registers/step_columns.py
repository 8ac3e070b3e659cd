"""A claim's steps as a register's columns show them."""

from datetime import date, tzinfo
from typing import NamedTuple

from claimclock.basics.dates import Moment
from claimclock.registers.columns import STEP_OF
from claimclock.states import steps
from claimclock.states.claim import Claim

PAYMENTS = ("record_payment", "record_payment_2", "record_payment_3")
# Of these a column shows the latest; of any other step, the first.
_LATEST = {"assess_loss", "request_documents", "defer", "refuse", "receive_complaint", "withdraw", "close"}
# A step that answers another is shown only beside the one that it answers.
_ANSWERS = {
    "defer": ("resume",),
    "refuse": ("notify_refusal", "send_refusal"),
    "receive_complaint": ("answer_complaint",),
    "reopen": ("close",),
}


class Taken(NamedTuple):
    step: steps.Step
    at: Moment


def in_force(claim: Claim) -> list[Taken]:
    """A decision that needed approval is made when it is approved."""
    taken: list[Taken] = []
    proposed: steps.Step | None = None
    for _, step, at in claim.events:
        if getattr(step, "for_approval", False):
            proposed = step
        else:
            taken.append(Taken(proposed if proposed and isinstance(step, steps.Approve) else step, at))
    return taken


def shown(claim: Claim) -> dict[str, Taken]:
    """By the column of the step's date."""
    facts, found = claim.facts, dict[str, Taken]()
    for taken in in_force(claim):
        name = taken.step.step
        for answer in _ANSWERS.get(name, ()):
            found.pop(answer, None)
        if name == "record_payment":
            name = next((column for column in PAYMENTS if column not in found), name)
        if name in STEP_OF and (name not in found or name in _LATEST):
            found[name] = taken
    for name, holds in (
        ("refuse", facts.decision.refusal),
        ("notify_refusal", facts.decision.refusal),
        ("send_refusal", facts.decision.refusal),
        ("withdraw", facts.decision.dropped),
        ("close", facts.closed),
        ("receive_documents", False),
    ):
        if not holds:
            found.pop(name, None)
    if facts.complete and not facts.outstanding:
        complete = Taken(steps.ReceiveDocuments(documents=(steps.ALL,)), facts.complete)
        found["receive_documents"] = complete
    return found


def is_same_time(written: date, recorded: Moment, zone: tzinfo) -> bool:
    """To the minute, or to the day where either has no time."""
    given = Moment.of(written, zone)
    if given.time and recorded.time:
        return abs(given.time.timestamp() - recorded.time.timestamp()) < 60
    return given.day == recorded.day
