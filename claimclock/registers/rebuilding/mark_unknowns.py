"""What a row leaves out. A step that surely happened is taken on a stand-in day, and marked so that nothing is
counted from that day."""

from collections.abc import Container
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from claimclock.basics.text import Text
from claimclock.registers.columns import STEP_OF
from claimclock.registers.outcome import RowRefused
from claimclock.registers.reading.cells import day_of
from claimclock.registers.rebuilding.several_rows import OF_PAYMENTS, Payment, payments_of
from claimclock.rulebooks.schema import Rulebook

_NO_SUM = Text(
    "не заполнено, и сумму выплаты не из чего рассчитать", "is empty, and there is nothing to work the sum out from"
)
_NO_DAY = Text("не заполнено, хотя есть «Сумма выплаты»", "is empty, though 'Payment amount' is not")
_NO_ACT = Text(
    "Страховой акт не подписан, и не сказано, сколько выплачено.", "No act is signed, and no cell says what was paid."
)
_ENDED = ("paid", "refused", "withdrawn", "no_payment", "closed")
_AFTER_THE_DECISION = {"notify_refusal", "send_refusal", "close", "receive_complaint", "answer_complaint"}


class History(NamedTuple):
    """`acts` are those whose sums are the register's own; an act that is calculated stays in the row's values."""

    unknown: dict[str, date]
    acts: list[tuple[date, Decimal]]
    payments: list[Payment]


class Gaps:
    """Of one row. `values` gains the steps that its status and its other cells prove."""

    def __init__(self, values: dict[str, Any], notified: date, columns: Container[str], rulebook: Rulebook) -> None:
        self.values, self.notified, self.columns, self.rulebook = values, notified, columns, rulebook
        self.status: str | None = values.get("status")
        self.unknown: dict[str, date] = {}
        self.acts: list[tuple[date, Decimal]] = []
        self.payments = payments_of(values)

    def history(self, peril: str, today: date) -> History:
        values = self.values
        if "decided" in values:
            self._date_the_decision()
        if "sign_act" in values and not self.payments and self.status in ("refused", "withdrawn", "no_payment"):
            # Departments draw up an act for a refusal too.
            values.setdefault("refuse" if self.status == "refused" else "withdraw", values.pop("sign_act"))
        if self.status == "paid" and not self.payments and "record_repair" not in values:
            self.payments = [Payment(None, None)]
        if not (is_granted := bool(self.payments or "sign_act" in values) and self._grant()):
            self._end_without_payment(today)
        for name, instead, is_needed in (
            ("receive_documents", "receive_requested", True),
            ("record_inspection", "waive_inspection", self.rulebook.needs_inspection(peril)),
        ):
            if is_needed and name not in values and instead not in values:
                # Before any payment, an empty cell in the step's own column says that it is yet to be taken.
                is_past = self.payments or self._ended_unseen() or (is_granted and self.status)
                if is_past or name not in self.columns or values.get("no_date_in") == name:
                    self.unknown[name] = day_of(values["sign_act"]) if is_granted else today
        return History(self.unknown, self.acts, self.payments)

    def _ended_unseen(self) -> bool:
        return "refuse" in self.unknown or "withdraw" in self.unknown

    def _date_the_decision(self) -> None:
        values = self.values
        is_approved = self.status in ("paid", "part_paid", "approved") or values.get("indemnity")
        if self.payments or (is_approved and self.status != "refused"):
            values.setdefault("sign_act", values["decided"])
        elif self.status == "refused" or "reason" in values or "ground" in values:
            values.setdefault("refuse", values["decided"])
        elif self.status in ("withdrawn", "no_payment"):
            values.setdefault("withdraw", values["decided"])
        elif "sign_act" not in values and "refuse" not in values:
            cause = Text("есть дата решения, но не сказано, какого", "is needed to tell which decision was made")
            raise RowRefused(("status", cause))

    def _last_day(self, *, but: Container[str] = ()) -> date:
        days = [self.values[name] for name in STEP_OF if name in self.values and name not in but]
        return max(map(day_of, [self.notified, *days, *(each.on for each in self.payments if each.on)]))

    def _stand_in(self, name: str, day: date) -> None:
        self.values[name] = self.unknown[name] = day

    def _grant(self) -> bool:
        values = self.values
        if "refuse" in values and "sign_act" not in values and values.get("ground"):
            # A part was refused and the rest paid, or the refusal was taken back: the row does not say which.
            cause = Text("в строке есть и отказ, и выплата; оставьте одно", "the row has both a refusal and a payment")
            raise RowRefused(("refuse", cause))
        if any(not each.on and not each.act for each in self.payments):
            if self.status == "approved" or (self.status == "open" and len(self.payments) == 1):
                # A sum that is yet to be paid.
                self.payments = [each for each in self.payments if each.on]
                if not self.payments and "sign_act" not in values:
                    return False
            elif "sign_act" in values and not self.status:
                raise RowRefused(("record_payment", _NO_DAY))
            else:
                self.unknown["record_payment"] = last = self._last_day(but=_AFTER_THE_DECISION)
                self.payments = [each if each.on or each.act else each._replace(on=last) for each in self.payments]
        dated = [day_of(each.on) for each in self.payments if each.on]
        if has_no_act := "sign_act" not in values:
            if not dated:
                raise RowRefused(("record_payment", _NO_DAY))
            if not (self.status or values.get("indemnity") or any(each.amount for each in self.payments)):
                raise RowRefused(("sign_act", _NO_ACT))
            self._stand_in("sign_act", min(dated))
        self.acts = self._stated_acts(has_no_act=has_no_act)
        self.payments = [each for each in self.payments if each.on]
        if self.acts:
            self.unknown["calculation"] = day_of(values["sign_act"])
        return True

    def _stated_acts(self, *, has_no_act: bool) -> list[tuple[date, Decimal]]:
        """A calculation from figures that the register may lack would show a debt that is not there."""
        values, payments = self.values, self.payments
        sums = [each.amount for each in payments]
        paid = sum(filter(None, sums), Decimal(0)) if all(sums) else None
        granted, loss = values.get("indemnity"), values.get("amount")
        if any(each.act for each in payments):
            return _own_acts(payments)
        has_terms = "deductible" in self.columns or "deductible_percent" in self.columns
        is_settled = self.status in ("paid", "closed") and not has_terms and paid and paid != loss
        if not has_no_act and "sum_insured" in values and (loss or granted) and not is_settled:
            return []
        if granted:
            return [(values["sign_act"], granted)]
        if paid and has_no_act:
            # Each payment may have had an act of its own.
            return [(day_of(each.on), each.amount) for each in payments if each.on and each.amount]
        if paid:
            return [(values["sign_act"], paid)]
        if loss and "sum_insured" in values:
            return []
        raise RowRefused(("sum_insured" if loss else "paid" if payments else "amount", _NO_SUM))

    def _end_without_payment(self, today: date) -> None:
        values, status = self.values, self.status
        for name in OF_PAYMENTS:  # A sum of nothing.
            values.pop(name, None)
        is_told = "send_refusal" in values or "notify_refusal" in values
        has_a_reason = ("ground" in values or "reason" in values) and status in (None, "closed", "no_payment")
        if "withdraw" in values:
            if status == "no_payment":
                self.unknown["outcome"] = day_of(values["withdraw"])
            return
        if "refuse" not in values and (status == "refused" or is_told or has_a_reason):
            self._stand_in("refuse", self._last_day(but=_AFTER_THE_DECISION))
        if "refuse" in values:
            # A register that dates every other step, and says why it refused, would have dated the letter too.
            is_thorough = not status and "receive_documents" in self.columns and values.keys() & {"ground", "reason"}
            is_unrecorded = "send_refusal" not in self.columns and not is_thorough
            is_over = "refuse" in self.unknown or is_unrecorded
            has_a_term = any(name in self.rulebook.deadlines for name in ("refusal_letter", "refusal_notice"))
            if is_over and has_a_term and "send_refusal" not in values:
                self.unknown["send_refusal"] = today
        elif status in _ENDED:
            self._stand_in("withdraw", self._last_day(but=_AFTER_THE_DECISION))
            if status != "withdrawn":
                self.unknown["outcome"] = self.unknown["withdraw"]
        elif status == "part_paid":
            raise RowRefused(("paid", _NO_SUM))
        elif status == "approved":
            self.unknown["sign_act"] = today


def _own_acts(payments: list[Payment]) -> list[tuple[date, Decimal]]:
    acts: dict[date, Decimal] = {}
    for each in payments:
        if not (day := each.act or each.on) or not (amount := each.granted or each.amount):
            raise RowRefused(("indemnity", _NO_SUM))
        acts[day] = amount if each.granted else acts.get(day, Decimal(0)) + amount
    return list(acts.items())
