"""A ground for deferral, as a rulebook or a statute gives it."""

from typing import Annotated, Literal

from pydantic import Field

from claimclock.basics.models import Flag, Model, Number
from claimclock.basics.text import Text
from claimclock.law.duties import Name


class DeferralGround(Model):
    title: Text
    clause: Number
    pauses: Name | Annotated[tuple[Name, ...], Field(min_length=1, max_length=50)]
    awaits: Literal["case", "answer", "claimant"]
    needs_decisive: Flag = False
    accused_needs_verdict: Flag = False
    # Shared by every ground of the rulebook that has a limit.
    days_in_all: Annotated[int, Field(ge=0, le=3660)] | None = None
    on_rejected_document: Flag = False  # Rejecting a document defers on this ground, and gives no fresh term.

    @property
    def paused(self) -> tuple[str, ...]:
        """The deadlines that it pauses."""
        return (self.pauses,) if isinstance(self.pauses, str) else self.pauses
