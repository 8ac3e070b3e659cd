"""Paging by cursor: a page begins after the last row of the one before, so rows that leave the list shift nothing."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Annotated, Any, TypeVar

from pydantic import AwareDatetime, Field, TypeAdapter
from sqlalchemy import BigInteger, ColumnElement, Date, Select
from sqlalchemy import Text as SqlText

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.store.tables import Instant, Kopecks

Query = TypeVar("Query", bound=Select[*tuple[Any, ...]])
LONGEST_CURSOR = 4000
_Id = Annotated[int, Field(ge=0, lt=2**63)]
_Instant = Annotated[AwareDatetime, Field(ge=datetime(2, 1, 1, tzinfo=UTC), le=datetime(9999, 12, 31, tzinfo=UTC))]
# By a column's type, what a cursor may hold, so that one that was made up cannot upset the database.
_SHAPES: dict[type, TypeAdapter[Any]] = {
    BigInteger: TypeAdapter(tuple[str, Annotated[int, Field(gt=-(2**63), lt=2**63)], _Id]),
    Date: TypeAdapter(tuple[str, date | None, _Id]),
    Instant: TypeAdapter(tuple[str, _Instant | None, _Id]),
    Kopecks: TypeAdapter(tuple[str, Annotated[Decimal, Field(ge=0, le=10**13)] | None, _Id]),
    SqlText: TypeAdapter(tuple[str, Annotated[str, Field(pattern=r"^[^\x00]*$")], _Id]),
}
_NOT_OURS = Text(
    "нужен next_cursor из прежней страницы этого списка", "must be the next_cursor of this list's last page"
)


@dataclass(frozen=True)
class Cursor:
    """A place in the list `name`: a value of the column type `kind`, and a row's id. Opaque to whoever holds it."""

    name: str
    kind: type = BigInteger

    def write(self, value: Any, row: int) -> str:
        return urlsafe_b64encode(_SHAPES[self.kind].dump_json((self.name, value, row))).decode().rstrip("=")

    def read(self, written: str) -> tuple[Any, int]:
        try:
            name, value, row = _SHAPES[self.kind].validate_json(urlsafe_b64decode(written[:LONGEST_CURSOR] + "=="))
        except ValueError:
            name = None
        if name != self.name:
            raise BadInput.at("cursor", _NOT_OURS)
        return value, row


@dataclass(frozen=True, eq=False)
class Order:
    """By `column`, with the rows that lack it last, and among equals by `key`, which is unique."""

    column: ColumnElement[Any]
    key: ColumnElement[int]
    descending: bool = False

    @property
    def cursor(self) -> Cursor:
        return Cursor(f"{'-' * self.descending}{self.column}", type(self.column.type))

    def applied(self, query: Query, after: str | None = None) -> Query:
        by, key = (each.desc() if self.descending else each.asc() for each in (self.column, self.key))
        query = query.order_by(key) if self.column is self.key else query.order_by(by.nulls_last(), key)
        return query.where(self._after(*self.cursor.read(after))) if after else query

    def _after(self, value: Any, row: int) -> ColumnElement[bool]:
        column, later = self.column, self.key < row if self.descending else self.key > row
        if column is self.key:
            return later
        if value is None:
            return column.is_(None) & later
        return (column < value if self.descending else column > value) | ((column == value) & later) | column.is_(None)
