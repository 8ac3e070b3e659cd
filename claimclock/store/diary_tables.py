"""The tables of tasks and booked inspections."""

from sqlalchemy import Column, Date, ForeignKey, Index, Table, Text

from claimclock.store.tables import Instant, Serial, metadata

tasks = Table(
    "tasks",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("claim", Serial, ForeignKey("claims.serial"), nullable=False, index=True),
    Column("title", Text, nullable=False),
    Column("due", Date, nullable=False),
    Column("assignee", Text, ForeignKey("users.login"), nullable=False),
    # open, done or cancelled.
    Column("status", Text, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("created_by", Text, nullable=False),
    # For a task that is no longer open, when it was ended and by whom.
    Column("changed_at", Instant, nullable=False),
    Column("changed_by", Text, nullable=False),
    Index(None, "status", "assignee", "due"),
)

# The idempotency keys of the requests that made or changed a task.
task_requests = Table(
    "task_requests",
    metadata,
    Column("claim", Serial, ForeignKey("claims.serial"), primary_key=True),
    Column("key", Text, primary_key=True),
    Column("digest", Text, nullable=False),
    Column("task", Serial, ForeignKey("tasks.id"), nullable=False),
)

# Derived from the journal, like a list row: each claim's inspection that is booked and not yet recorded.
inspections = Table(
    "inspections",
    metadata,
    Column("claim", Serial, ForeignKey("claims.serial"), primary_key=True, autoincrement=False),
    # In the policy's zone. `at` is null where only the day is agreed.
    Column("day", Date, nullable=False, index=True),
    Column("at", Instant),
    Column("place", Text),
    Column("inspector", Text),
)
