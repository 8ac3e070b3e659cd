"""Second factors, and identities at the company's provider."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    _of_a_user(
        "second_factors",
        sa.Column("secret", sa.Text(), nullable=False),
        sa.Column("last_step", sa.BigInteger(), nullable=False),
    )
    _of_a_user("recovery_codes", sa.Column("digest", sa.Text(), nullable=False), key=("login", "digest"))
    _of_a_user("second_factor_demands")
    _of_a_user(
        "identities",
        sa.Column("issuer", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("used", sa.Boolean(), nullable=False),
        sa.UniqueConstraint("issuer", "subject", name="uq_identities_issuer_subject"),
    )


def _of_a_user(table: str, *parts: sa.schema.SchemaItem, key: tuple[str, ...] = ("login",)) -> None:
    op.create_table(
        table,
        sa.Column("login", sa.Text(), nullable=False),
        *parts,
        sa.ForeignKeyConstraint(["login"], ["users.login"], name=f"fk_{table}_login"),
        sa.PrimaryKeyConstraint(*key, name=f"pk_{table}"),
    )
