"""Takes a row's steps through the guards that a live claim has."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from claimclock.basics.dates import Moment, end_of
from claimclock.basics.errors import BadInput
from claimclock.basics.text import Language, Text, joined, roubles
from claimclock.law.statutes import cite
from claimclock.law.tables import Law
from claimclock.money.policy import UNUSED, Policy, PolicyUse
from claimclock.registers.columns import BY_PATH, STEP_OF
from claimclock.registers.outcome import Remarks, RowRefused
from claimclock.registers.rebuilding.draft_claims import Draft, Planned, refused_at
from claimclock.states import steps
from claimclock.states.claim import Claim
from claimclock.states.journal import Entry
from claimclock.states.opening import Opening
from claimclock.states.refusals import Refusal, Refused
from claimclock.states.state import ENDED
from claimclock.states.unknowns import TITLES, UNKNOWN, has_unknowns
from claimclock.states.warnings import still_unknown

CLOSED_BY_IMPORT = Text("Закрыто при импорте: ничего не причитается", "Closed on import: nothing is owed")
MORE_DOCUMENTS = Text("Дополнительные документы", "Further documents")
_LEFT_OPEN = Text(
    "В реестре дело закрыто, но пеня не выплачена и не списана, поэтому оно остаётся открытым.",
    "The register has the claim closed, but its penalty is neither paid nor waived, so it stays open.",
)
_NO_DEBT = Text(
    "Не указан долг перед кредитором: по акту ему ничего не причитается. Проверьте это до выплаты.",
    "No debt to the lender is given, so the act grants the lender nothing. Check that before paying.",
)
# Where a step is refused for want of another, it is the other's cell that needs mending.
_WANTED = {
    "documents_outstanding": "receive_documents",
    "not_inspected": "record_inspection",
    "loss_not_assessed": "amount",
    "no_act": "sign_act",
    "refusal_letter_owed": "send_refusal",
    "reply_owed": "answer_complaint",
}
_ORDER = list(STEP_OF)


class StepRefused(RowRefused):
    def __init__(self, column: str, refusal: Refusal) -> None:
        at_fault = BY_PATH.get(f"{column}.{refusal.field}") or _WANTED.get(refusal.code, column)
        clause = [Text("Основание: {c}.", "See {c}.", c=cite(refusal.clause))] if refusal.clause else []
        title = joined([steps.STEPS[STEP_OF[column]].title, ":"], "")
        super().__init__((at_fault, joined([title, refusal.reason, *clause])))
        self.code = refusal.code


@dataclass(frozen=True)
class Historian:
    """With `as_of`, that is the present, and what came later is left out."""

    law: Law
    now: datetime
    language: Language
    remarks: Remarks
    as_of: date | None = None
    # Whether people may have seen the claim's breaches already.
    is_stored: bool = False

    def take(self, claim: Claim, step: steps.Step, others: PolicyUse = UNUSED, *, imported: bool = True) -> Entry:
        """A step of the past, which nobody is asked to confirm. One that is not `imported` meets every guard."""
        now = self.present(claim.facts.policy.timezone)
        if self.is_stored:
            return claim.take(step, now, None, others, past=True, imported=imported)
        return claim.take_unreviewed(step, now, None, others, imported=imported)

    def present(self, zone: str) -> datetime:
        return _present(self.as_of, zone) if self.as_of else self.now

    def is_later(self, when: date, zone: str) -> bool:
        if not self.as_of:
            return False
        place = ZoneInfo(zone)
        return Moment.of(self.present(zone), place).before(Moment.of(when, place))

    def open(self, draft: Draft, policy: Policy, **report: Any) -> Claim:
        """`report` replaces fields of the claim as the row has them."""
        opening = draft.opening
        if report or policy is not opening.policy or draft.details:
            opening = Opening.model_construct(policy=policy, claim=opening.claim.model_copy(update=report))
        try:
            return Claim.open(opening, draft.rulebook, self.law, self.present(policy.timezone), imported=True)
        except BadInput as error:
            raise refused_at(error) from None

    def run(self, claim: Claim, draft: Draft, planned: list[Planned], others: PolicyUse) -> None:
        """Takes `planned`, then closes the claim if it owes nothing."""
        before = len(claim.entries)
        try:
            held_open = self._take_all(claim, planned, others)
        except StepRefused as refused:
            raise self._plainer(claim, before, planned, others) or refused from None
        if len(claim.entries) > before or not before:
            self._remark_on_unknowns(claim, draft)
        if len(claim.entries) > before:
            self._check_indemnity(claim, draft)
            self._remark_on_lender(claim, draft, before)
            self._close_if_settled(claim, others)
            if held_open and not claim.facts.closed:
                self.remarks.add(_LEFT_OPEN, draft.row)

    def _take_all(self, claim: Claim, planned: list[Planned], others: PolicyUse) -> bool:
        zone, held_open = claim.facts.policy.timezone, False
        if self.as_of and planned and (self.is_later(planned[-1].at, zone) or isinstance(self.as_of, datetime)):
            planned = [step for step in planned if not self.is_later(step.at, zone)]
        for step in planned:
            try:
                self._take_planned(claim, step, others)
            except Refused as refused:
                # Few departments pay a penalty unasked. To refuse the row would hide the very debt sought.
                if (step.column, refused.refusal.code) != ("close", "penalty_owed"):
                    raise StepRefused(step.column, refused.refusal) from None
                held_open = True
        return held_open

    def _take_planned(self, claim: Claim, planned: Planned, others: PolicyUse) -> None:
        step = self._step(claim, planned)
        try:
            self.take(claim, step, others)
        except Refused:
            # The refusal happened, whether or not the register holds the facts that bear out its ground.
            if not isinstance(step, steps.Refuse) or not (planned.guessed or has_unknowns(claim.opening)):
                raise
            self.take(claim, step.model_copy(update={"ground": UNKNOWN}), others)

    def _plainer(self, claim: Claim, before: int, planned: list[Planned], others: PolicyUse) -> RowRefused | None:
        """By date, a payment before its act meets "no act". In the columns' order it meets its real fault."""
        again = Claim(claim.registered, claim.rulebook, claim.law, claim.opened_at, claim.entries[:before])
        try:
            self._take_all(again, sorted(planned, key=lambda step: _ORDER.index(step.column)), others)
        except StepRefused as refused:
            return refused if refused.code == "before_dependency" else None
        return None

    def _step(self, claim: Claim, planned: Planned) -> steps.Step:
        name, fields = STEP_OF[planned.column], planned.fields
        if name == "record_payment" and not fields:
            fields = {"amount": claim.facts.unpaid()}
        elif name == "request_documents" and not fields:
            fields = {"documents": steps.ALL if claim.facts.outstanding else MORE_DOCUMENTS.to(self.language)}
        try:
            return _step(name, planned.at, *fields.items())
        except BadInput as error:
            faults = ((BY_PATH.get(f"{planned.column}.{field}", planned.column), why) for field, why in error.problems)
            raise RowRefused(*faults) from None

    def _check_indemnity(self, claim: Claim, draft: Draft) -> None:
        stated, acts = draft.values.get("indemnity"), claim.facts.acts
        if stated and acts and stated not in (claim.facts.signed(), acts[0].calculation.indemnity):
            cause = Text(
                "в реестре {stated}, а по расчёту {worked}; проверьте ущерб и условия полиса или очистите ячейку",
                "is {stated}, but the calculation gives {worked}; check the loss and the terms, or clear the cell",
                stated=roubles(stated),
                worked=roubles(claim.facts.signed()),
            )
            raise RowRefused(("indemnity", cause))

    def _remark_on_unknowns(self, claim: Claim, draft: Draft) -> None:
        if claim.facts.decision.refusal or has_unknowns(claim.opening):
            for name in still_unknown(claim.facts):
                self.remarks.add(_marked_unknown(name), draft.row)

    def _remark_on_lender(self, claim: Claim, draft: Draft, before: int) -> None:
        facts = claim.facts
        if facts.rulebook.settlement.lender_first and (facts.policy.lender or facts.policy.beneficiary):
            is_signed = facts.acts and any(entry.calculation for entry in claim.entries[before:])
            if is_signed and (loss := facts.acts[-1].loss) and loss.lender_debt is None:
                self.remarks.add(_NO_DEBT, draft.row)

    def _close_if_settled(self, claim: Claim, others: PolicyUse) -> None:
        facts, last = claim.facts, claim.events[-1].at
        if not facts.closed and facts.state(last.day) in ENDED:
            reason = ("reason", CLOSED_BY_IMPORT.to(self.language))
            try:
                self.take(claim, _step("close", last.day, reason), others, imported=False)
            except Refused:
                return


@lru_cache(maxsize=64)
def _marked_unknown(name: str) -> Text:
    return Text("Отмечено как неизвестное: {what}.", "Marked as unknown: {what}.", what=TITLES[name])


@lru_cache(maxsize=64)
def _present(as_of: date, zone: str) -> datetime:
    return Moment.of(as_of, ZoneInfo(zone)).time or end_of(as_of, ZoneInfo(zone))


@lru_cache(maxsize=16384)
def _step(name: str, at: date, *fields: tuple[str, Any]) -> steps.Step:
    """Steps are immutable, and a register has few days, so rows share them."""
    return steps.STEPS[name].read({"at": at, **dict(fields)})
