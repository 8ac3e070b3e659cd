"""What a claim's steps have established so far."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter
from typing import TYPE_CHECKING, Generic, Literal, NamedTuple, TypeVar
from zoneinfo import ZoneInfo

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.law.tables import Law
from claimclock.law.terms import Pause, Term
from claimclock.money.policy import CoverFact, PolicyUse
from claimclock.money.settlement import Calculation, Role, settle, supplement
from claimclock.rulebooks.schema import DeferralGround, Rulebook
from claimclock.states.opening import Opening
from claimclock.states.state import (
    APPROVAL,
    CLOSED,
    COLLECTING,
    DECIDING,
    DEFERRED,
    PAID,
    PAYING,
    PAYOUT_DEFERRED,
    REFUSED,
    REPAIRING,
    WITHDRAWN,
    State,
)

if TYPE_CHECKING:
    from claimclock.states import steps

S = TypeVar("S")
_INDEMNITY, _AMOUNT = attrgetter("calculation.indemnity"), attrgetter("amount")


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
    resumed: Moment | None = None
    outcome: str | None = None
    by_rejection: bool = False  # Begun by rejecting a document, and over once that is replaced.

    def is_open(self, day: date) -> bool:
        return self.resumed is None and (self.ends_by is None or day < self.ends_by)

    @property
    def ends(self) -> date | None:
        return self.resumed.day if self.resumed else self.ends_by


@dataclass(slots=True)
class Decision:
    """One run of the decision's term. Revoking a refusal or a withdrawal opens another."""

    opened: Moment
    complete: Moment | None = None  # The documents that this run counts from.
    start: Moment | None = None
    inspection_due: Moment | None = None  # While set, the term runs only once this has passed.
    stopped: Moment | None = None  # By a timely request for documents.
    pauses: tuple[Pause, ...] = ()  # Requests that ended in a waiver.
    made: Moment | None = None
    dropped: Moment | None = None  # By a withdrawal.
    refusal: steps.Refuse | None = None
    told: Moment | None = None
    sent: Moment | None = None
    revoked: Moment | None = None

    def has_started(self, day: date) -> bool:
        due = self.inspection_due
        return self.start is not None and (not due or due.day < day or (due.day == day and due.time is not None))


@dataclass(slots=True)
class Proposal:
    step: steps.SignAct | steps.Refuse
    at: Moment
    by: str | None
    calculation: Calculation | None


@dataclass(slots=True)
class Act:
    at: Moment
    form: str
    calculation: Calculation
    loss: steps.AssessLoss | None
    signed_by: str | None
    approved_by: str | None
    dues: dict[Role, Decimal]
    rate: Decimal | None
    # What lowered the debt, by day. A revaluation upwards is negative.
    reductions: list[tuple[date, Decimal]] = field(default_factory=list)
    cleared: Moment | None = None
    on_new_documents: bool = False  # Some were received since the first act.
    refunded: Decimal = ZERO  # Overpaid, and returned while this was the last act.

    @property
    def in_kind(self) -> bool:
        return self.form != "money"

    @property
    def outstanding(self) -> Decimal:
        return sum(self.dues.values(), ZERO)


class Payment(NamedTuple):
    at: Moment
    payee: Role
    amount: Decimal
    reference: str | None


@dataclass(slots=True)
class Duty(Generic[S]):
    """A complaint or a demand for an expert, and when it was answered."""

    step: S
    at: Moment
    done: Moment | None = None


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


class Facts:
    # Past thirty attributes, an ordinary object is slow to make and to read.
    __slots__ = (  # noqa: RUF023
        "policy", "report", "rulebook", "law", "zone", "calendar", "occurred", "discovered", "notified", "handler",
        "outstanding", "settled", "first_settled", "requests", "complete", "without_documents", "planned_inspection",
        "inspected", "cover", "loss", "assessed", "agreed", "agreements", "deferrals", "decisions", "restarts",
        "proposal", "acts", "payments", "penalty_paid", "penalty_waived", "reserve_marks", "complaints",
        "expert_demands", "recoveries", "found", "closed", "reopened", "last_step", "last_note", "stages",
        "awaited", "held", "asked_again", "documents_since_act", "documents_in", "orders",
    )  # fmt: skip

    def __init__(self, opening: Opening, rulebook: Rulebook, law: Law) -> None:
        self.policy, self.report, self.rulebook, self.law = opening.policy, opening.claim, rulebook, law
        self.zone = ZoneInfo(self.policy.timezone)
        self.calendar = law.calendar.in_region(self.policy.region)
        self.occurred = Moment.of(self.report.occurred_at, self.zone)
        discovered = self.report.discovered_at
        self.discovered = Moment.of(discovered, self.zone) if discovered else self.occurred
        self.notified = Moment.of(self.report.notified_at, self.zone)
        self.handler = self.report.handler

        checklist = rulebook.checklist(self.report.peril)
        if self.policy.terms and self.policy.terms.inventory:
            checklist += ("inventory",)
        self.outstanding: dict[str, Moment] = dict.fromkeys(checklist, self.notified)
        # Of the outstanding documents, those that hold the decision's term, and mere repeats, which hold nothing.
        self.awaited, self.asked_again = set(checklist), set[str]()
        self.held: dict[str, bool] = {}  # Each one ever received; False while it stands rejected.
        self.documents_since_act = False
        self.settled: dict[str, Settled] = {}
        self.first_settled: dict[str, Settled] = {}
        self.requests: list[Request] = []
        self.complete: Moment | None = None  # When nothing was lacking any more.
        self.documents_in: Moment | None = None  # When nothing was awaited any more.
        self.without_documents = False

        self.planned_inspection: steps.ScheduleInspection | None = None
        self.inspected: Settled | None = None
        self.cover: list[CoverFact] = list(self.policy.cover)
        self.loss: steps.AssessLoss | None = None
        self.assessed: Moment | None = None

        self.agreed: dict[str, Term] = {}
        self.agreements: list[tuple[Moment, steps.AgreeTerm]] = []
        self.deferrals: list[Deferral] = []
        self.decisions = [Decision(self.notified)]
        self.restarts = 0
        self.proposal: Proposal | None = None

        self.acts: list[Act] = []
        self.payments: list[Payment] = []
        self.orders: list[tuple[date, steps.RecordPayment | steps.PayPenalty]] = []
        self.penalty_paid = self.penalty_waived = ZERO
        self.reserve_marks: list[ReserveMark] = []

        self.complaints: list[Duty[steps.ReceiveComplaint]] = []
        self.expert_demands: list[Duty[steps.DemandExpert]] = []
        self.recoveries: dict[str, Recovery] = {}
        self.found: list[Found] = []

        self.closed: Moment | None = None
        self.reopened: Moment | None = None
        self.last_step = self.last_note = self.notified.day
        self.stages: list[tuple[State, date]] = [(State.COLLECTING, self.notified.day)]

    @property
    def decision(self) -> Decision:
        return self.decisions[-1]

    def state(self, day: date) -> State:
        decision = self.decisions[-1]
        if self.closed:
            return CLOSED
        if decision.dropped:
            return WITHDRAWN
        if self.proposal:
            return APPROVAL
        if decision.refusal:
            return REFUSED
        if not self.acts:
            if self.deferrals and self.open_deferrals(day, "decision"):
                return DEFERRED
            return DECIDING if decision.has_started(day) else COLLECTING
        state = PAID
        for act in self.acts:
            if not act.cleared and state is not PAYING:
                state = REPAIRING if act.in_kind else PAYING
        is_held = self.deferrals and state is not PAID and self.open_deferrals(day, "payout")
        return PAYOUT_DEFERRED if is_held else state

    def lacking(self) -> list[str]:
        """The documents without which there is no act."""
        return [name for name in self.outstanding if name not in self.asked_again]

    def open_deferrals(self, day: date, pauses: str | None = None) -> list[Deferral]:
        return [each for each in self.deferrals if each.is_open(day) and pauses in (None, each.ground.pauses)]

    def resumable(self, day: date) -> list[Deferral]:
        """Those still open, or else those whose limit ran out on `day`: resuming then uses exactly the limit."""
        return self.open_deferrals(day) or [each for each in self.deferrals if each.ends_by == day and not each.resumed]

    def past_pauses(self, day: date, pauses: str) -> tuple[Pause, ...]:
        return tuple(
            Pause(each.at.day, each.ends)
            for each in self.deferrals
            if each.ground.pauses == pauses and each.ends and not each.is_open(day)
        )

    def capped_days_used(self, day: date) -> int:
        """Days before `day` spent in deferrals that share the rulebook's limit."""
        spans = [(each.at.day, min(each.ends, day)) for each in self.deferrals if each.ends_by and each.ends]
        return len({start + DAY * offset for start, end in spans for offset in range((end - start).days)})

    def open_acts(self) -> list[Act]:
        return [act for act in self.acts if not act.cleared]

    def unpaid(self, role: Role | None = None) -> Decimal:
        total = ZERO
        for act in self.acts:
            total += act.dues.get(role, ZERO) if role else act.outstanding
        return total

    def signed(self) -> Decimal:
        return sum(map(_INDEMNITY, self.acts), ZERO)

    def unsettled(self) -> Decimal:
        """Money still to pay, and repairs still to make."""
        total = ZERO
        for act in self.acts:
            total += act.calculation.indemnity if act.in_kind and not act.cleared else act.outstanding
        return total

    def paid(self) -> Decimal:
        """In money and in kind."""
        total = sum(map(_AMOUNT, self.payments), ZERO)
        for act in self.acts:
            if act.cleared and act.in_kind:
                total += act.calculation.indemnity
        return total

    def recovered(self) -> Decimal:
        return sum((recovery.recovered for recovery in self.recoveries.values()), ZERO)

    def to_be_returned(self) -> Decimal:
        return sum((found.owed for found in self.found), ZERO)

    def refunded(self) -> Decimal:
        return sum((act.refunded for act in self.acts), ZERO)

    def is_reassessed(self) -> bool:
        return bool(self.acts) and self.acts[-1].loss is not self.loss

    def calculate(self, day: date, others: PolicyUse, form: str = "money") -> Calculation | None:
        """What an act signed on `day` would grant; after an earlier act, the supplement."""
        if not self.loss:
            return None
        rules = self.rulebook.settlement
        whole = settle(self.loss, self.policy, rules, day, others, in_kind=form == "repair")
        if not self.acts:
            return whole
        to_lender = sum((payee.amount for payee in whole.payees if payee.role == "lender"), ZERO)
        return supplement(
            whole, self.signed() - self.refunded(), max(to_lender - self.unpaid("lender"), ZERO), self.policy, rules
        )

    def policy_use(self) -> PolicyUse:
        """What this claim has taken from its policy."""
        if not self.acts:
            return PolicyUse(without_documents=int(self.without_documents and not self.is_rejected()))
        paid_on = [payment.at.day for payment in self.payments]
        paid_on += [act.cleared.day for act in self.acts if act.cleared]
        last = self.acts[-1]
        refunded = to_kopecks(Fraction(last.refunded) / Fraction(last.rate or 1)) if last.refunded else ZERO
        return PolicyUse(
            max(max(act.calculation.within_sum for act in self.acts) - refunded, ZERO),
            1,
            int(self.without_documents),
            max(act.calculation.premium_set_off for act in self.acts),
            min(paid_on, default=None),
        )

    def is_rejected(self) -> bool:
        return bool(self.decision.refusal or self.decision.dropped)
