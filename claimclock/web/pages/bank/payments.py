"""The payments page: what is to be paid, what is with the bank, and what its statements have brought."""

from collections import Counter
from typing import Any

from fastapi import APIRouter, Response
from sqlalchemy import ColumnElement, func, select

from claimclock.bank import orders, statements
from claimclock.bank.dues import all_dues
from claimclock.bank.instruction import instruction_pdf
from claimclock.bank.records import (
    FOR_A_PERSON,
    LINE_TITLES,
    ORDER_TITLES,
    UNSETTLED,
    find_lines,
    find_orders,
)
from claimclock.bank.statement_file import read_statement
from claimclock.basics.errors import BadInput, ClaimclockError, Conflict, Forbidden, NotFound, Unavailable
from claimclock.basics.text import Text
from claimclock.desk import caller_for
from claimclock.store import bank_tables as tables
from claimclock.store.files import LARGEST_ID
from claimclock.web.errors import status_of
from claimclock.web.pages.forms.uploads import uploaded
from claimclock.web.pages.render import address, page
from claimclock.web.pages.visit import SignedIn, Visit, Working, own_address, redirect
from claimclock.web.services import download

router = APIRouter()
LINES_A_PAGE, RECENT = 200, 8
WORDS = {"ORDER_TITLES": ORDER_TITLES, "LINE_TITLES": LINE_TITLES}
_CHANGED = Text(
    "Ничего не выдано: эти выплаты уже в поручениях или изменились. Ниже — список на сейчас.",
    "Nothing was ordered: those payments are ordered already, or have changed. The list below is today's.",
)
_UNFINISHED = Text(
    "Выписка сохранена, но Temporal не отвечает, и не все выплаты записаны. Нажмите «Повторить запись» позже.",
    "The statement is stored, but Temporal does not answer, so some payments are not recorded. Try again later.",
)


@router.get("/payments")
def show_payments(visit: SignedIn) -> Response:
    return _payments(visit)


def _payments(visit: Visit, error: ClaimclockError | None = None) -> Response:
    store, sight, unset = visit.store, visit.sight, None
    try:
        orders.payer_of(store.settings)
    except BadInput as wrong:
        unset = wrong.text
    with store.db.read() as connection:
        dues = [
            each
            for each in all_dues(store, connection, visit.now, sight)
            if not each.order or each.order.status == "paid"
        ]
        waiting = find_orders(
            connection, tables.payment_orders.c.status.in_(UNSETTLED), sight.over(tables.payment_orders.c.claim)
        )
        values: dict[str, Any] = {
            "ready": [each for each in dues if not each.hold],
            "held": [each for each in dues if each.hold],
            "waiting": sorted(waiting, key=lambda order: order.chase_on),
            "recalls": orders.recalls(store, connection, waiting, visit.now),
            "lines": find_lines(
                connection,
                tables.statement_lines.c.status.in_(FOR_A_PERSON),
                _lines_in_sight(visit),
                limit=LINES_A_PAGE,
            ),
        }
        for name, table in (("files", tables.order_files), ("statements", tables.statements)):
            values[name] = connection.execute(select(table).order_by(table.c.id.desc()).limit(RECENT)).all()
    status, problem = (status_of(error), error.text) if error else (200, None)
    values |= {"unset": unset, "problem": problem, "most": orders.MOST_IN_A_FILE}
    return page(visit, "bank/payments.html", status, **WORDS | values)


@router.post("/payments/order-files")
def make_file(visit: SignedIn) -> Response:
    try:
        if not (chosen := set(visit.form.get("due", ()))):
            raise BadInput.at("", Text("Отметьте хотя бы одну выплату.", "Tick at least one payment."))
        with visit.store.db.read() as connection:
            hidden = visit.sight.hidden_among(connection, {token.partition(":")[0] for token in chosen})
        ticked = [token for token in dict.fromkeys(visit.form["due"]) if token.partition(":")[0] not in hidden]
        if not (file := orders.make_orders(visit.store, ticked, visit.user.login, visit.now, visit.key)):
            raise Conflict(_CHANGED)
    except (BadInput, Conflict) as error:
        return _payments(visit, error)
    return redirect(address(f"/payments/order-files/{file}", asked=len(chosen)))


@router.get("/payments/order-files/{batch}")
def show_file(visit: SignedIn, batch: int) -> Response:
    file, asked = orders.order_file(visit.store, batch, visit.now), visit.query("asked")[:6]
    left_out = max(int(asked) - len(file.orders), 0) if asked.isdecimal() else 0
    return page(visit, "bank/file.html", file=file, left_out=left_out, **WORDS)


@router.get("/payments/order-files/{batch}/1c_to_kl.txt")
def download_file(visit: Working, batch: int) -> Response:
    return download("1c_to_kl.txt", orders.order_file(visit.store, batch, visit.now).content(visit.store.settings))


@router.get("/payments/order-files/{batch}/instruction.pdf")
def download_instruction(visit: SignedIn, batch: int) -> Response:
    file, settings = orders.order_file(visit.store, batch, visit.now), visit.store.settings
    printed = instruction_pdf(file, settings.insurer, settings.language)
    return download(f"instruction-{batch}.pdf", printed, "application/pdf")


@router.post("/payments/orders/{order}/cancel")
def cancel_order(visit: SignedIn, order: int) -> Response:
    try:
        if not visit.posted("reason").strip():
            raise BadInput.at("", Text("Укажите, почему поручение отменяется.", "Say why the order is cancelled."))
        reason = orders.Reason.read({"reason": visit.posted("reason")})
        orders.cancel_order(visit.store, order, reason, caller_for(visit.user), visit.now)
    except (BadInput, Conflict, Forbidden) as error:
        return _payments(visit, error)
    return _back(visit, "saved")


@router.post("/payments/statements")
def upload_statement(visit: SignedIn) -> Response:
    try:
        name, content = uploaded(visit)[0]
        statement = read_statement(content)
    except BadInput as error:
        return _payments(visit, error)
    reading, problem = statements.take_in(visit.store, statement, name, visit.user.login, visit.now), None
    try:
        visit.wait(statements.record_pending(visit.services.desk))
    except Unavailable:
        problem = _UNFINISHED
    warnings = [*statement.warnings, *statements.foreign_accounts(visit.store, statement)]
    told = {"name": name, "known": reading.known, "warnings": warnings, "problem": problem}
    return _statement(visit, reading.id or 0, 503 if problem else 200, **told)


@router.get("/payments/statements/{statement}")
def show_statement(visit: SignedIn, statement: int) -> Response:
    with visit.store.db.read() as connection:
        query = select(tables.statements.c.name).where(tables.statements.c.id == statement)
        if not 0 < statement <= LARGEST_ID or (name := connection.scalar(query)) is None:
            raise NotFound(Text("Такой выписки нет.", "There is no such statement."))
    return _statement(visit, statement, 200, name=name, known=0, warnings=[], problem=None)


def _statement(visit: Visit, statement: int, status: int, **told: Any) -> Response:
    asked, lines = visit.query("page"), tables.statement_lines
    number = max(int(asked), 1) if asked.isdecimal() and len(asked) < 6 else 1
    own = (lines.c.statement == statement) & _lines_in_sight(visit)
    with visit.store.db.read() as connection:
        counted = connection.execute(select(lines.c.status, func.count()).where(own).group_by(lines.c.status))
        counts = Counter({row[0]: row[1] for row in counted})
        found = find_lines(connection, own, limit=LINES_A_PAGE, offset=(number - 1) * LINES_A_PAGE)
    paging = {"statement": statement, "number": number, "has_more": counts.total() > number * LINES_A_PAGE}
    return page(visit, "bank/statement.html", status, lines=found, counts=counts, **WORDS | paging | told)


@router.post("/payments/lines/record")
def record_again(visit: SignedIn) -> Response:
    visit.wait(statements.record_pending(visit.services.desk))
    return _back(visit, "")


@router.post("/payments/lines/{line}/accept")
def accept_line(visit: SignedIn, line: int) -> Response:
    try:
        fault = visit.posted("fault") or None
        taken = visit.wait(statements.accept(visit.services.desk, line, visit.user.login, fault))
        if taken.status != "recorded":
            raise Conflict(taken.note or LINE_TITLES[taken.status])
    except BadInput:
        return _payments(visit, BadInput.at("", Text("Укажите, чья это ошибка.", "Say whose mistake it was.")))
    except Conflict as error:
        return _payments(visit, error)
    return _back(visit, "recorded")


@router.post("/payments/lines/{line}/dismiss")
def dismiss_line(visit: SignedIn, line: int) -> Response:
    try:
        statements.dismiss(visit.store, line, visit.user.login)
    except Conflict as error:
        return _payments(visit, error)
    return _back(visit, "saved")


def _lines_in_sight(visit: Visit) -> ColumnElement[bool]:
    return visit.sight.over(tables.statement_lines.c.claim)


def _back(visit: Visit, done: str) -> Response:
    return redirect(own_address(visit.posted("next"), address("/payments", done=done)))
