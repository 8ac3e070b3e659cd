"""The tables of erasure."""

from sqlalchemy import Column, ForeignKey, Table

from claimclock.store.tables import Serial, metadata

# Claims whose rows are erased, but which may linger in Temporal or in the free pages of a file.
unfinished_erasures = Table(
    "unfinished_erasures",
    metadata,
    Column("claim", Serial, ForeignKey("claims.serial"), primary_key=True, autoincrement=False),
)
