"""A case: one claim with its policy and its steps, as a file or a request gives it."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    Field,
)

from claimclock.basics.dates import DateOrder
from claimclock.basics.files import read_file
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.models import When
from claimclock.money.policy import UNUSED, PolicyUse
from claimclock.states.opening import Opening
from claimclock.states.steps import AnyStep

MOST_STEPS = 2000
# Fields that name one of a few things, which a person may type in any letter case.
_KEYWORDS = {
    "rulebook", "peril", "perils", "property", "kind", "language", "step", "ground", "outcome", "form", "by", "event",
    "deadline", "fault", "cause", "forum",
}  # fmt: skip


class Case(Opening):
    steps: Annotated[tuple[AnyStep, ...], Field(max_length=MOST_STEPS)] | None = None
    # Lets a case stand alone. A server goes by the claims that it holds instead.
    other_claims: PolicyUse = UNUSED
    # When a step was recorded, by its index, where that was later than the dates so far tell.
    recorded: Annotated[dict[int, When], Field(max_length=MOST_STEPS)] | None = None
    # Of an export, and only for `assess`: a server takes every step through its guards.
    as_recorded: Annotated[dict[str, Any] | None, Field(exclude=True)] = None


def read_case(path: Path, encoding: str | None = None, date_order: DateOrder | None = None) -> Case:
    return case_of(read_file(path, encoding), date_order)


def case_of(data: Any, date_order: DateOrder | None = None) -> Case:
    require_visible(data)
    return Case.read(_with_plain_keywords(data), date_order)


def _with_plain_keywords(data: Any, field: str = "") -> Any:
    if isinstance(data, dict):
        return {name: _with_plain_keywords(value, name) for name, value in data.items()}
    if isinstance(data, list):
        return [_with_plain_keywords(value, field) for value in data]
    return data.strip().lower() if field in _KEYWORDS and isinstance(data, str) else data
