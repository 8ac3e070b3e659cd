"""The tables of a claim's conversation and of the inbox."""

from sqlalchemy import BigInteger, Column, ForeignKey, Index, Table, Text

from claimclock.store.tables import Instant, Serial, metadata

# All that was said to or by the department, but for the letters that it sends: those are in the outbox.
messages = Table(
    "messages",
    metadata,
    Column("id", Serial, primary_key=True),
    # The same for a repeat: a digest of the mail, or the key of the form.
    Column("key", Text, nullable=False, unique=True),
    Column("claim", Serial, ForeignKey("claims.serial"), index=True),
    # email, report (the public page), question (the claimant's page), call or post.
    Column("channel", Text, nullable=False),
    # in or out.
    Column("direction", Text, nullable=False),
    # message, bounce or automatic.
    Column("kind", Text, nullable=False),
    # waiting (in the inbox), filed (on its claim) or dismissed.
    Column("status", Text, nullable=False),
    # When it arrived, or when the call or the posting took place.
    Column("at", Instant, nullable=False),
    Column("recorded_at", Instant, nullable=False),
    # The other party, whichever way it went. The address is an email address, a phone number or a postal address.
    Column("name", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("text", Text, nullable=False),
    Column("message_id", Text, index=True),
    Column("original", Text, ForeignKey("blobs.digest")),
    # The letter that it answers, or that it says was not delivered.
    Column("letter", Serial, ForeignKey("outbox.id")),
    # Why it was not read, as JSON in both languages.
    Column("set_aside", Text),
    # What only its channel has, as a JSON object.
    Column("details", Text, nullable=False),
    # For the public page's rate limit: a digest of the visitor's network address.
    Column("origin", Text),
    # Who logged, filed or dismissed it. Null if it found its claim by itself.
    Column("handled_by", Text),
    Index(None, "status", "id"),
    Index(None, "channel", "recorded_at"),
)

message_files = Table(
    "message_files",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("message", Serial, ForeignKey("messages.id"), nullable=False, index=True),
    Column("name", Text, nullable=False),
    Column("size", BigInteger, nullable=False),
    Column("blob", Text, ForeignKey("blobs.digest"), nullable=False),
    # Its place among the claim's files, once the message is on a claim. No foreign key: a file may be removed there.
    Column("attachment", Serial, index=True),
)
