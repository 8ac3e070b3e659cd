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
    number: str | None = None  # Reserved by the desk for a case that has none.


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
    by_timer: bool = False


class Ahead(BaseModel):
    """A reminder, a deadline, the end of a deferral, a stall or the start of a penalty."""

    kind: str
    at: datetime
    name: str
    calls_for: str


class OpenDeadline(BaseModel):
    name: str
    title: str
    party: str
    status: str
    due: str | None  # None while it is paused.
    clause: str
    days_overdue: int = 0

    @property
    def line(self) -> str:
        due = f", due {self.due}" if self.due else ""
        late = f" by {self.days_overdue} day{'s' * (self.days_overdue > 1)}" if self.days_overdue else ""
        return f"{self.title} by the {self.party}{due} ({self.clause}): {self.status}{late}"


class Status(BaseModel):
    """A claim as it stood at `as_of`. `next_due` is when the insurer's most urgent deadline runs out."""

    number: str
    rulebook: str
    state: str
    stage: str  # The state in words.
    as_of: datetime
    next_due: datetime | None
    overdue: bool
    stalled: bool
    deadlines: list[OpenDeadline]
    story: list[str]
    penalty_owed: Decimal = Decimal(0)


class Plan(BaseModel):
    """All that a claim's workflow knows of the rules: where the claim stands, what is ahead, and when to wake."""

    is_open: bool
    wake_at: datetime | None = None  # For the first thing ahead; a little after it, in a crowd.
    has_mail: bool = False
    status: Status | None = None
    ahead: list[Ahead] = []
    searchable: bool = False  # The namespace has the claims' search attributes.

    @property
    def is_watched(self) -> bool:
        return self.is_open or self.wake_at is not None

    @property
    def upcoming(self) -> list[Ahead]:
        """The first thing ahead, and any others at the same moment."""
        return [thing for thing in self.ahead if thing.at == self.ahead[0].at]


class Recorded(BaseModel):
    entry: int
    plan: Plan


class Receipt(BaseModel):
    """The step's place in the journal; -1 for the registration."""

    entry: int


class ClaimRun(BaseModel):
    claim_id: str
    number: str | None = None  # Only for those who read the workflow's input.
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
