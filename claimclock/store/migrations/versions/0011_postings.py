"""What reports read. The tables start empty, and are filled from the journals of the claims already stored."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def _create(name: str, key: tuple[str, ...], /, *, rowid: bool = True, **columns: type) -> None:
    op.create_table(
        name,
        sa.Column("claim", SERIAL, nullable=False, autoincrement=False),
        *(sa.Column(column, kind(), nullable=False) for column, kind in columns.items()),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name=f"fk_{name}_claim"),
        sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"),
        sqlite_with_rowid=rowid,
    )


def upgrade() -> None:
    text, whole, flag = sa.Text, sa.Integer, sa.Boolean
    _create("posted", ("claim",), entries=whole, law=text, good_through=whole, follows_policy=flag, unreadable=flag)
    _create(
        "postings",
        ("kind", "handler", "rulebook", "peril", "day", "claim", "known_from"),
        rowid=False,
        kind=text,
        handler=text,
        rulebook=text,
        peril=text,
        day=whole,
        known_from=whole,
        known_until=whole,
        amount=sa.BigInteger,
    )
    op.create_index("ix_postings_claim", "postings", ["claim"])
    _create(
        "accruals",
        ("claim", "first", "known_from"),
        first=whole,
        known_from=whole,
        known_until=whole,
        last=whole,
        handler=text,
        rulebook=text,
        peril=text,
        accrual=text,
    )
    _create("open_deadlines", ("claim", "key"), key=text, name=text, clause=text, day=whole, due=text)
