"""The act or the refusal, a second person's approval of either, and what follows a refusal."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import wraps
from typing import Literal

from pydantic import Field

from claimclock.basics.dates import Moment
from claimclock.basics.models import Flag, Line, Money, Number, OptionalProse, Prose
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text, roubles, to_type
from claimclock.money.lines import Sheet, sums
from claimclock.money.payees import SUCCESSION, share_out
from claimclock.money.settlement import Calculation
from claimclock.states import decision_term, ledger, unknowns
from claimclock.states.cover import cover_gap
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.opening import FROM_A_REGISTER
from claimclock.states.records import Act, Decision, Proposal, ReserveMark
from claimclock.states.refusals import (
    ASK_A_SUPERVISOR,
    NOTHING_TO_DO,
    Attempt,
    Readiness,
    Refusal,
    loss_is_assessed,
    not_in_rulebook,
)
from claimclock.states.state import APPROVAL, COLLECTING, DECIDING, GRANTED, OPEN, REFUSED, go, stay
from claimclock.states.step import Prerequisites, Step
from claimclock.states.steps.deferral import decision_not_deferred
from claimclock.states.steps.documents import documents_complete, shortcut_still_holds
from claimclock.states.steps.grounds import ground_is_made_out
from claimclock.states.steps.inspection import inspection_held
from claimclock.states.steps.loss import assessment_still_holds

# An award can be proposed in any state, and one that grants no indemnity leaves the claim there.
DECIDED_OR_NOT = tuple(state for state in OPEN if state is not APPROVAL)


def details_are_known(attempt: Attempt) -> Refusal | None:
    if not (names := unknowns.wanted_for_an_act(attempt.facts.policy, attempt.facts.report)):
        return None
    reason = Text("В реестре не было: {names}.", "The register did not give {names}.", names=unknowns.titled(names))
    remedy = Text("Внесите это в данные дела.", "Add that to the claim's details{code}.", code=to_type("amend"))
    return Refusal("details_unknown", reason, remedy)


def unless_on_record(guard: Readiness) -> Readiness:
    """That a register leaves things out is no reason to doubt the act that it shows."""

    @wraps(guard)
    def spared(attempt: Attempt) -> Refusal | None:
        if attempt.imported and attempt.facts.report.unknown:
            return None
        return guard(attempt)

    return spared


def cover_in_force(attempt: Attempt) -> Refusal | None:
    # A supplementary act adds to an event that was already accepted.
    if attempt.facts.last_grant or not (gap := cover_gap(attempt.facts, attempt.others)):
        return None
    remedy = Text(
        "Откажите в выплате или исправьте данные дела.",
        "Refuse it{code}, or amend its details.",
        code=to_type("not_covered"),
    )
    return Refusal(gap.code, gap.reason, remedy, gap.clause)


def assessed_since_the_last_act(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    return _no_supplement() if facts.last_grant and not facts.is_reassessed() else None


def _no_supplement() -> Refusal:
    reason = Text("Акт уже подписан, и доплаты по расчёту нет.", "The act is signed, and nothing more is payable.")
    remedy = Text("Для дополнительного акта оцените ущерб заново.", "For a supplementary act, assess the loss again.")
    return Refusal("nothing_payable", reason, remedy)


def something_payable(attempt: Attempt, form: str = "money") -> Refusal | None:
    """Leaves the calculation on the attempt, for the act to keep."""
    facts = attempt.facts
    attempt.calculation = attempt.calculation or facts.calculate(attempt.at.day, attempt.others, form)
    if not attempt.calculation or attempt.calculation.indemnity:
        return None
    if facts.last_grant:
        return _no_supplement()
    last = attempt.calculation.lines[-1]
    emptied = next((line for line in reversed(attempt.calculation.lines) if line.change), last)
    reason = Text("По расчёту к выплате ничего нет. {why}.", "Nothing is payable. {why}.", why=emptied.title)
    remedy = Text(
        "Оцените ущерб заново или откажите в выплате.",
        "Assess it again, or refuse it{code}.",
        code=to_type("nothing_payable"),
    )
    return Refusal("nothing_payable", reason, remedy, emptied.clause)


def _as_stated(attempt: Attempt, amount: Decimal) -> Calculation:
    facts, sheet = attempt.facts, Sheet()
    rules, title = facts.rulebook.settlement, Text("По реестру, без расчёта", "As the register has it, not calculated")
    sheet.set(Fraction(amount), title, sums("{amount}", amount=amount), rules.damage.clause)
    payees = share_out(amount, (facts.loss and facts.loss.lender_debt) or ZERO, facts.policy, rules)
    return Calculation(tuple(sheet.lines), amount, ZERO, amount, payees, amount, other_claims=attempt.others)


class SignAct(Step):
    step: Literal["sign_act"] = "sign_act"
    form: Literal["money", "repair", "replacement"] = "money"
    for_approval: Flag = False
    # The sum of an act that a register shows and that cannot be calculated from it.
    stated: Money | None = Field(default=None, json_schema_extra=FROM_A_REGISTER)

    title = Text("Подписать страховой акт", "Sign the act")
    past = Text("Подписан страховой акт", "The act was signed")
    moves = go((COLLECTING, DECIDING, *GRANTED), *GRANTED, APPROVAL)
    ready = (
        decision_not_deferred,
        unless_on_record(details_are_known),
        unless_on_record(documents_complete),
        unless_on_record(loss_is_assessed),
        assessment_still_holds,
        unless_on_record(inspection_held),
        unless_on_record(cover_in_force),
        shortcut_still_holds,
        unless_on_record(assessed_since_the_last_act),
    )
    rank = 110

    @classmethod
    def forecast(cls, attempt: Attempt) -> Refusal | None:
        return something_payable(attempt)

    def comes_after(self, facts: Facts) -> Prerequisites:
        inspected = facts.inspected if facts.rulebook.needs_inspection(facts.report.peril) else None
        return [
            ("receive_documents", facts.complete),
            ("record_inspection", inspected.at if inspected else None),
            ("assess_loss", facts.assessed),
            *(("sign_act", act.at) for act in facts.acts),
            *_deferrals_ended(facts),
        ]

    def check(self, attempt: Attempt) -> Refusal | None:
        if self.form != "money" and not attempt.facts.rulebook.settlement.in_kind:
            what = Text("ремонта или замены вместо выплаты", "repair or replacement in place of money")
            return not_in_rulebook(what, Text("Подпишите акт на выплату.", "Sign an act for money."), "form")
        if self.stated:
            attempt.calculation = attempt.calculation or _as_stated(attempt, self.stated)
        elif refusal := loss_is_assessed(attempt):
            return refusal
        return something_payable(attempt, self.form) or _successors_still_stand(attempt)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        propose_or_decide(facts, Proposal(self, at, entry.by, entry.calculation))

    def decide(self, facts: Facts, proposal: Proposal, at: Moment, approved_by: str | None) -> None:
        if not (calculation := proposal.calculation):
            return
        act = Act(at, self.form, calculation, facts.loss, proposal.by, approved_by, {}, calculation.rate)
        ledger.grant(facts, act)
        facts.last_grant = act
        if not facts.decision.made:
            facts.decision.made, facts.decision.act = at, act
        facts.reserve_marks.append(ReserveMark(at, self, facts.unsettled()))

    def needs_approval(self, attempt: Attempt) -> bool:
        return is_above_limit(attempt)


class Refuse(Step):
    step: Literal["refuse"] = "refuse"
    ground: Number
    reason: Prose
    prejudice: OptionalProse = None
    clause: Number | None = None
    for_approval: Flag = False

    title = Text("Отказать в выплате", "Refuse the claim")
    past = Text("В выплате отказано", "The claim was refused")
    labels = {"prejudice": Text("Чем опоздание повредило страховщику", "How the delay harmed the insurer")}
    moves = go((COLLECTING, DECIDING), REFUSED, APPROVAL)
    ready = (decision_not_deferred,)
    rank = 100

    def comes_after(self, facts: Facts) -> Prerequisites:
        return _deferrals_ended(facts)

    def check(self, attempt: Attempt) -> Refusal | None:
        return ground_is_made_out(attempt, self)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        propose_or_decide(facts, Proposal(self, at, entry.by, None))

    def decide(self, facts: Facts, proposal: Proposal, at: Moment, approved_by: str | None) -> None:
        facts.decision.made, facts.decision.refusal = facts.decision.made or at, self
        end_without_payment(facts, self, at)

    def needs_approval(self, attempt: Attempt) -> bool:
        return bool(attempt.actor and attempt.actor.refusals_need_approval)


def _deferrals_ended(facts: Facts) -> Prerequisites:
    return [("resume", each.resumed) for each in facts.deferrals if "decision" in each.holds]


def _successors_still_stand(attempt: Attempt) -> Refusal | None:
    """A signed act keeps its payees, so a change of payee that it rests on cannot be voided under it."""
    paid = [payee for payee in attempt.calculation.payees if payee.clause == SUCCESSION] if attempt.calculation else []
    standing = {payee.key for payee in attempt.facts.claimants()} if paid else set()
    if gone := [payee.name for payee in attempt.facts.with_successors(tuple(paid)) if payee.key not in standing]:
        reason = Text("Акт подписан на имя: {names}.", "The act is made out to: {names}.", names=gone)
        return Refusal("payee_changed", reason, Text("Сначала отмените акт.", "Void the act first."))
    return None


def propose_or_decide(facts: Facts, proposal: Proposal) -> None:
    if proposal.step.for_approval:
        facts.proposal = proposal
    else:
        _decide(facts, proposal, proposal.at, None)


def _decide(facts: Facts, proposal: Proposal, at: Moment, approved_by: str | None) -> None:
    proposal.step.decide(facts, proposal, at, approved_by)
    for deferral in facts.open_deferrals(at.day, "decision") if facts.decision.made else ():
        if deferral.by_rejection or facts.awards:
            deferral.resumed, deferral.outcome = at, "lifted"


def end_without_payment(facts: Facts, step: Step, at: Moment) -> None:
    for deferral in facts.open_deferrals(at.day):
        deferral.resumed, deferral.outcome = at, "lifted"
    facts.reserve_marks.append(ReserveMark(at, step, facts.unsettled()))


def may_approve(attempt: Attempt) -> Refusal | None:
    proposal, actor = attempt.facts.proposal, attempt.actor
    if not proposal:
        return Refusal("nothing_to_approve", Text("Утверждать нечего.", "Nothing awaits approval."), NOTHING_TO_DO)
    if actor and actor.login == proposal.by:
        return Refusal(
            "own_decision",
            Text("Своё решение утвердить нельзя.", "Nobody approves their own decision."),
            ASK_A_SUPERVISOR,
        )
    if actor and not actor.may_approve:
        return Refusal(
            "no_authority",
            Text("Утверждает руководитель.", "Only a supervisor or an admin approves."),
            ASK_A_SUPERVISOR,
        )
    return None


def may_decline(attempt: Attempt) -> Refusal | None:
    """The author may take a proposal back."""
    refusal = may_approve(attempt)
    return None if refusal and refusal.code == "own_decision" else refusal


class Approve(Step):
    step: Literal["approve"] = "approve"

    title = Text("Утвердить решение", "Approve the decision")
    past = Text("Решение утверждено", "The decision was approved")
    moves = go([APPROVAL], *DECIDED_OR_NOT)
    ready = (may_approve,)
    rank = 120

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [(facts.proposal.step.step, facts.proposal.at)] if facts.proposal else []

    def check(self, attempt: Attempt) -> Refusal | None:
        """The policy's other claims may have moved since the proposal, so it passes its own guards again."""
        if not (proposal := attempt.facts.proposal):
            return None
        unready = next(filter(None, (guard(attempt) for guard in proposal.step.ready)), None)
        return unready or proposal.step.check(attempt) or within_the_approvers_limit(attempt)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        proposal, facts.proposal = facts.proposal, None
        if proposal:
            facts.happened.append((proposal.step.step, at))
            _decide(facts, replace(proposal, calculation=entry.calculation), at, entry.by)


class Decline(Step):
    step: Literal["decline"] = "decline"
    reason: Prose

    title = Text("Вернуть решение на доработку", "Send the decision back")
    past = Text("Решение возвращено на доработку", "The decision was sent back")
    moves = go([APPROVAL], *DECIDED_OR_NOT)
    ready = (may_decline,)
    rank = 130

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [(facts.proposal.step.step, facts.proposal.at)] if facts.proposal else []

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.proposal = None


def within_the_approvers_limit(attempt: Attempt) -> Refusal | None:
    actor, calculation = attempt.actor, attempt.calculation
    if not (actor and calculation and actor.limit is not None and is_above_limit(attempt)):
        return None
    reason = Text(
        "Сумма выше вашего лимита, {limit}.", "It is above your limit of {limit}.", limit=roubles(actor.limit)
    )
    remedy = Text("Нужен руководитель с большим лимитом.", "Ask someone with a higher limit.")
    return Refusal("above_limit", reason, remedy)


def is_above_limit(attempt: Attempt) -> bool:
    """All of a claim's acts count together, so that splitting one does not get round the limit."""
    actor, calculation = attempt.actor, attempt.calculation
    if not actor or actor.limit is None or not calculation:
        return False
    return attempt.facts.granted() + calculation.indemnity > actor.limit


class NotifyRefusal(Step):
    step: Literal["notify_refusal"] = "notify_refusal"
    channel: Line | None = None

    title = Text("Сообщить об отказе", "Tell of the refusal")
    past = Text("Заявителю сообщили об отказе", "The claimant was told of the refusal")
    moves = stay([REFUSED])
    rank = 210

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return not facts.decision.told

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [("refuse", facts.decision.made)] if facts.decision.refusal else []

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.decision.told = facts.decision.told or at


class SendRefusal(Step):
    step: Literal["send_refusal"] = "send_refusal"
    channel: Line | None = None

    title = Text("Направить письменный отказ", "Send the written refusal")
    past = Text("Направлен письменный отказ", "The written refusal was sent")
    moves = stay([REFUSED])
    rank = 220

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return not facts.decision.sent

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [("refuse", facts.decision.made)] if facts.decision.refusal else []

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.decision.told = facts.decision.told or at
        facts.decision.sent = facts.decision.sent or at


class RevokeRefusal(Step):
    step: Literal["revoke_refusal"] = "revoke_refusal"
    reason: Prose

    title = Text("Отменить отказ", "Revoke the refusal")
    past = Text("Отказ отменён", "The refusal was revoked")
    moves = go([REFUSED], COLLECTING, DECIDING)

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [("refuse", facts.decision.made)] if facts.decision.refusal else []

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        decide_again(facts, self, at)


def decide_again(facts: Facts, step: Step, at: Moment) -> None:
    if facts.decision.dropped and decision_term.is_overdue(facts, at):
        # What was overdue at the withdrawal is overdue still.
        facts.decision.dropped = None
    else:
        facts.decision.revoked = at
        facts.decisions.append(Decision(at, is_anew=True))
    facts.reserve_marks.append(ReserveMark(at, step, facts.loss or facts.report.estimate or ZERO))
    if facts.documents_in and not facts.awaited:
        decision_term.documents_are_in(facts, facts.documents_in)
