"""Orders and statement lines as they are stored, and their words."""

import json
from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, select

from claimclock.basics.errors import NotFound
from claimclock.basics.models import Flag, Line, Model
from claimclock.basics.text import Text
from claimclock.money.bank_details import Bank, Inn
from claimclock.states.steps import Step, read_step
from claimclock.store.bank_tables import payment_orders, statement_lines
from claimclock.store.files import LARGEST_ID
from claimclock.store.tables import claims

# Banks take six digits, so numbers begin again after this one.
LAST_NUMBER = 999_999
OrderStatus = Literal["ordered", "debited", "paid", "returned", "cancelled"]
LineStatus = Literal["pending", "recorded", "refused", "proposed", "doubtful", "dismissed", "other"]
# While a payee has such an order, they get no other.
UNSETTLED = ("ordered", "debited")
FOR_A_PERSON = ("pending", "refused", "proposed", "doubtful")
ORDER_TITLES: dict[OrderStatus, Text] = {
    "ordered": Text("ждёт списания", "awaits the debit"),
    "debited": Text("списано, не записано", "debited, not recorded"),
    "paid": Text("исполнено", "paid"),
    "returned": Text("возвращено банком", "returned"),
    "cancelled": Text("отменено", "cancelled"),
}
LINE_TITLES: dict[LineStatus, Text] = {
    "pending": Text("ещё не записано", "not yet recorded"),
    "recorded": Text("записано в дело", "recorded"),
    "refused": Text("дело не приняло запись", "refused by the claim"),
    "proposed": Text("предложено", "proposed"),
    "doubtful": Text("нужно проверить", "to be checked"),
    "dismissed": Text("снято с контроля", "dismissed"),
    "other": Text("не относится к делам", "matches no claim"),
}


class Side(Model):
    """The payer or the payee of an order."""

    name: Line
    inn: Inn | None = None
    bank: Bank
    is_company: Flag = False


class Order(NamedTuple):
    id: int
    file: int
    claim: int
    day: date
    amount: Decimal
    payee: str
    recipient_json: str
    payer_account: str
    account: str
    purpose: str
    status: OrderStatus
    entries: int
    entry: int | None
    chase_on: date
    task: int | None
    cancelled_by: str | None
    reason: str | None
    claim_id: str
    claim_number: str

    @property
    def number(self) -> str:
        return str((self.id - 1) % LAST_NUMBER + 1)

    @property
    def reference(self) -> str:
        return f"п/п № {self.number}"

    @property
    def recipient(self) -> Side:
        return Side.read(json.loads(self.recipient_json))

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "number": self.number,
            "file": self.file,
            "claim": self.claim_number,
            "date": self.day.isoformat(),
            "amount": f"{self.amount:.2f}",
            "payee": self.recipient.name,
            "account": self.account,
            "purpose": self.purpose,
            "status": self.status,
        }


class StatementLine(NamedTuple):
    id: int
    statement: int
    direction: str
    day: date
    number: str
    amount: Decimal
    party: str
    account: str
    purpose: str
    status: LineStatus
    claim: int | None
    payment_order: int | None
    step_json: str | None
    note_json: str | None
    decided_by: str | None
    claim_id: str | None
    claim_number: str | None

    @property
    def step_name(self) -> str | None:
        return json.loads(self.step_json)["step"] if self.step_json else None

    @property
    def step(self) -> Step:
        return read_step(json.loads(self.step_json or "{}"))

    @property
    def note(self) -> Text | None:
        return Text.of(json.loads(self.note_json)) if self.note_json else None


def _columns(table: Any, record: Any) -> list[Any]:
    own = (table.c[name.removesuffix("_json")] for name in record._fields[:-2])
    return [*own, claims.c.id.label("claim_id"), claims.c.number.label("claim_number")]


_ORDERS = select(*_columns(payment_orders, Order)).join_from(payment_orders, claims).order_by(payment_orders.c.id)
_LINES = select(*_columns(statement_lines, StatementLine)).outerjoin_from(statement_lines, claims)


def find_orders(connection: Connection, *where: ColumnElement[bool]) -> list[Order]:
    return [Order(*row) for row in connection.execute(_ORDERS.where(*where))]


def get_order(connection: Connection, order: int) -> Order:
    if not 0 < order <= LARGEST_ID or not (found := find_orders(connection, payment_orders.c.id == order)):
        raise NotFound(Text("Такого поручения нет.", "There is no such order."))
    return found[0]


def update_order(connection: Connection, order: int, **values: Any) -> None:
    connection.execute(payment_orders.update().where(payment_orders.c.id == order).values(values))


def find_lines(
    connection: Connection, *where: ColumnElement[bool], limit: int | None = None, offset: int = 0
) -> list[StatementLine]:
    query = _LINES.where(*where).order_by(statement_lines.c.id).limit(limit).offset(offset)
    return [StatementLine(*row) for row in connection.execute(query)]


def get_line(connection: Connection, line: int) -> StatementLine:
    if not 0 < line <= LARGEST_ID or not (found := find_lines(connection, statement_lines.c.id == line)):
        raise NotFound(Text("Такой строки выписки нет.", "There is no such statement line."))
    return found[0]


def move_line(connection: Connection, line: StatementLine, **values: Any) -> bool:
    """False if someone else has moved it since it was read."""
    unmoved = (statement_lines.c.id == line.id, statement_lines.c.status == line.status)
    return bool(connection.execute(statement_lines.update().where(*unmoved).values(values)).rowcount)
