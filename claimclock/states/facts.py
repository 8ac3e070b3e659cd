"""What a claim's steps have established so far."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.law.duties import Condition
from claimclock.law.tables import Law
from claimclock.law.terms import Pause, Term
from claimclock.money.payees import Payee, passed_on, share_out
from claimclock.money.policy import UNUSED, CoverFact, PolicyUse
from claimclock.money.settlement import Calculation, settle, supplement
from claimclock.money.valuation import Basis, is_total_loss
from claimclock.rulebooks.schema import FROM_THE_ACT, Rulebook
from claimclock.states import unknowns
from claimclock.states.opening import Opening
from claimclock.states.records import (
    Act,
    Bounce,
    Decision,
    Deferral,
    Dispute,
    Duty,
    Found,
    Payment,
    Proposal,
    Recovery,
    Request,
    ReserveMark,
    Settled,
    Transfer,
)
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
    from claimclock.states.duty_terms import TimedDuty


def fits(when: Condition, peril: str, holder: str) -> bool:
    """The part of a condition that is settled when the claim is registered."""
    return (not when.peril or peril in when.peril) and when.holder in (None, holder)


class Facts:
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
        self.documents_since_act: Moment | None = None
        self.settled: dict[str, Settled] = {}
        self.first_settled: dict[str, Settled] = {}
        self.requests: list[Request] = []
        self.complete: Moment | None = None  # When nothing was lacking any more.
        self.documents_in: Moment | None = None  # When nothing was awaited any more.
        self.first_complete: Moment | None = None
        self.without_documents = False

        self.planned_inspection: steps.ScheduleInspection | None = None
        self.inspected: Settled | None = None
        self.missed_inspection: Moment | None = None  # The claimant was absent, and no other is arranged yet.
        self.was_absent = False  # From an inspection, while the decision was not yet overdue.
        self.cover: list[CoverFact] = list(self.policy.cover)
        self.loss: steps.AssessLoss | None = None
        self.assessed: Moment | None = None

        self._starts: dict[str, set[str]] = rulebook.memo.setdefault(
            ("starts", self.report.peril, self.policy.holder.kind), {}
        )
        self.timed_duties: dict[str, TimedDuty] | None = None  # Found when first needed, and after an agreement.
        self.agreed: dict[str, Term] = {}
        self.agreements: list[tuple[Moment, steps.AgreeTerm]] = []
        self.deferrals: list[Deferral] = []
        self.decisions = [Decision(self.notified)]
        self.restarts = 0
        self.proposal: Proposal | None = None

        self.acts: list[Act] = []
        self.awards: list[Act] = []
        self.grants: list[Act] = []  # Both, in order.
        self.last_grant: Act | None = None  # The last that grants an indemnity.
        self.successions: list[steps.ChangePayee] = []
        self.payments: list[Payment] = []
        self.transfers: list[Transfer] = []
        self.bounces: list[Bounce] = []
        self.advances_returned = ZERO
        self.orders: list[tuple[date, steps.RecordPayment | steps.RecordAdvance | steps.PayPenalty]] = []
        self.penalty_paid = self.penalty_waived = ZERO
        self.reserve_marks: list[ReserveMark] = []

        self.complaints: list[Duty[steps.ReceiveComplaint]] = []
        self.expert_demands: list[Duty[steps.DemandExpert]] = []
        self.recoveries: dict[str, Recovery] = {}
        self.found: list[Found] = []
        self.disputes: list[Dispute] = []
        self.happened: list[tuple[str, Moment]] = []  # Each step and each of the rulebook's events, by name.

        self.closed: Moment | None = None
        self.cancelled: steps.Cancel | None = None
        self.reopened: Moment | None = None
        self.last_step = self.last_note = self.notified.day
        self.stages: list[tuple[State, date]] = [(State.COLLECTING, self.notified.day)]

    def policy_field(self, name: str) -> object:
        """As it is to be shown: a stand-in is "unknown"."""
        return unknowns.known(self.policy, name)

    @property
    def decision(self) -> Decision:
        return self.decisions[-1]

    def state(self, day: date) -> State:
        decision = self.decisions[-1]
        if self.closed:
            return CLOSED
        if self.proposal:
            return APPROVAL
        if decision.dropped:
            return WITHDRAWN
        if decision.refusal:
            return REFUSED
        if not self.last_grant:
            if self.deferrals and self.open_deferrals(day, "decision"):
                return DEFERRED
            return DECIDING if decision.has_started(day) else COLLECTING
        if not (owing := self.open_acts()):
            return PAID
        if self.deferrals and self.open_deferrals(day, "payout"):
            return PAYOUT_DEFERRED
        return REPAIRING if all(act.in_kind for act in owing) else PAYING

    def starts_of(self, name: str) -> set[str]:
        """All that a deadline may count from on this claim."""
        if name not in self._starts:
            printed = self.rulebook.deadline(name, self.report.peril)
            if printed and printed.variants:
                peril, holder = self.report.peril, self.policy.holder.kind
                possible = tuple(each for each in printed.variants if fits(each.when, peril, holder))
                printed = printed.model_copy(update={"variants": possible})
            self._starts[name] = printed.starts() if printed else {self.rulebook.duties[name].start}
        return self._starts[name]

    def documents_are_undated(self) -> bool:
        """The application alone may complete a checklist, while a register says nothing of what else was asked for."""
        is_marked = "receive_documents" in self.report.unknown
        return is_marked and not any(name in ("receive_documents", "waive_documents") for name, _ in self.happened)

    def has_one_term(self) -> bool:
        """To pay or refuse, counted from something earlier than the act."""
        return not self.starts_of("payout") <= FROM_THE_ACT

    def is_total_loss(self, loss: steps.AssessLoss | None) -> bool:
        return loss is not None and is_total_loss(
            Basis(self.policy, self.rulebook.settlement, loss, loss.exchange_rate)
        )

    def lacking(self) -> list[str]:
        """The documents without which there is no act."""
        return [name for name in self.outstanding if name not in self.asked_again]

    def open_deferrals(self, day: date, pauses: str | None = None) -> list[Deferral]:
        return [each for each in self.deferrals if each.is_open(day) and (pauses is None or pauses in each.holds)]

    def resumable(self, day: date) -> list[Deferral]:
        """Those still open, or else those whose limit ran out on `day`: resuming then uses exactly the limit."""
        return self.open_deferrals(day) or [each for each in self.deferrals if each.ends_by == day and not each.resumed]

    def past_pauses(self, day: date, pauses: str) -> tuple[Pause, ...]:
        return tuple(
            Pause(each.at.day, each.ends)
            for each in self.deferrals
            if pauses in each.holds and each.ends and not each.is_open(day)
        )

    def capped_days_used(self, day: date) -> int:
        """Days before `day` spent in deferrals that share the rulebook's limit."""
        spans = [(each.at.day, min(each.ends, day)) for each in self.deferrals if each.ends_by and each.ends]
        return len({start + DAY * offset for start, end in spans for offset in range((end - start).days)})

    def open_acts(self) -> list[Act]:
        """Awards among them."""
        return [act for act in self.grants if not act.cleared]

    def payees(self) -> list[Payee]:
        """Over all the acts and awards, the lender first."""
        merged: dict[str, Payee] = {}
        for key, payee in (each for act in self.grants for each in act.payees.items()):
            merged[key] = replace(payee, amount=payee.amount + merged[key].amount) if key in merged else payee
        return sorted(merged.values(), key=lambda payee: payee.role != "lender")

    def claimants(self, successions: list[steps.ChangePayee] | None = None) -> list[Payee]:
        """Those, other than a lender, whom an act signed now would pay. The sums only show their shares."""
        named = share_out(Decimal(1_000_000), ZERO, self.policy, self.rulebook.settlement)
        return list(self.with_successors(named, successions))

    def with_successors(
        self, payees: tuple[Payee, ...], successions: list[steps.ChangePayee] | None = None
    ) -> tuple[Payee, ...]:
        for change in self.successions if successions is None else successions:
            payees = passed_on(payees, change.replaces, change.payees)
        return payees

    def unpaid(self, role: str | None = None) -> Decimal:
        """To everyone, or to those with a role or a name."""
        dues = (due for act in self.grants for key, due in act.dues.items() if act.payees[key].answers_to(role))
        return sum(dues, ZERO)

    def due_to(self, payee: Payee) -> Decimal:
        return sum((act.dues.get(payee.key, ZERO) for act in self.grants), ZERO)

    def signed(self) -> Decimal:
        return sum((act.calculation.indemnity for act in self.acts), ZERO)

    def granted(self) -> Decimal:
        """The indemnity under the acts and the awards."""
        return self.signed() + sum(act.awarded for act in self.awards)

    def unsettled(self) -> Decimal:
        """Money still to pay, and repairs still to make."""
        return sum((act.calculation.indemnity if act.in_kind else act.outstanding for act in self.open_acts()), ZERO)

    def advanced(self) -> Decimal:
        """Paid ahead of an act, and neither set against one nor returned."""
        return sum((each.amount for each in self.transfers if not each.act), ZERO)

    def paid(self) -> Decimal:
        """In money and in kind, less what the bank sent back."""
        in_kind = sum(act.calculation.indemnity for act in self.acts if act.cleared and act.in_kind)
        bounced = sum(each.step.amount for each in self.bounces)
        return sum((payment.amount for payment in self.payments), ZERO) + in_kind - bounced

    def indemnity_paid(self) -> Decimal:
        """An award's fine, penalty and costs count as paid after its indemnity, and are no part of this."""
        paid = [(act.calculation.indemnity - act.outstanding, act.award) for act in self.awards]
        return self.paid() - sum(max(amount - award.indemnity, ZERO) for amount, award in paid if award)

    def recovered(self) -> Decimal:
        return sum((recovery.recovered for recovery in self.recoveries.values()), ZERO)

    def to_be_returned(self) -> Decimal:
        return sum((found.owed for found in self.found), ZERO)

    def refunded(self) -> Decimal:
        return sum((act.refunded for act in self.grants), ZERO)

    def is_reassessed(self) -> bool:
        return self.last_grant is not None and self.last_grant.loss is not self.loss

    def calculate(self, day: date, others: PolicyUse, form: str = "money") -> Calculation | None:
        """What an act signed on `day` would grant; after an earlier act, the supplement."""
        if not self.loss:
            return None
        rules = self.rulebook.settlement
        result = settle(self.loss, self.policy, rules, day, others, in_kind=form == "repair")
        if self.last_grant:
            to_lender = sum((payee.amount for payee in result.payees if payee.role == "lender"), ZERO)
            lender_debt = max(to_lender - self.unpaid("lender"), ZERO)
            result = supplement(result, self.granted() - self.refunded(), lender_debt, self.policy, rules)
        return replace(result, payees=self.with_successors(result.payees)) if self.successions else result

    def policy_use(self) -> PolicyUse:
        """What this claim has taken from its policy."""
        if self.cancelled:
            return UNUSED
        without_documents = int(self.without_documents and not self.is_rejected())
        if not self.last_grant and not self.transfers:
            return PolicyUse(without_documents=without_documents)
        rate, used = Fraction((self.loss and self.loss.exchange_rate) or 1), ZERO
        for act in self.grants:
            used = used if act.award else max(used, act.calculation.within_sum)
            used += to_kopecks(Fraction(act.awarded - act.refunded) / Fraction(act.rate or rate))
        paid_on = [each.at.day for each in self.transfers if each.amount]
        paid_on += [act.cleared.day for act in self.acts if act.cleared]
        return PolicyUse(
            max(used + to_kopecks(Fraction(self.advanced()) / rate), ZERO),
            int(self.last_grant is not None),
            without_documents,
            max((act.calculation.premium_set_off for act in self.acts), default=ZERO),
            min(paid_on, default=None),
        )

    def is_rejected(self) -> bool:
        return bool(self.decision.refusal or self.decision.dropped)
