"""Payment orders, bank statements, and the details that claimants give."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"
SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "order_files",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("request_key", sa.Text(), nullable=True),
        sa.Column("payer", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_order_files"),
        sa.UniqueConstraint("request_key", name="uq_order_files_request_key"),
    )
    op.create_table(
        "payment_orders",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("file", SERIAL, nullable=False),
        sa.Column("claim", SERIAL, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("payee", sa.Text(), nullable=False),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("payer_account", sa.Text(), nullable=False),
        sa.Column("account", sa.Text(), nullable=False),
        sa.Column("purpose", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("entries", sa.Integer(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=True),
        sa.Column("chase_on", sa.Date(), nullable=False),
        sa.Column("task", SERIAL, nullable=True),
        sa.Column("cancelled_at", sa.DateTime(), nullable=True),
        sa.Column("cancelled_by", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_payment_orders"),
        sa.ForeignKeyConstraint(["file"], ["order_files.id"], name="fk_payment_orders_file"),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_payment_orders_claim"),
        sa.ForeignKeyConstraint(["task"], ["tasks.id"], name="fk_payment_orders_task"),
    )
    op.create_index("ix_payment_orders_file", "payment_orders", ["file"])
    op.create_index("ix_payment_orders_claim", "payment_orders", ["claim"])
    op.create_index("ix_payment_orders_account", "payment_orders", ["account"])
    op.create_index("ix_payment_orders_status", "payment_orders", ["status"])
    op.create_table(
        "statements",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("read_at", sa.DateTime(), nullable=False),
        sa.Column("read_by", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_statements"),
    )
    op.create_table(
        "statement_lines",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("statement", SERIAL, nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("party", sa.Text(), nullable=False),
        sa.Column("account", sa.Text(), nullable=False),
        sa.Column("purpose", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("claim", SERIAL, nullable=True),
        sa.Column("payment_order", SERIAL, nullable=True),
        sa.Column("step", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("decided_by", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_statement_lines"),
        sa.ForeignKeyConstraint(["statement"], ["statements.id"], name="fk_statement_lines_statement"),
        sa.UniqueConstraint("fingerprint", name="uq_statement_lines_fingerprint"),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_statement_lines_claim"),
        sa.ForeignKeyConstraint(["payment_order"], ["payment_orders.id"], name="fk_statement_lines_payment_order"),
    )
    op.create_index("ix_statement_lines_statement", "statement_lines", ["statement"])
    op.create_index("ix_statement_lines_status", "statement_lines", ["status"])
    op.create_index("ix_statement_lines_claim", "statement_lines", ["claim"])
    op.create_table(
        "offered_details",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("claim", SERIAL, nullable=False),
        sa.Column("payee", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("details", sa.Text(), nullable=False),
        sa.Column("given_by", sa.Text(), nullable=False),
        sa.Column("given_at", sa.DateTime(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("decided_by", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_offered_details"),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_offered_details_claim"),
    )
    op.create_index("ix_offered_details_claim", "offered_details", ["claim"])
