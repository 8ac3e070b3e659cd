"""The things that a claim's steps bring into being: requests, deferrals, decisions, acts, payments and the rest."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Generic, Literal, NamedTuple, TypeVar

from claimclock.basics.dates import Moment
from claimclock.basics.numbers import ZERO
from claimclock.law.deferrals import DeferralGround
from claimclock.law.terms import Pause
from claimclock.money.payees import Payee, Role
from claimclock.money.settlement import Calculation

if TYPE_CHECKING:
    from claimclock.states import steps

S = TypeVar("S")
FROM_THE_DOCUMENTS = ("complete", "complete_and_inspection")


class Settled(NamedTuple):
    at: Moment
    waived: bool


@dataclass(slots=True)
class Request:
    at: Moment
    waiting: set[str]
    done: Moment | None = None
    received_any: bool = False


@dataclass(slots=True)
class Deferral:
    step: steps.Defer
    ground: DeferralGround
    at: Moment
    ends_by: date | None  # The day on which a capped deferral is over.
    holds: frozenset[str]  # The deadlines that it pauses, named or implied.
    resumed: Moment | None = None
    outcome: str | None = None
    by_rejection: bool = False  # Begun by rejecting a document, and over once that is replaced.

    def is_open(self, day: date) -> bool:
        return self.resumed is None and (self.ends_by is None or day < self.ends_by)

    @property
    def ends(self) -> date | None:
        return self.resumed.day if self.resumed else self.ends_by


@dataclass(slots=True, eq=False)
class Decision:
    """One run of the decision's term. Revoking a refusal or a withdrawal opens another."""

    opened: Moment
    complete: Moment | None = None  # The documents that this run counts from.
    with_inspection: Moment | None = None  # The same, for a term that waits for the inspection too.
    inspection_due: Moment | None = None  # While set, such a term runs only once this has passed.
    counts_from: str = "complete"  # Which of the two makes the claim ready to decide.
    stopped: Moment | None = None  # By a timely request for documents.
    pauses: tuple[Pause, ...] = ()  # Requests that ended in a waiver.
    made: Moment | None = None
    dropped: Moment | None = None  # By a withdrawal.
    refusal: steps.Refuse | None = None
    told: Moment | None = None
    sent: Moment | None = None
    revoked: Moment | None = None
    act: Act | None = None
    is_anew: bool = False
    by_award: bool = False  # A court or the ombudsman has set an earlier one aside.

    @property
    def start(self) -> Moment | None:
        return None if self.stopped else self.complete if self.counts_from == "complete" else self.with_inspection

    def start_from(self, name: str, day: date) -> Moment | None:
        """When a term that counts from the documents began, if it has by `day`."""
        if self.stopped or name == "complete":
            return None if self.stopped else self.complete
        due, day = self.inspection_due, ended.day if (ended := self.made or self.dropped) else day
        if not due or due.day < day or (due.day == day and due.time):
            return self.with_inspection or (self.act.at if self.act else None)
        return self.act.at if self.act else None

    def has_started(self, day: date) -> bool:
        return self.start_from(self.counts_from, day) is not None


@dataclass(slots=True)
class Proposal:
    step: steps.SignAct | steps.Refuse | steps.RecordAward
    at: Moment
    by: str | None
    calculation: Calculation | None


@dataclass(slots=True, eq=False)
class Act:
    """A signed act or, with an `award`, what a court or the ombudsman has ordered. Payees go by `Payee.key`."""

    at: Moment
    form: str
    calculation: Calculation
    loss: steps.AssessLoss | None
    signed_by: str | None
    approved_by: str | None
    dues: dict[str, Decimal]
    rate: Decimal | None
    # What lowered the debt, by day. A revaluation upwards is negative.
    reductions: list[tuple[date, Decimal]] = field(default_factory=list)
    cleared: Moment | None = None
    new_documents: Moment | None = None  # The last that were received since the first act.
    payees: dict[str, Payee] = field(default_factory=dict)  # As they stand after any change of payee.
    signed_form: str = "money"
    changed_to_money: Moment | None = None
    award: steps.RecordAward | None = None
    awarded: Decimal = ZERO  # The indemnity that an award adds to what was already granted.
    refunded: Decimal = ZERO  # Overpaid, and returned while this was the last act.

    @property
    def in_kind(self) -> bool:
        return self.form != "money"

    @property
    def was_in_kind(self) -> bool:
        return self.in_kind or self.changed_to_money is not None

    @property
    def outstanding(self) -> Decimal:
        return sum(self.dues.values(), ZERO)

    def reduce(self, at: Moment, amount: Decimal) -> None:
        """Note that `dues` have just been lowered by `amount`."""
        self.reductions.append((at.day, amount))
        self.cleared = None if self.outstanding else at.or_later(self.at)


class Payment(NamedTuple):
    at: Moment
    payee: Role
    amount: Decimal
    reference: str | None
    name: str = ""
    is_advance: bool = False


@dataclass(slots=True)
class Transfer:
    """Money that has gone to one payee and not come back. An advance has no `act` until one is signed."""

    at: Moment
    key: str | None
    amount: Decimal
    act: Act | None = None


class Bounce(NamedTuple):
    at: Moment
    step: steps.RecordBounce
    paid_at: Moment  # When the payment that came back was made.


@dataclass(slots=True)
class Dispute:
    step: steps.RecordDispute
    at: Moment
    ended: Moment | None = None
    outcome: str | None = None


@dataclass(slots=True)
class Duty(Generic[S]):
    """A complaint or a demand for an expert, and when it was answered."""

    step: S
    at: Moment
    done: Moment | None = None
    extended: Moment | None = None


@dataclass(slots=True)
class Recovery:
    liable: str
    demanded: Decimal = ZERO
    recovered: Decimal = ZERO
    outcome: Literal["recovered", "sued", "written_off"] | None = None
    ended: Moment | None = None


@dataclass(slots=True)
class Found:
    at: Moment
    owed: Decimal
    demanded: Moment | None = None
    returned: Decimal = ZERO
    done: Moment | None = None


class ReserveMark(NamedTuple):
    """A loss stands for the indemnity that it gives, which is worked out only when the reserve is read."""

    at: Moment
    step: steps.Step
    basis: Decimal | steps.AssessLoss
    signed: Decimal = ZERO
    unsettled: Decimal = ZERO
