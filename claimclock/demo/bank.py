"""The demo's payments: one that came back, one that is with the bank, and one to order. The accounts are invented."""

import asyncio
from datetime import date
from typing import Any

from claimclock.bank import orders, statements
from claimclock.bank.dues import all_dues
from claimclock.bank.statement_file import Movement, Statement
from claimclock.desk import caller_for
from claimclock.states.case import Case
from claimclock.store.users import User
from claimclock.web.services import Services

_BANK = {"bic": "049999101", "name": "АО «Банк-образец»", "correspondent": "30101810800000000101"}
_INSURER = {
    "insurer_name": "АО «Страховщик-образец»",
    "insurer_inn": "9900000017",
    "insurer_account": "40701810400000000777",
    "insurer_bic": _BANK["bic"],
    "insurer_bank": _BANK["name"],
    "insurer_correspondent": _BANK["correspondent"],
}
_PAYEES = (
    ("Вера Платежова (образец)", "40817810400000000001", "48200"),
    ("Глеб Счетов (образец)", "40817810700000000002", "126750.50"),
    ("Дарья Выпискина (образец)", "40817810000000000003", "73400"),
)


async def seed(services: Services, handler: User) -> None:
    store, today = services.store, services.clock().astimezone(services.store.settings.zone).date()
    store.settings = store.settings.model_copy(update=_INSURER)
    cases = (Case.read(_case(number, today, handler, *payee)) for number, payee in enumerate(_PAYEES, 1))
    claims = [await services.desk.register(case, caller_for(handler)) for case in cases]
    await asyncio.to_thread(_order_and_read, services, claims[:2], handler.login, today)
    await statements.record_pending(services.desk)


def _case(number: int, today: date, handler: User, name: str, account: str, loss: str) -> dict[str, Any]:
    policy = {
        "number": f"ОБРАЗЕЦ-Б{number}",
        "rulebook": "rossiya-household",
        "holder": {"name": name, "email": f"payee{number}@example.org", "bank": _BANK | {"account": account}},
        "starts": date(today.year, 1, 1),
        "ends": date(today.year, 12, 31),
        "sum_insured": "900000",
    }
    steps = [
        {"step": "receive_application"},
        {"step": "record_inspection"},
        {"step": "receive_documents", "documents": "all"},
        {"step": "assess_loss", "amount": loss},
        {"step": "sign_act"},
    ]
    claim = {"peril": "fire", "occurred_at": today, "notified_at": today, "handler": handler.login}
    return {"policy": policy, "claim": claim, "steps": [step | {"at": today} for step in steps]}


def _order_and_read(services: Services, claims: list[str], by: str, today: date) -> None:
    store, now = services.store, services.clock()
    with store.db.read() as connection:
        tokens = [each.token for each in all_dues(store, connection, now) if each.claim_id in claims]
    order = orders.order_file(store, orders.make_orders(store, tokens, by, now) or 0, now).orders[0]
    ours, name = order.payer_account, order.recipient.name
    debit = Movement("debit", ours, order.number, today, today, order.amount, order.account, name, order.purpose)
    reason = f"Возврат п/п № {order.number}: счёт получателя закрыт"
    returned = debit._replace(direction="credit", number="5001", party=_BANK["name"], purpose=reason)
    statements.take_in(store, Statement([ours], [debit, returned], []), "kl_to_1c.txt", by, now)
