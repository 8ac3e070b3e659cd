"""Messages, and the files that came with them."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "messages",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("claim", SERIAL, nullable=True),
        sa.Column("channel", sa.Text(), nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("recorded_at", sa.DateTime(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("message_id", sa.Text(), nullable=True),
        sa.Column("original", sa.Text(), nullable=True),
        sa.Column("letter", SERIAL, nullable=True),
        sa.Column("set_aside", sa.Text(), nullable=True),
        sa.Column("details", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=True),
        sa.Column("handled_by", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_messages_claim"),
        sa.ForeignKeyConstraint(["letter"], ["outbox.id"], name="fk_messages_letter"),
        sa.ForeignKeyConstraint(["original"], ["blobs.digest"], name="fk_messages_original"),
        sa.PrimaryKeyConstraint("id", name="pk_messages"),
        sa.UniqueConstraint("key", name="uq_messages_key"),
    )
    op.create_index("ix_messages_claim", "messages", ["claim"])
    op.create_index("ix_messages_message_id", "messages", ["message_id"])
    op.create_index("ix_messages_status_id", "messages", ["status", "id"])
    op.create_index("ix_messages_channel_recorded_at", "messages", ["channel", "recorded_at"])
    op.create_table(
        "message_files",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("message", SERIAL, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.Column("blob", sa.Text(), nullable=False),
        sa.Column("attachment", SERIAL, nullable=True),
        sa.ForeignKeyConstraint(["blob"], ["blobs.digest"], name="fk_message_files_blob"),
        sa.ForeignKeyConstraint(["message"], ["messages.id"], name="fk_message_files_message"),
        sa.PrimaryKeyConstraint("id", name="pk_message_files"),
    )
    op.create_index("ix_message_files_message", "message_files", ["message"])
    op.create_index("ix_message_files_attachment", "message_files", ["attachment"])
    # A reply names the letter that it answers by this.
    op.create_index("ix_outbox_message_id", "outbox", ["message_id"])
