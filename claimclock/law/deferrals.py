"""A ground for deferral, as a rulebook or a statute gives it."""

from typing import Annotated, Literal

from pydantic import Field

from claimclock.basics.models import Flag, Model, Number
from claimclock.basics.text import Text
from claimclock.law.duties import Name


class DeferralGround(Model):
    """A reason for which the step `defer` may pause a term, until `resume`."""

    title: Text
    """The title, in both languages."""
    clause: Number
    """The clause that says so."""
    pauses: Name | Annotated[tuple[Name, ...], Field(min_length=1, max_length=50)]
    """The deadlines that it pauses. `decision` also pauses one term to pay or refuse."""
    awaits: Literal["case", "answer", "claimant"]
    """What ends it: a criminal or court case, someone's answer, or the claimant."""
    needs_decisive: Flag = False
    """The handler must confirm that the case's outcome is decisive for the claim."""
    accused_needs_verdict: Flag = False
    """Where the insured is the accused, a suspension of the case does not end it."""
    days_in_all: Annotated[int, Field(ge=0, le=3660)] | None = None
    """The most days for a claim, shared by every ground that has a limit. It then ends by itself."""
    on_rejected_document: Flag = False
    """Rejecting a document defers on this ground, and gives no fresh term."""

    @property
    def paused(self) -> tuple[str, ...]:
        """The deadlines that it pauses."""
        return (self.pauses,) if isinstance(self.pauses, str) else self.pauses
