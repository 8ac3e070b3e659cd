"""What a step lifted or changed, for a supervisor to confirm; and whom a letter is for, apart from its address."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("journal", sa.Column("review", sa.Text(), nullable=True))
    op.add_column("outbox", sa.Column("addressee", sa.Text(), nullable=True))
    op.add_column("outbox", sa.Column("message_id", sa.Text(), nullable=True))
