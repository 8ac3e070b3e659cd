"""The access log, restricted claims, and tokens that only read."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"
SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("tokens", sa.Column("read_only", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.create_table(
        "access_log",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("login", sa.Text(), nullable=True),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("claim", sa.Text(), nullable=True),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_access_log"),
    )
    for column in ("at", "login", "action", "claim"):
        op.create_index(f"ix_access_log_{column}", "access_log", [column])
    op.create_table(
        "exported_claims",
        sa.Column("claim", SERIAL, autoincrement=False, nullable=False),
        sa.Column("entry", SERIAL, nullable=False),
        sa.ForeignKeyConstraint(["entry"], ["access_log.id"], name="fk_exported_claims_entry"),
        sa.PrimaryKeyConstraint("claim", "entry", name="pk_exported_claims"),
    )
    op.create_index("ix_exported_claims_entry", "exported_claims", ["entry"])
    op.create_table(
        "restrictions",
        sa.Column("claim", SERIAL, autoincrement=False, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("login", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_restrictions_claim"),
        sa.PrimaryKeyConstraint("claim", name="pk_restrictions"),
    )
