"""Makes and cancels payment orders. Each is made under its claim's lock, from the claim as it then stands."""

import json
from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import Connection, select

from claimclock.activities.messages import Caller
from claimclock.bank.dues import Due, dues_of, fits_the_file, lost_its_entry, orders_of, why_recall
from claimclock.bank.orders_file import write_orders
from claimclock.bank.records import Order, Side, find_orders, get_order, update_order
from claimclock.basics.errors import BadInput, Conflict, Forbidden, NotFound, Problem
from claimclock.basics.models import Line, Model
from claimclock.basics.text import Text, roubles
from claimclock.settings import PREFIX, Settings
from claimclock.store import tasks, waking
from claimclock.store.bank_tables import order_files, payment_orders
from claimclock.store.claims import Store, Stored
from claimclock.store.database import Lock, lock, to_json
from claimclock.store.files import LARGEST_ID
from claimclock.store.users import Staff

# A file holds the database while it is made.
MOST_IN_A_FILE = 300
_SETTINGS = {"name": "NAME", "inn": "INN", "bank.name": "BANK"}


class Reason(Model):
    reason: Line


class OrderFile(NamedTuple):
    """`live` are the orders that the bank should still get; `recalls` say, by id, why another should not go."""

    id: int
    payer: Side
    made: datetime
    by: str
    orders: list[Order]
    live: list[Order]
    recalls: dict[int, Text]

    def content(self, settings: Settings) -> bytes:
        return write_orders(self.payer, self.still_live(), self.made, settings.bank_income_code)

    def still_live(self) -> list[Order]:
        if not self.live:
            raise Conflict(
                Text("В этом файле не осталось поручений для банка.", "No order in this file is still to go.")
            )
        return self.live


def payer_of(settings: Settings) -> Side:
    """Raises `BadInput`, naming each setting that is missing or wrong."""
    bank = {name: getattr(settings, f"insurer_{name}") or None for name in ("account", "bic", "correspondent")}
    given = {"name": settings.insurer_name or None, "inn": settings.insurer_inn or None}
    problems = [] if given["inn"] else [Problem("inn", Text("обязательное поле", "is required"))]
    try:
        payer = Side.read(given | {"bank": bank | {"name": settings.insurer_bank or None}})
    except BadInput as error:
        problems += error.problems
    if not problems and not fits_the_file(payer):
        cause = Text(
            "название страховщика и банка — до 160 знаков Windows-1251",
            "the insurer's and the bank's names must be at most 160 characters of Windows-1251",
        )
        problems.append(Problem("name", cause))
    if problems:
        named = ((_SETTINGS.get(field, field.removeprefix("bank.").upper()), cause) for field, cause in problems)
        raise BadInput(*(Problem(f"{PREFIX}INSURER_{name}", cause) for name, cause in named))
    return payer


def make_orders(store: Store, tokens: Collection[str], by: str, now: datetime, key: str | None = None) -> int | None:
    """Orders those of the `Due.token`s that still stand, and returns their file. A repeat of `key` returns it again."""
    payer, key = payer_of(store.settings), key and f"{by}:{key}"
    if len(tokens) > MOST_IN_A_FILE:
        cause = Text("В одном файле — до {n} поручений.", "A file takes up to {n} orders.", n=MOST_IN_A_FILE)
        raise BadInput.at("", cause)
    with store.db.write() as connection:
        # Like an import, this goes on to lock many policies, so it takes the same lock first.
        lock(connection, Lock.REGISTRATION)
        if key and (made := connection.scalar(select(order_files.c.id).where(order_files.c.request_key == key))):
            return int(made)
        chosen: list[tuple[Stored, Due]] = []
        for claim_id in dict.fromkeys(token.partition(":")[0] for token in tokens):
            stored = store.load(connection, claim_id, for_update=True)
            for due in dues_of(store.assess(stored, now), claim_id, orders_of(connection, stored)):
                if due.token in tokens and not due.hold:
                    chosen.append((stored, due))
                elif due.payee.role == "lender" and not due.order:
                    break
        if not chosen:
            return None
        row = {"request_key": key, "payer": to_json(payer.as_json()), "created_at": now, "created_by": by}
        file: int = connection.execute(order_files.insert().returning(order_files.c.id), row).scalar_one()
        staff = Staff(connection, now.astimezone(store.settings.zone).date())
        for stored, due in chosen:
            order = _add_order(store, connection, file, payer, stored, due, now)
            _set_chasing_task(connection, staff, stored, order, by, now)
        waking.mark_ids(connection, [stored.row.id for stored, _ in chosen])
    return file


def _add_order(
    store: Store, connection: Connection, file: int, payer: Side, stored: Stored, due: Due, now: datetime
) -> Order:
    assert due.recipient
    today = now.astimezone(store.settings.zone).date()
    row = {
        "file": file,
        "claim": stored.row.serial,
        "day": today,
        "amount": due.amount,
        "payee": due.payee.key,
        "recipient": to_json(due.recipient.as_json()),
        "payer_account": payer.bank.account,
        "account": due.recipient.bank.account,
        "purpose": due.purpose,
        "status": "ordered",
        "entries": len(stored.claim.entries),
        "chase_on": _chase_on(store, today, due.deadline),
    }
    added = connection.execute(payment_orders.insert().returning(payment_orders.c.id), row).scalar_one()
    return get_order(connection, added)


def _chase_on(store: Store, today: date, deadline: date | None) -> date:
    """When the bank has had its time, but while a working day is still left. A late payment gets one day."""
    calendar = store.reference.law().calendar
    usual = calendar.shift(today, store.settings.bank_debit_days)
    if not deadline:
        return usual
    return calendar.shift(today, 1) if deadline < today else max(min(usual, calendar.shift(deadline, -1)), today)


def _set_chasing_task(
    connection: Connection, staff: Staff, stored: Stored, order: Order, by: str, now: datetime
) -> None:
    """The claim's workflow reminds of a task on a durable timer, and again once it is overdue."""
    active = [user.login for user in staff.active]
    candidates = (stored.row.handler, by, *(user.login for user in staff.supervisors()), *active)
    if not (assignee := next((login for login in candidates if login in active), None)):
        return
    title = Text(
        "Проверить, списал ли банк поручение № {n} на {sum}",
        "Check that the bank has debited order {n} for {sum}",
        n=order.number,
        sum=roubles(order.amount),
    ).to(staff.everyone[assignee].language or "ru")
    task = {"title": title, "due": order.chase_on, "assignee": assignee, "status": "open"}
    signed = {"created_at": now, "created_by": by, "changed_at": now, "changed_by": by}
    update_order(connection, order.id, task=tasks.add(connection, order.claim, task | signed))


def stop_chasing(connection: Connection, order: Order, status: str, by: str, now: datetime) -> None:
    if order.task and tasks.get_task(connection, order.claim, order.task).status == "open":
        tasks.update(connection, order.task, {"status": status, "changed_at": now, "changed_by": by})
        waking.mark_ids(connection, [order.claim_id])


def cancel_order(store: Store, order_id: int, reason: Reason, caller: Caller, now: datetime) -> Order:
    """Frees the sum to be ordered again. If the bank pays a cancelled order after all, that is still recorded."""
    with store.db.write() as connection:
        lock(connection, Lock.REGISTRATION)
        order = get_order(connection, order_id)
        if order.status == "cancelled":
            return order
        if order.status == "debited" or lost_its_entry(order, store.load(connection, order.claim_id).claim):
            if not caller.supervises:
                raise Forbidden(
                    Text("Списанное поручение отменяет руководитель.", "Only a supervisor cancels a debited order.")
                )
        elif order.status != "ordered":
            raise Conflict(Text("Банк уже исполнил это поручение.", "The bank has already paid this order."))
        signed = {"cancelled_at": now, "cancelled_by": caller.login, "reason": reason.reason}
        update_order(connection, order.id, status="cancelled", **signed)
        stop_chasing(connection, order, "cancelled", caller.login, now)
        return get_order(connection, order_id)


def recalls(store: Store, connection: Connection, orders: list[Order], now: datetime) -> dict[int, Text]:
    waiting = (each for each in orders if each.status == "ordered")
    reasons = (
        (each.id, why_recall(store.assess(store.load(connection, each.claim_id), now), each)) for each in waiting
    )
    return {order: reason for order, reason in reasons if reason}


def order_file(store: Store, file: int, now: datetime) -> OrderFile:
    with store.db.read() as connection:
        query = select(order_files).where(order_files.c.id == file)
        if not 0 < file <= LARGEST_ID or not (row := connection.execute(query).first()):
            raise NotFound(Text("Такого файла поручений нет.", "There is no such file of orders."))
        orders = find_orders(connection, payment_orders.c.file == file)
        stopped = recalls(store, connection, orders, now)
    live = [each for each in orders if each.status == "ordered" and each.id not in stopped]
    made = row.created_at.astimezone(store.settings.zone)
    return OrderFile(file, Side.read(json.loads(row.payer)), made, row.created_by, orders, live, stopped)
