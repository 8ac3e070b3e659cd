"""A case: one claim with its policy and its steps, as a file or a request gives it."""

from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from pydantic import Field

from claimclock.basics.dates import DateOrder, Moment
from claimclock.basics.errors import BadInput, Problem
from claimclock.basics.files import read_file
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.models import Model, Money, Number, OptionalProse, When
from claimclock.basics.text import Language, Text
from claimclock.money.policy import UNUSED, Policy, PolicyUse
from claimclock.states.steps import Amend, AnyStep

MOST_STEPS = 2000
# Fields that name one of a few things, which a person may type in any letter case.
_KEYWORDS = {
    "rulebook", "peril", "perils", "property", "kind", "language", "step", "ground", "outcome", "form", "payee", "by",
    "deadline",
}  # fmt: skip


class Report(Model):
    """The loss as it was reported."""

    number: Number | None = None
    peril: Number
    occurred_at: When
    discovered_at: When | None = None
    notified_at: When
    description: OptionalProse = None
    estimate: Money | None = None  # The first reserve.
    handler: Number | None = None
    language: Language | None = None  # Of letters to the claimant.


class Opening(Model):
    policy: Policy
    claim: Report

    def zoned(self) -> "Opening":
        """The same, with the policy's offset written on every time."""
        zone = ZoneInfo(self.policy.timezone)
        times: dict[str, date] = {
            name: Moment.of(when, zone).value
            for name in ("occurred_at", "discovered_at", "notified_at")
            if isinstance(when := getattr(self.claim, name), datetime)
        }
        return Opening(policy=self.policy, claim=self.claim.model_copy(update=times))

    def amended(self, step: Amend) -> "Opening":
        was = {"policy": self.policy.as_json(), "claim": self.claim.as_json()}
        opening = Opening.read(_merged(was, {"policy": step.policy, "claim": step.claim}))
        fixed = Text("это поле исправить нельзя", "cannot be amended")
        problems = [
            Problem(f"{part}.{name}", fixed)
            for part, name in (("policy", "number"), ("policy", "rulebook"), ("claim", "number"), ("claim", "handler"))
            if getattr(getattr(opening, part), name) != getattr(getattr(self, part), name)
        ]
        if problems:
            raise BadInput(*problems)
        return opening


class Case(Opening):
    steps: Annotated[tuple[AnyStep, ...], Field(max_length=MOST_STEPS)] | None = None
    # Lets a case stand alone. A server goes by the claims that it holds instead.
    other_claims: PolicyUse = UNUSED
    # When a step was recorded, by its index, where that was later than the dates so far tell.
    recorded: Annotated[dict[int, When], Field(max_length=MOST_STEPS)] | None = None


def read_case(path: Path, encoding: str | None = None, date_order: DateOrder | None = None) -> Case:
    require_visible(data := read_file(path, encoding))
    return Case.read(_with_plain_keywords(data), date_order)


def _with_plain_keywords(data: Any, field: str = "") -> Any:
    if isinstance(data, dict):
        return {name: _with_plain_keywords(value, name) for name, value in data.items()}
    if isinstance(data, list):
        return [_with_plain_keywords(value, field) for value in data]
    return data.strip().lower() if field in _KEYWORDS and isinstance(data, str) else data


def changes_between(was: dict[str, Any], now: dict[str, Any]) -> dict[str, Any]:
    """The amendment that turns one into the other."""
    changes = {}
    for name in was.keys() | now.keys():
        old, new = was.get(name), now.get(name)
        if old != new:
            changes[name] = changes_between(old, new) if isinstance(old, dict) and isinstance(new, dict) else new
    return dict(sorted(changes.items()))


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A null removes a field; mappings merge."""
    merged = dict(base)
    for name, value in changes.items():
        if value is None:
            merged.pop(name, None)
        elif isinstance(value, dict) and isinstance(base.get(name), dict):
            merged[name] = _merged(base[name], value)
        else:
            merged[name] = value
    return merged
