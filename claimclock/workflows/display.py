"""What Temporal's UI shows of a claim: summaries, current details and search attributes."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC
from typing import Any

from temporalio import workflow
from temporalio.common import SearchAttributeKey

with workflow.unsafe.imports_passed_through():
    from claimclock.activities.messages import Ahead, Plan, Status, Submission
    from claimclock.temporal import search_attributes as keys

# Temporal takes 400 bytes for a summary, with its encoding and encryption.
SUMMARY_BYTES = 200
_MARKUP = re.compile(r"[\\`*_\[\]<>|~&!#]")


def workflow_summary(number: str) -> str:
    return _summary(f"Claim {_as_text(number)}")


def registration_summary(case: Submission) -> str:
    steps = len(case.body.get("steps") or ())
    notified = case.body.get("claim", {}).get("notified_at")
    return _summary(f"register, notice dated {notified}" + (f", with {steps} earlier steps" if steps else ""))


def step_summary(step: Submission) -> str:
    name, at = step.body.get("step"), step.body.get("at")
    return _summary(f"{name}, dated {at}" if at else str(name))


def timer_summary(upcoming: Sequence[Ahead]) -> str | None:
    return _summary("; ".join(thing.name for thing in upcoming)) or None


def review_summary(due: Sequence[Ahead]) -> str:
    return _summary("; ".join(dict.fromkeys(thing.calls_for for thing in due))) or "Read the journal again"


def show_details(plan: Plan) -> None:
    if plan.status:
        workflow.set_current_details("\n".join(_details(plan.status, plan.ahead)))


def update_search_attributes(plan: Plan) -> None:
    """Writes those that changed. They are never encrypted, so nothing about a person may go here."""
    if not (plan.searchable and (status := plan.status)):
        return
    wanted: dict[SearchAttributeKey[Any], Any] = {
        keys.NUMBER: status.number,
        keys.STATE: status.state,
        keys.RULEBOOK: status.rulebook,
        keys.NEXT_DUE: status.next_due and status.next_due.astimezone(UTC),
        keys.OVERDUE: status.overdue,
        keys.STALLED: status.stalled,
    }
    written = workflow.info().typed_search_attributes
    if changes := [
        key.value_unset() if value is None else key.value_set(value)
        for key, value in wanted.items()
        if written.get(key) != value
    ]:
        workflow.upsert_search_attributes(changes)


def _details(status: Status, ahead: Sequence[Ahead]) -> Iterator[str]:
    flags = ", overdue" * status.overdue + ", stalled" * status.stalled
    if status.penalty_owed:
        flags += f", a penalty of {status.penalty_owed:,.2f} roubles is still owed"
    yield f"**Claim {_as_text(status.number)}: {status.stage}{flags}.** Rulebook {_as_text(status.rulebook)}."
    yield f"As of {status.as_of:%Y-%m-%d %H:%M %z}; dates are in the policy's zone."
    sections = {
        "Open deadlines": [each.line for each in status.deadlines],
        "Ahead": [f"{thing.at:%Y-%m-%d %H:%M} {thing.name}" for thing in ahead],
        "So far": status.story,
    }
    for heading, lines in sections.items():
        if lines:
            yield f"\n**{heading}**\n"
            yield from (f"- {_as_text(line)}" for line in lines)


def _as_text(words: str) -> str:
    """The UI reads Markdown, and a claim's number or a rulebook's title is somebody's text."""
    return _MARKUP.sub(r"\\\g<0>", words)


def _summary(words: str) -> str:
    written = words.encode()
    return words if len(written) <= SUMMARY_BYTES else written[: SUMMARY_BYTES - 3].decode(errors="ignore") + "…"
