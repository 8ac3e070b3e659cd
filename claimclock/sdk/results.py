"""A claim as the Python API gives it: the main figures typed, and the rest as the JSON that every way in shares."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from claimclock.basics.numbers import ZERO

Json = dict[str, Any]


@dataclass(frozen=True)
class Deadline:
    """`due` is a day, a time for a term in hours, or None until the term starts."""

    due: date | None
    status: str
    clause: str
    explanation: str
    title: str = ""


@dataclass(frozen=True)
class Task:
    """`status` is open, done or cancelled."""

    id: int
    claim_id: str
    title: str
    due: date
    assignee: str
    status: str
    overdue: bool
    json: Json = field(repr=False)


@dataclass(frozen=True)
class Assessment:
    """`indemnity` is None until a loss is assessed. `penalty` is all that has accrued, paid or not."""

    number: str | None
    state: str
    overdue: bool
    indemnity: Decimal | None
    outstanding: Decimal
    penalty: Decimal
    deadlines: dict[str, Deadline] = field(repr=False)
    next_steps: list[str] = field(repr=False)
    json: Json = field(repr=False)


@dataclass(frozen=True)
class Claim(Assessment):
    """A claim on a server. Give `version` to `Client.take` to act only on the claim as it was seen."""

    id: str
    version: str

    @property
    def tasks(self) -> list[Task]:
        return [task_from(each, self.id) for each in self.json.get("tasks", ())]


def task_from(shown: Json, claim_id: str) -> Task:
    due = date.fromisoformat(shown["due"])
    return Task(shown["id"], claim_id, shown["title"], due, shown["assignee"], shown["status"], shown["overdue"], shown)


def assessment_fields(shown: Json) -> Json:
    return {
        "number": shown["number"],
        "state": shown["state"],
        "overdue": shown["overdue"],
        "indemnity": Decimal(shown["indemnity"]) if "indemnity" in shown else None,
        "outstanding": Decimal(shown.get("outstanding", ZERO)),
        "penalty": Decimal(shown["penalty"]["amount"]) if "penalty" in shown else ZERO,
        "deadlines": {
            name: Deadline(
                _day_or_time(each["due"]), each["status"], each["clause"], each["explanation"], each.get("title", name)
            )
            for name, each in shown["deadlines"].items()
        },
        "next_steps": shown["next_steps"],
        "json": shown,
    }


def _day_or_time(written: str | None) -> date | None:
    if written is None:
        return None
    return datetime.fromisoformat(written) if "T" in written else date.fromisoformat(written)
