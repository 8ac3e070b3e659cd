"""Everything that follows from a claim at one moment. The command line, the workflow and the pages all read this."""

from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

from claimclock.basics.dates import DAY, Moment, midnight
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text, days, working_days
from claimclock.money.penalty import Debt, Penalty
from claimclock.money.policy import UNUSED, PolicyUse, left_of_sum
from claimclock.money.settlement import Calculation, Payee
from claimclock.states import owed, review, warnings
from claimclock.states.claim import Claim
from claimclock.states.cover import Gap, cover_gap
from claimclock.states.deadlines import Deadline, Status, all_deadlines
from claimclock.states.journal import Actor
from claimclock.states.refusals import Refusal
from claimclock.states.state import State
from claimclock.states.steps import STEPS
from claimclock.states.unknowns import of_policy

Turn = Literal["insurer", "claimant", "third_party"]
TURN_TITLES: dict[Turn, Text] = {
    "insurer": Text("страховщик", "the insurer"),
    "claimant": Text("заявитель", "the claimant"),
    "third_party": Text("третье лицо", "a third party"),
}


class StallLimits(NamedTuple):
    insurer_working_days: int = 5
    claimant_working_days: int = 10
    deferral_days: int = 30


class Idleness(NamedTuple):
    """The claim has not moved since `since`, and counts as stalled from `stalls_at`."""

    since: date
    stalls_at: datetime
    turn: Turn
    limit: int

    @property
    def reason(self) -> Text:
        if self.turn == "third_party":
            return Text(
                "Ждём третье лицо, заметок нет {term}",
                "Waiting on a third party, no note for {term}",
                term=days(self.limit),
            )
        if self.turn == "claimant":
            return Text(
                "Ждём заявителя дольше, чем {term}",
                "Waiting for the claimant for over {term}",
                term=working_days(self.limit),
            )
        return Text(
            "Действие за страховщиком, без движения {term}",
            "The insurer's turn, no step for {term}",
            term=working_days(self.limit),
        )


class Assessment:
    """Each part is worked out when it is first read. `others` is what the policy's other claims have used."""

    def __init__(
        self, claim: Claim, now: datetime, others: PolicyUse = UNUSED, limits: StallLimits | None = None
    ) -> None:
        self.claim, self.facts, self.others, self.limits = claim, claim.facts, others, limits or StallLimits()
        self.now = now.astimezone(self.facts.zone)
        self.today = self.now.date()
        self.moment = Moment(self.today, self.now)
        self.state = self.facts.state(self.today)

    @cached_property
    def deadlines(self) -> list[Deadline]:
        return all_deadlines(self.facts, self.moment)

    @property
    def breaches(self) -> list[Deadline]:
        """The insurer's missed deadlines, whether or not the duty has since been done."""
        return [deadline for deadline in self.deadlines if deadline.missed and deadline.binds_insurer]

    @property
    def overdue(self) -> bool:
        return any(deadline.status is Status.OVERDUE for deadline in self.breaches)

    @cached_property
    def reviewed(self) -> list[review.Reviewed]:
        """The steps that lifted a breach or changed a payee."""
        return review.reviewed(self.claim.entries)

    @property
    def to_confirm(self) -> list[review.Reviewed]:
        return [each for each in self.reviewed if not each.confirmed]

    @cached_property
    def overpaid(self) -> Decimal:
        return owed.overpaid(self.facts, self.today, self.others)

    @cached_property
    def payment_warnings(self) -> list[Text]:
        return list(warnings.before_paying(self.facts, self.today, self.others, self.to_confirm))

    @property
    def warnings(self) -> list[Text]:
        if self.facts.cancelled:
            return []
        calculation = self.draft or self.calculation
        on_the_sum = warnings.before_signing(calculation) if calculation else ()
        return [
            *warnings.from_a_register(self.facts),
            *on_the_sum,
            *self.payment_warnings,
            *warnings.after_paying(self.facts),
            *filter(None, [self.moratorium_note]),
        ]

    @cached_property
    def next_deadline(self) -> Deadline | None:
        """The insurer's most urgent."""
        ticking = [each for each in self.deadlines if each.is_ticking and each.binds_insurer]
        return min(ticking, key=lambda each: (each.due or self.moment).end(self.facts.zone), default=None)

    @cached_property
    def draft(self) -> Calculation | None:
        """What an act signed now would grant. After an act, only if the loss was assessed again."""
        facts = self.facts
        if facts.cancelled or (facts.last_grant and not facts.is_reassessed()):
            return None
        proposed = getattr(facts.proposal and facts.proposal.step, "form", "money")
        return facts.calculate(self.today, self.others, proposed)

    @property
    def calculation(self) -> Calculation | None:
        facts = self.facts
        return (
            facts.acts[-1].calculation
            if facts.acts
            else facts.last_grant.calculation
            if facts.last_grant
            else self.draft
        )

    @property
    def indemnity(self) -> Decimal | None:
        if self.facts.last_grant:
            return self.facts.granted()
        return self.draft.indemnity if self.draft else None

    @property
    def payees(self) -> list[Payee]:
        """Over all the acts, or as the draft would have them."""
        return self.facts.payees() or list(self.draft.payees if self.draft else ())

    @cached_property
    def debts(self) -> list[Debt]:
        return (
            owed.debts_under(self.facts, [each for each in self.deadlines if each.name == "payout"])
            if self.facts.acts
            else []
        )

    @cached_property
    def penalty(self) -> Penalty | None:
        return owed.penalty_through(self.facts, self.debts, self.today) if self.facts.acts else None

    @property
    def moratorium_note(self) -> Text | None:
        return owed.moratorium_note(self.facts, self.debts, self.today)

    @property
    def penalty_owed(self) -> Decimal:
        return owed.unsettled_penalty(self.facts, self.penalty) if self.penalty else ZERO

    def penalty_added_in(self, further_days: int) -> Decimal:
        """If nothing more is paid."""
        if not self.penalty:
            return ZERO
        return (
            owed.penalty_through(self.facts, self.debts, self.today + DAY * further_days).amount - self.penalty.amount
        )

    @cached_property
    def reserves(self) -> list[owed.Reserve]:
        signed = self.facts.acts[0].calculation.other_claims if self.facts.acts else self.others
        return owed.reserve_history(self.facts, signed)

    @property
    def reserve(self) -> Decimal:
        """The last of `reserves`. Once there is an act, it needs no calculation."""
        marks = self.facts.reserve_marks
        return last if marks and isinstance(last := marks[-1].basis, Decimal) else self.reserves[-1].amount

    @cached_property
    def exposure(self) -> list[owed.Estimate]:
        return [] if self.facts.cancelled else owed.exposure(self.facts, self.moment, self.others)

    @property
    def cover_gap(self) -> Gap | None:
        return None if self.facts.last_grant else cover_gap(self.facts, self.others)

    @property
    def left_of_sum(self) -> Decimal:
        return left_of_sum(self.facts.policy, self.others + self.facts.policy_use())

    @property
    def left_of_known_sum(self) -> Decimal | None:
        return None if "sum_insured" in of_policy(self.facts.policy) else self.left_of_sum

    @cached_property
    def turn(self) -> Turn | None:
        facts = self.facts
        if self.state is State.CLOSED:
            return None
        if facts.missed_inspection and self.state in (State.COLLECTING, State.DECIDING) and not self.overdue:
            return "claimant"
        if self.next_deadline or self.state is State.APPROVAL:
            return "insurer"
        if any(not dispute.ended for dispute in facts.disputes):
            return "third_party"
        if self.state in (State.DEFERRED, State.PAYOUT_DEFERRED):
            awaited = (
                each.by_rejection or each.ground.awaits == "claimant" for each in facts.open_deferrals(self.today)
            )
            return "claimant" if all(awaited) else "third_party"
        waits_for_documents = self.state is State.COLLECTING and facts.outstanding
        if waits_for_documents or any(each.is_ticking and each.party == "claimant" for each in self.deadlines):
            return "claimant"
        pursued = any(each.demanded and not each.ended for each in facts.recoveries.values())
        return "third_party" if pursued and not self.penalty_owed else "insurer"

    @cached_property
    def idleness(self) -> Idleness | None:
        facts, turn = self.facts, self.turn
        if turn is None:
            return None
        expired = [each.ends for each in facts.deferrals if each.ends and each.ends <= self.today]
        since = max([facts.last_step, *expired])
        if turn == "third_party":
            if running := facts.open_deferrals(self.today):
                since = max(facts.last_note, *(each.at.day for each in running))
            limit = self.limits.deferral_days
            last = since + DAY * limit
        else:
            limit = self.limits.insurer_working_days if turn == "insurer" else self.limits.claimant_working_days
            last = facts.calendar.shift(since, limit)
        return Idleness(since, midnight(last + DAY, facts.zone), turn, limit)

    @property
    def stalled(self) -> bool:
        return self.idleness is not None and self.idleness.stalls_at <= self.now

    def options(self, actor: Actor | None = None) -> dict[str, Refusal | None]:
        """Every step, with what stops it now, or None if nothing does."""
        return {name: self.claim.why_not(name, self.now, actor, self.others) for name in STEPS}

    def next_steps(self, options: dict[str, Refusal | None]) -> list[str]:
        """The allowed steps that move the claim on."""
        allowed = {STEPS[name]: name for name, refusal in options.items() if not refusal}
        ranked = {
            name: step.rank for step, name in allowed.items() if step.rank and step.is_next(self.facts, self.moment)
        }
        return sorted(ranked, key=ranked.__getitem__)
