"""What reports read. All of it is derived from the journal, and is made again if `posted` is emptied."""

from datetime import date
from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, Dialect, ForeignKey, Integer, Table, Text, TypeDecorator

from claimclock.store.tables import Serial, metadata


class DayNumber(TypeDecorator[date]):
    """SQLite keeps a date as text, which is three times the size and slower to compare."""

    impl = Integer
    cache_ok = True

    def process_bind_param(self, value: date | None, dialect: Dialect) -> int | None:
        return None if value is None else value.toordinal()

    def process_result_value(self, value: int | None, dialect: Dialect) -> date | None:
        return None if value is None else date.fromordinal(value)


def _claim(**options: Any) -> Column[Any]:
    return Column("claim", Serial, ForeignKey("claims.serial"), nullable=False, autoincrement=False, **options)


# What each claim's rows in the tables below were made from.
posted = Table(
    "posted",
    metadata,
    _claim(primary_key=True),
    Column("entries", Integer, nullable=False),
    # A digest of the release, and of as much of the calendar and the key rate as the claim depends on.
    Column("law", Text, nullable=False),
    Column("good_through", DayNumber, nullable=False),
    # Assessed but with no act, so that its reserve depends on what the policy's other claims have used.
    Column("follows_policy", Boolean, nullable=False),
    Column("unreadable", Boolean, nullable=False),
)

# The journal showed a row from the day `known_from` up to, but not on, the day `known_until`.
# The key is in the order in which a report groups, so that SQLite sums without sorting.
postings = Table(
    "postings",
    metadata,
    Column("kind", Text, primary_key=True),
    # Empty for nobody.
    Column("handler", Text, primary_key=True),
    Column("rulebook", Text, primary_key=True),
    Column("peril", Text, primary_key=True),
    Column("day", DayNumber, primary_key=True),
    _claim(primary_key=True, index=True),
    Column("known_from", DayNumber, primary_key=True),
    Column("known_until", DayNumber, nullable=False),
    # Kopecks, days or a count, as the kind has it.
    Column("amount", BigInteger, nullable=False),
    sqlite_with_rowid=False,
)

# The days on which a penalty ran while one handler had the claim.
accruals = Table(
    "accruals",
    metadata,
    _claim(primary_key=True),
    Column("first", DayNumber, primary_key=True),
    Column("known_from", DayNumber, primary_key=True),
    Column("known_until", DayNumber, nullable=False),
    Column("last", DayNumber, nullable=False),
    Column("handler", Text, nullable=False),
    Column("rulebook", Text, nullable=False),
    Column("peril", Text, nullable=False),
    # The claim's whole `Accrual`, as JSON.
    Column("accrual", Text, nullable=False),
)

# The insurer's deadlines that are still to be met.
open_deadlines = Table(
    "open_deadlines",
    metadata,
    _claim(primary_key=True),
    Column("key", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("clause", Text, nullable=False),
    Column("day", DayNumber, nullable=False),
    # The day or the time, in ISO 8601.
    Column("due", Text, nullable=False),
)
