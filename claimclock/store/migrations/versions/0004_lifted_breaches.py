"""List rows count lifted breaches, and open claims are worked out again under the corrected rules."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("claims", sa.Column("deadlines_lifted", sa.Integer(), nullable=False, server_default="0"))
    op.add_column("claims", sa.Column("to_confirm", sa.BigInteger(), nullable=True))
    op.create_index("ix_claims_to_confirm", "claims", ["to_confirm"])
    # The sweep rewrites the rows and timers of marked claims.
    op.execute("UPDATE claims SET stale = stale + 1 WHERE urgency IS NOT NULL OR wake_at IS NOT NULL")
