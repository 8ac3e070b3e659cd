"""Several rows of one claim are its several payments."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from claimclock.basics.lookalikes import number_key
from claimclock.basics.text import Text
from claimclock.registers.outcome import RowRefused
from claimclock.registers.reading.cells import day_of, folded

PAYMENT_COLUMNS = (("record_payment", "paid"), ("record_payment_2", "paid_2"), ("record_payment_3", "paid_3"))
OF_PAYMENTS = {name for pair in PAYMENT_COLUMNS for name in pair}
# These move on from row to row.
_LAST_COUNTS = {"status", "close", "handler", "description", "estimate"}


class Payment(NamedTuple):
    """`act` and `granted` are given where each of a claim's rows has an act of its own."""

    on: date | None
    amount: Decimal | None
    act: date | None = None
    granted: Decimal | None = None


def payments_of(values: dict[str, Any]) -> list[Payment]:
    if "payments" in values:
        return list(values["payments"])
    return [
        Payment(values.get(on), values.get(amount))
        for on, amount in PAYMENT_COLUMNS
        if values.get(amount) or (on in values and amount not in values)
    ]


def combined(rows: dict[int, dict[str, Any]]) -> dict[str, Any]:
    """By row number. Raises if the rows disagree, or if one cannot be told from a repeat."""
    whole: dict[str, Any] = {}
    stated_in: dict[str, int] = {}
    payments: dict[Payment, int] = {}
    faults = []
    several_acts = len({values["sign_act"] for values in rows.values() if "sign_act" in values}) > 1
    apart = OF_PAYMENTS | ({"sign_act", "indemnity"} if several_acts else set())
    for row, values in rows.items():
        for payment in payments_of(values):
            own = payment._replace(act=values.get("sign_act"), granted=values.get("indemnity"))
            if (first := payments.setdefault(own if several_acts else payment, row)) != row:
                cause = Text(
                    "в строках {a} и {b} одна и та же выплата; удалите повтор или сложите суммы",
                    "rows {a} and {b} have the same payment; delete the repeat, or add the sums up",
                    a=first,
                    b=row,
                )
                faults.append(("record_payment", cause))
        if several_acts and "sign_act" in values and not payments_of(values):
            payments[Payment(None, None, values["sign_act"], values.get("indemnity"))] = row
        for name, value in values.items():
            if name in apart:
                continue
            if name not in whole or name in _LAST_COUNTS:
                whole[name], stated_in[name] = value, row
            elif not _same(name, whole[name], value):
                cause = Text(
                    "в строках {a} и {b} одного дела разные значения",
                    "differs between rows {a} and {b} of one claim",
                    a=stated_in[name],
                    b=row,
                )
                faults.append((name, cause))
    if faults:
        raise RowRefused(*faults)
    if several_acts:
        whole["sign_act"] = min((each.act for each in payments if each.act), key=day_of)
    if payments:
        whole["payments"] = sorted(payments, key=lambda each: day_of(each.on or date.max))
        if first_paid := whole["payments"][0].on:
            whole["record_payment"] = first_paid
    return whole


def _same(name: str, one: object, other: object) -> bool:
    if isinstance(one, str) and isinstance(other, str):
        key = number_key if name.endswith("number") else folded
        return key(one) == key(other)
    return one == other
