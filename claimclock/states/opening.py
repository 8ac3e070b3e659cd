"""A claim as it is registered: its policy, and the loss as it was reported."""

from datetime import date, datetime
from typing import TYPE_CHECKING, Any, Literal
from zoneinfo import ZoneInfo

from pydantic import Field

from claimclock.basics.dates import Moment
from claimclock.basics.errors import BadInput, Problem
from claimclock.basics.models import Day, Model, Money, Number, OptionalProse, When
from claimclock.basics.text import Language, Text
from claimclock.money.policy import Policy

if TYPE_CHECKING:
    from claimclock.states.steps import Amend

Unknown = Literal[
    "occurred_at", "notified_at", "record_inspection", "receive_documents", "sign_act", "calculation",
    "record_payment", "refuse", "send_refusal", "withdraw", "outcome",
]  # fmt: skip
# Only an import fills such a field, and no form offers it.
FROM_A_REGISTER: dict[str, Any] = {"readOnly": True}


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
    unknown: dict[Unknown, Day] = Field(default={}, json_schema_extra=FROM_A_REGISTER)  # See unknowns.py.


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

    def amended(self, step: "Amend") -> "Opening":
        was = {"policy": self.policy.as_json(), "claim": self.claim.as_json()}
        # A form that does not show what is unknown does not make it known.
        claim = {name: value for name, value in step.claim.items() if value or name != "unknown"}
        opening = Opening.read(_merged(was, {"policy": step.policy, "claim": claim}))
        fixed = Text("это поле исправить нельзя", "cannot be amended")
        problems = [
            Problem(f"{part}.{name}", fixed)
            for part, name in (("policy", "number"), ("policy", "rulebook"), ("claim", "number"), ("claim", "handler"))
            if getattr(getattr(opening, part), name) != getattr(getattr(self, part), name)
        ]
        if problems:
            raise BadInput(*problems)
        return opening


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
