"""Steps about the journal itself. They have no effect of their own: `Claim` takes the corrected history again."""

import json
import re
from typing import Any, Literal, Self

from pydantic import (
    Field,
    model_validator,
)

from claimclock.basics.errors import Invalid
from claimclock.basics.models import OptionalProse, Prose
from claimclock.basics.text import Either, Text
from claimclock.states.state import ANY, stay
from claimclock.states.step import AnyStep, EntryIndex, Step


class Confirm(Step):
    """A supervisor has seen what the journal's entry `index` lifted or changed, and lets it stand."""

    step: Literal["confirm"] = "confirm"
    index: EntryIndex
    reason: OptionalProse = None

    title = Text("Подтвердить изменение", "Confirm a change")
    past = Text("Подтверждена запись № {index}", "Entry {index} was confirmed")
    moves = stay(ANY)
    rank = 290


class Correct(Step):
    """Voids the journal's entry `index`, or puts `replacement` in its place."""

    step: Literal["correct"] = "correct"
    index: EntryIndex
    reason: Prose
    replacement: AnyStep | None = None
    undoes: EntryIndex | None = None  # The correction that this one takes back.

    title = Text("Исправить запись", "Correct an entry")
    past = Text("Исправлена запись № {index}", "Entry {index} was corrected")
    moves = stay(ANY)


class Amend(Step):
    """Corrects fields of the policy or the claim as they were registered."""

    step: Literal["amend"] = "amend"
    reason: Prose
    policy: dict[str, Any] = Field(default_factory=dict)
    claim: dict[str, Any] = Field(default_factory=dict)
    undoes: EntryIndex | None = None  # The amendment that this one takes back.

    title = Text("Исправить данные дела", "Correct the claim's details")
    past = Text("Исправлены данные дела", "The claim's details were corrected")
    moves = stay(ANY)

    @model_validator(mode="after")
    def _can_be_recorded(self) -> Self:
        if re.search("[\ud800-\udfff]", json.dumps([self.policy, self.claim], ensure_ascii=False, default=str)):
            raise Invalid(Text("текст содержит недопустимые символы", "holds characters that are not valid Unicode"))
        if not self.policy and not self.claim:
            raise Invalid(
                Text("укажите, что исправить{code}", "give the fields to change", code=Either(" (`policy`, `claim`)")),
                "claim",
            )
        return self
