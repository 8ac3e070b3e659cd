"""Tasks, booked inspections, files' previews, and the trace of moved and removed files."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "tasks",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("claim", SERIAL, nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("due", sa.Date(), nullable=False),
        sa.Column("assignee", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.Column("changed_at", sa.DateTime(), nullable=False),
        sa.Column("changed_by", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_tasks_claim"),
        sa.ForeignKeyConstraint(["assignee"], ["users.login"], name="fk_tasks_assignee"),
        sa.PrimaryKeyConstraint("id", name="pk_tasks"),
    )
    op.create_index("ix_tasks_claim", "tasks", ["claim"])
    op.create_index("ix_tasks_status_assignee_due", "tasks", ["status", "assignee", "due"])
    op.create_table(
        "task_requests",
        sa.Column("claim", SERIAL, nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("task", SERIAL, nullable=False),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_task_requests_claim"),
        sa.ForeignKeyConstraint(["task"], ["tasks.id"], name="fk_task_requests_task"),
        sa.PrimaryKeyConstraint("claim", "key", name="pk_task_requests"),
    )
    op.create_table(
        "inspections",
        sa.Column("claim", SERIAL, nullable=False, autoincrement=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=True),
        sa.Column("place", sa.Text(), nullable=True),
        sa.Column("inspector", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_inspections_claim"),
        sa.PrimaryKeyConstraint("claim", name="pk_inspections"),
    )
    op.create_index("ix_inspections_day", "inspections", ["day"])
    op.create_table(
        "previews",
        sa.Column("blob", sa.Text(), nullable=False),
        sa.Column("page", sa.Integer(), nullable=False, autoincrement=False),
        sa.Column("pages", sa.Integer(), nullable=False),
        sa.Column("picture", sa.LargeBinary(), nullable=True),
        sa.Column("failure", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["blob"], ["blobs.digest"], name="fk_previews_blob"),
        sa.PrimaryKeyConstraint("blob", "page", name="pk_previews"),
    )
    op.create_table(
        "file_changes",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("attachment", SERIAL, nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("claim", SERIAL, nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("to_claim", SERIAL, nullable=False),
        sa.Column("to_document", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("changed_at", sa.DateTime(), nullable=False),
        sa.Column("changed_by", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["attachment"], ["attachments.id"], name="fk_file_changes_attachment"),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_file_changes_claim"),
        sa.ForeignKeyConstraint(["to_claim"], ["claims.serial"], name="fk_file_changes_to_claim"),
        sa.PrimaryKeyConstraint("id", name="pk_file_changes"),
    )
    for column in ("attachment", "claim", "to_claim"):
        op.create_index(f"ix_file_changes_{column}", "file_changes", [column])
    # A marked claim is reviewed, and a review lists its booked inspection.
    op.execute(
        "UPDATE claims SET stale = stale + 1 WHERE urgency IS NOT NULL"
        " AND serial IN (SELECT claim FROM journal WHERE body LIKE '%schedule_inspection%')"
    )
