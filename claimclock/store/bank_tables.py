"""The tables of payment orders, bank statements, and the details that claimants give."""

from sqlalchemy import Column, Date, ForeignKey, Integer, Table, Text

from claimclock.store.tables import Instant, Kopecks, Serial, metadata

# One file for the bank. `payer` is the insurer's name, INN and account as they were then, in JSON.
order_files = Table(
    "order_files",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("request_key", Text, unique=True),
    Column("payer", Text, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("created_by", Text, nullable=False),
)

payment_orders = Table(
    "payment_orders",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("file", Serial, ForeignKey("order_files.id"), nullable=False, index=True),
    Column("claim", Serial, ForeignKey("claims.serial"), nullable=False, index=True),
    Column("day", Date, nullable=False),
    Column("amount", Kopecks, nullable=False),
    # `Payee.key`, and the name, INN and account that the order gives, in JSON.
    Column("payee", Text, nullable=False),
    Column("recipient", Text, nullable=False),
    Column("payer_account", Text, nullable=False),
    Column("account", Text, nullable=False, index=True),
    Column("purpose", Text, nullable=False),
    # ordered, debited (the journal does not have it yet), paid, returned or cancelled.
    Column("status", Text, nullable=False, index=True),
    # How long the claim's journal was when it was ordered, and the entry that records it as paid.
    Column("entries", Integer, nullable=False),
    Column("entry", Integer),
    Column("chase_on", Date, nullable=False),
    Column("task", Serial, ForeignKey("tasks.id")),
    Column("cancelled_at", Instant),
    Column("cancelled_by", Text),
    Column("reason", Text),
)

statements = Table(
    "statements",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("name", Text, nullable=False),
    Column("read_at", Instant, nullable=False),
    Column("read_by", Text, nullable=False),
)

# Each movement once, under the statement that first brought it.
statement_lines = Table(
    "statement_lines",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("statement", Serial, ForeignKey("statements.id"), nullable=False, index=True),
    Column("fingerprint", Text, nullable=False, unique=True),
    # debit or credit.
    Column("direction", Text, nullable=False),
    Column("day", Date, nullable=False),
    Column("number", Text, nullable=False),
    Column("amount", Kopecks, nullable=False),
    Column("party", Text, nullable=False),
    Column("account", Text, nullable=False),
    Column("purpose", Text, nullable=False),
    # pending, recorded, refused, proposed, doubtful, dismissed or other.
    Column("status", Text, nullable=False, index=True),
    Column("claim", Serial, ForeignKey("claims.serial"), index=True),
    Column("payment_order", Serial, ForeignKey("payment_orders.id")),
    # The step that it is or may be, and a remark in both languages, in JSON.
    Column("step", Text),
    Column("note", Text),
    # In whose name the step is taken, or who dismissed the line.
    Column("decided_by", Text),
)

offered_details = Table(
    "offered_details",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("claim", Serial, ForeignKey("claims.serial"), nullable=False, index=True),
    Column("payee", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("details", Text, nullable=False),
    # Whose link was used.
    Column("given_by", Text, nullable=False),
    Column("given_at", Instant, nullable=False),
    # pending, accepted, rejected or replaced.
    Column("status", Text, nullable=False),
    Column("decided_by", Text),
    Column("reason", Text),
)
