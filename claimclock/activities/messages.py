"""What workflows and activities say to each other. Running workflows hold these: add fields only with defaults."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

# For this long after one claim has rung the post office, a worker's other claims need not.
RING_COVERS = timedelta(seconds=0.5)
# A request can wait for a worker over a long weekend. A desk that is further behind than this has a wrong clock.
LONGEST_WAIT = timedelta(days=4)


class Caller(BaseModel):
    login: str
    supervises: bool = False
    limit: Decimal | None = None


class Submission(BaseModel):
    """A case to register or a step to take. `key` makes a repeat harmless."""

    body: dict[str, Any]
    caller: Caller
    key: str
    if_version: str | None = None  # The step is taken only while the claim has this `Stored.version`.
    taken_at: datetime | None = None  # By the desk's clock.


class Recording(BaseModel):
    claim_id: str
    submission: Submission
    now: datetime

    @property
    def taken_at(self) -> datetime:
        """When the desk took the request, but never later than `now`, which is Temporal's time."""
        stamped = self.submission.taken_at
        return stamped if stamped and self.now - LONGEST_WAIT <= stamped <= self.now else self.now


class Review(BaseModel):
    claim_id: str
    now: datetime


class Plan(BaseModel):
    """All that a claim's workflow knows of the rules: whether to stay, and when to wake."""

    is_open: bool
    wake_at: datetime | None = None
    has_mail: bool = False


class Recorded(BaseModel):
    entry: int
    plan: Plan


class Receipt(BaseModel):
    """The step's place in the journal; -1 for the registration."""

    entry: int


class ClaimRun(BaseModel):
    claim_id: str
    plan: Plan | None = None  # Carried over by continue-as-new.


class Round(BaseModel):
    now: datetime
    # For the post office: rounds in a row in which the mail server could not be used.
    failures: int = 0


class NextRound(BaseModel):
    at: datetime | None
    failures: int = 0


class DigestRun(BaseModel):
    continued: bool = False
