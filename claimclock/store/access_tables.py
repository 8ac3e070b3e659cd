"""The tables of who may see a claim, and who did."""

from sqlalchemy import Column, ForeignKey, Table, Text

from claimclock.store.tables import Instant, Serial, metadata

# Append-only. It refers to nothing by key, so that an entry takes no lock and outlives what it tells of.
access_log = Table(
    "access_log",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("at", Instant, nullable=False, index=True),
    Column("login", Text, index=True),
    Column("action", Text, nullable=False, index=True),
    Column("address", Text, nullable=False),
    Column("claim", Text, index=True),
    Column("subject", Text, nullable=False),
)

# The claims that an export held, where it held many.
exported_claims = Table(
    "exported_claims",
    metadata,
    Column("claim", Serial, primary_key=True, autoincrement=False),
    Column("entry", Serial, ForeignKey("access_log.id"), primary_key=True, index=True),
)

restrictions = Table(
    "restrictions",
    metadata,
    Column("claim", Serial, ForeignKey("claims.serial"), primary_key=True, autoincrement=False),
    Column("at", Instant, nullable=False),
    Column("login", Text, nullable=False),
)
