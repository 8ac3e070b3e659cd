"""Takes a statement in, and records its payments through their claims' workflows.

A line is stored before its step is taken, and the step's key comes from the line. So a reading that was cut short is
finished by the next, whoever makes it, and nothing is recorded twice.
"""

import asyncio
import json
from collections import defaultdict
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from claimclock.activities.messages import Caller
from claimclock.activities.news import tell_handler
from claimclock.bank.matching import Match, Matcher, in_batches
from claimclock.bank.orders import stop_chasing
from claimclock.bank.records import (
    FOR_A_PERSON,
    Order,
    StatementLine,
    find_lines,
    find_orders,
    get_line,
    get_order,
    move_line,
    update_order,
)
from claimclock.bank.statement_file import Movement, Statement
from claimclock.basics.errors import BadInput, Conflict, Stale
from claimclock.basics.text import Text, joined, roubles
from claimclock.concurrency import for_each
from claimclock.desk import Desk
from claimclock.states.journal import Event
from claimclock.states.refusals import Refused
from claimclock.states.steps import RecordPayment, read_step
from claimclock.states.steps.payout import order_number
from claimclock.store.bank_tables import payment_orders, statement_lines, statements
from claimclock.store.claims import Store, Stored
from claimclock.store.database import Lock, lock, to_json

CLAIMS_AT_ONCE, MOST_TRIES = 4, 5
_DEALT_WITH = Text("С этой строкой уже разобрались.", "This line has already been dealt with.")


class Reading(NamedTuple):
    """`id` is None if nothing was new. `known` is how many of the movements had been read before."""

    id: int | None
    known: int


def take_in(store: Store, statement: Statement, name: str, by: str, now: datetime) -> Reading:
    """Stores the movements that are new. Follow it with `record_pending`."""
    with store.db.write() as connection:
        # Orders are made and cancelled under the same lock.
        lock(connection, Lock.REGISTRATION)
        new = {each.fingerprint: each for each in statement.movements}
        for batch in in_batches(new):
            known = select(statement_lines.c.fingerprint).where(statement_lines.c.fingerprint.in_(batch))
            for fingerprint in connection.scalars(known):
                del new[fingerprint]
        if not new:
            return Reading(None, len(statement.movements))
        row = {"name": name, "read_at": now, "read_by": by}
        read: int = connection.execute(statements.insert().returning(statements.c.id), row).scalar_one()
        matcher, rows = Matcher(store, connection, list(new.values()), now), []
        for fingerprint, movement in sorted(new.items(), key=lambda each: (each[1].direction != "debit", each[1].day)):
            match = matcher.match(movement)
            rows.append(_row(movement, match) | {"statement": read, "fingerprint": fingerprint})
            rows[-1]["decided_by"] = by if match.status == "pending" else None
            if match.status == "pending" and match.order:
                update_order(connection, match.order.id, status="debited")
                stop_chasing(connection, match.order, "done", by, now)
            if match.claim and (match.note or match.status == "proposed"):
                _tell(store, connection, match.claim, fingerprint, movement, match.note, by, now)
        connection.execute(statement_lines.insert(), rows)
    return Reading(read, len(statement.movements) - len(new))


def _row(movement: Movement, match: Match) -> dict[str, Any]:
    own = ("direction", "day", "number", "amount", "party", "account", "purpose")
    return {name: getattr(movement, name) for name in own} | {
        "status": match.status,
        "claim": match.claim,
        "payment_order": match.order and match.order.id,
        "step": match.step and to_json(match.step),
        "note": match.note and to_json(match.note.both()),
    }


def _tell(
    store: Store,
    connection: Connection,
    claim: int,
    key: str,
    movement: Movement | StatementLine,
    note: Text | None,
    by: str | None,
    now: datetime,
) -> None:
    news = Text(
        "В выписке банка за {day} есть {sum} по этому делу; посмотрите страницу «Платежи».",
        "The bank's statement for {day} has {sum} on this claim; see the Payments page.",
        day=movement.day,
        sum=roubles(movement.amount),
    )
    tell_handler(connection, store.settings, claim, "bank", key, joined(filter(None, [news, note])), now, but=by)


def waiting_lines(store: Store) -> list[StatementLine]:
    """Those still to be recorded. A claim that refused one may take it now."""
    with store.db.read() as connection:
        return find_lines(connection, statement_lines.c.status.in_(("pending", "refused")))


async def record_pending(desk: Desk) -> None:
    """Raises `Unavailable` if Temporal is away; what is left stays pending."""
    by_claim = defaultdict(list)
    for line in await asyncio.to_thread(waiting_lines, desk.store):
        by_claim[line.claim].append(line)

    async def record_in_order(lines: list[StatementLine]) -> None:
        for line in sorted(lines, key=_in_the_claims_order):
            await _record(desk, line)

    await for_each(by_claim.values(), record_in_order, CLAIMS_AT_ONCE)


def _in_the_claims_order(line: StatementLine) -> tuple[Any, ...]:
    """By day, and within one the lender first, as the claim demands."""
    return line.day, line.direction != "debit", getattr(line.step, "payee", None) != "lender", line.id


async def _record(desk: Desk, line: StatementLine) -> None:
    assert line.claim_id and line.decided_by
    store, caller = desk.store, Caller(login=line.decided_by)
    for _ in range(MOST_TRIES):
        version, earlier = await asyncio.to_thread(_already_recorded, store, line)
        if earlier:
            await asyncio.to_thread(_note_entry, store, line, earlier.entry.index, _doubt(earlier, line))
            return
        try:
            entry = await desk.take(line.claim_id, line.step, caller, f"bank:{line.id}", version)
        except Stale:
            continue
        except (Refused, BadInput) as error:
            await asyncio.to_thread(_note_refusal, store, line, error.text, desk.clock())
            return
        await asyncio.to_thread(_note_entry, store, line, entry, None)
        return


def _already_recorded(store: Store, line: StatementLine) -> tuple[str, Event | None]:
    """The claim's version, and the order's payment if the journal has it: someone may have typed it in."""
    with store.db.read() as connection:
        stored = store.load(connection, line.claim_id or "")
        if line.direction != "debit":
            return stored.version, None
        orders = find_orders(connection, payment_orders.c.claim == line.claim)
    order = next(each for each in orders if each.id == line.payment_order)
    return stored.version, _payment_of(stored, order, {each.entry for each in orders if each is not order})


def _payment_of(stored: Stored, order: Order, of_other_orders: set[int | None]) -> Event | None:
    """A payment of the order's sum to its payee, entered since it was made. One that cites its number comes first."""
    payees = [each for each in stored.claim.facts.payees() if each.key == order.payee]
    alike = [
        event
        for event in stored.claim.events
        if isinstance(step := event.step, RecordPayment)
        and event.entry.index >= order.entries
        and event.entry.index not in of_other_orders
        and step.amount == order.amount
        and any(each.answers_to(step.payee) for each in payees)
    ]
    cited = (each for each in alike if order_number(getattr(each.step, "reference", None) or "") == order.number)
    return next(cited, alike[0] if alike else None)


def _doubt(earlier: Event, line: StatementLine) -> Text | None:
    typed, ours = (getattr(step, "reference", None) for step in (earlier.step, line.step))
    if typed and order_number(typed) != order_number(ours or ""):
        return Text(
            "Такая выплата уже записана вручную с другим номером: {typed}. Проверьте, не заплачено ли дважды.",
            "Such a payment was typed in under another reference, {typed}. Check that it was not paid twice.",
            typed=typed,
        )
    if earlier.at.day == line.day:
        return None
    return Text(
        "Выплата уже записана вручную на {typed}, а банк списал её {day}. Исправьте дату записи № {n}.",
        "The payment was typed in for {typed}, but the bank debited it on {day}. Correct the date of entry {n}.",
        typed=earlier.at.day,
        day=line.day,
        n=earlier.entry.index,
    )


def _note_entry(store: Store, line: StatementLine, entry: int, doubt: Text | None) -> None:
    with store.db.write() as connection:
        # Whatever another reader made of the line meanwhile, the journal has it now.
        line = get_line(connection, line.id)
        note = doubt or (None if line.status == "refused" else line.note)
        move_line(connection, line, status="doubtful" if doubt else "recorded", note=note and to_json(note.both()))
        if line.payment_order and line.direction == "credit":
            update_order(connection, line.payment_order, status="returned")
        elif line.payment_order and get_order(connection, line.payment_order).status != "returned":
            update_order(connection, line.payment_order, status="paid", entry=entry)


def _note_refusal(store: Store, line: StatementLine, why: Text, now: datetime) -> None:
    status = "refused" if line.direction == "debit" else "proposed"
    with store.db.write() as connection:
        if move_line(connection, line, status=status, note=to_json(why.both())) and line.claim:
            _tell(store, connection, line.claim, f"refused:{line.id}", line, why, line.decided_by, now)


async def accept(desk: Desk, line_id: int, by: str, fault: str | None = None) -> StatementLine:
    """Takes a proposed step. A returned payment needs its `fault`. If the claim refuses, the line says why."""
    line = await asyncio.to_thread(_approve, desk.store, line_id, by, fault)
    if line.status == "pending":
        await _record(desk, line)
    return await asyncio.to_thread(_line, desk.store, line_id)


def _line(store: Store, line_id: int) -> StatementLine:
    with store.db.read() as connection:
        return get_line(connection, line_id)


def _approve(store: Store, line_id: int, by: str, fault: str | None) -> StatementLine:
    with store.db.write() as connection:
        line = get_line(connection, line_id)
        if line.status == "proposed":
            written = json.loads(line.step_json or "") | ({"fault": fault} if line.step_name == "record_bounce" else {})
            step = to_json(read_step(written).as_json())
            move_line(connection, line, status="pending", step=step, decided_by=by, note=None)
            line = get_line(connection, line_id)
        if line.status not in ("pending", "recorded"):
            raise Conflict(_DEALT_WITH)
        return line


def dismiss(store: Store, line_id: int, by: str) -> StatementLine:
    """Takes a line off the list of those that need a person. Its order, if debited, still holds the sum."""
    with store.db.write() as connection:
        line = get_line(connection, line_id)
        may_go = line.status in FOR_A_PERSON and line.status != "pending"
        if line.status != "dismissed" and not (
            may_go and move_line(connection, line, status="dismissed", decided_by=by)
        ):
            raise Conflict(_DEALT_WITH)
        return get_line(connection, line_id)


def lines_of(store: Store, statement: Statement) -> list[StatementLine]:
    """What has become of each of its movements, whichever reading brought it."""
    with store.db.read() as connection:
        batches = in_batches(each.fingerprint for each in statement.movements)
        return sorted(
            line for each in batches for line in find_lines(connection, statement_lines.c.fingerprint.in_(each))
        )


def foreign_accounts(store: Store, statement: Statement) -> list[Text]:
    ours = "".join(filter(str.isdecimal, store.settings.insurer_account))
    if not ours or ours in statement.accounts:
        return []
    cause = Text(
        "Это выписка не по счёту {ours}, с которого идут выплаты.",
        "This is not a statement of {ours}, the account that claims are paid from.",
        ours=ours,
    )
    return [cause]
