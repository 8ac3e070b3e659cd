"""Erased claims."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("claims", sa.Column("erased_at", sa.DateTime(), nullable=True))
    op.add_column("claims", sa.Column("erased_by", sa.Text(), nullable=True))
    op.create_table(
        "unfinished_erasures",
        sa.Column("claim", SERIAL, autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_unfinished_erasures_claim"),
        sa.PrimaryKeyConstraint("claim", name="pk_unfinished_erasures"),
    )
