"""The tables of files' previews, and of what was done with misfiled ones."""

from sqlalchemy import Column, ForeignKey, Integer, LargeBinary, Table, Text

from claimclock.store.tables import Instant, Serial, metadata

# Drawn when first asked for, and safe to delete. Page 0 is the thumbnail.
previews = Table(
    "previews",
    metadata,
    Column("blob", Text, ForeignKey("blobs.digest"), primary_key=True),
    Column("page", Integer, primary_key=True, autoincrement=False),
    Column("pages", Integer, nullable=False),
    # A JPEG, or else why there is none.
    Column("picture", LargeBinary),
    Column("failure", Text),
)

# Append-only. `action` is moved, removed or restored; the `to_` columns say where the file then was.
file_changes = Table(
    "file_changes",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("attachment", Serial, ForeignKey("attachments.id"), nullable=False, index=True),
    Column("action", Text, nullable=False),
    Column("claim", Serial, ForeignKey("claims.serial"), nullable=False, index=True),
    Column("document", Text, nullable=False),
    # The file's status before the change.
    Column("status", Text, nullable=False),
    Column("to_claim", Serial, ForeignKey("claims.serial"), nullable=False, index=True),
    Column("to_document", Text, nullable=False),
    Column("reason", Text),
    Column("changed_at", Instant, nullable=False),
    Column("changed_by", Text, nullable=False),
)
