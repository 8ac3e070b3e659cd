"""The database's tables. A change here needs a migration; a test compares the two."""

from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    DateTime,
    Dialect,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Row,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
    false,
)

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)
Record = Row[*tuple[Any, ...]]
# SQLite numbers only an INTEGER key by itself.
Serial = BigInteger().with_variant(Integer, "sqlite")
# Going by way of the epoch is several times quicker than `replace(tzinfo=None)`.
_EPOCH_UTC = datetime(1970, 1, 1, tzinfo=UTC)
_EPOCH = _EPOCH_UTC.replace(tzinfo=None)


class Instant(TypeDecorator[datetime]):
    """Stored in UTC; a time with no zone is refused."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value and value.tzinfo is None:
            raise ValueError("a time with no zone")
        return value and _EPOCH + (value - _EPOCH_UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Kopecks(TypeDecorator[Decimal]):
    """Roubles as a whole number of kopecks, since SQLite would keep a decimal as a float."""

    impl = BigInteger
    cache_ok = True
    # So that a column's total cannot overflow. The journal holds the exact sum in any case.
    MOST = 10**15

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> int | None:
        return None if value is None else min(int(value * 100), self.MOST)

    def process_result_value(self, value: int | None, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value).scaleb(-2)


def _required(name: str, kind: Any, *constraints: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, *constraints, nullable=False, **options)


def _claim(*, nullable: bool = False, index: bool = True) -> Column[Any]:
    return Column("claim", Serial, ForeignKey("claims.serial"), nullable=nullable, index=index)


marks = Table("marks", metadata, Column("name", Text, primary_key=True), _required("value", Text))

editions = Table("editions", metadata, Column("edition", Text, primary_key=True), _required("rulebook", Text))

policies = Table(
    "policies",
    metadata,
    Column("id", Serial, primary_key=True),
    _required("number_key", Text),
    _required("rulebook", Text),
    _required("terms", Text),
    # Only where stored numbers collide: the oldest such policy, and the last claim registered before that was found.
    Column("same_as", Serial, index=True),
    Column("apart_through", Serial),
    UniqueConstraint("number_key", "rulebook"),
)

claims = Table(
    "claims",
    metadata,
    Column("serial", Serial, primary_key=True, autoincrement=False),
    _required("id", Text, unique=True),
    _required("number", Text),
    _required("number_key", Text, unique=True),
    # Only where stored numbers collide: the oldest such claim.
    Column("same_as", Serial, index=True),
    _required("policy", Serial, ForeignKey("policies.id"), index=True),
    _required("edition", Text, ForeignKey("editions.edition")),
    # Keys of the alerts already told, as a JSON list.
    _required("told", Text),
    Column("wake_at", Instant, index=True),
    # How many claims already had the same `wake_at`. They wake one after another, not all at once.
    _required("wake_place", Integer),
    # Above zero while the claim's workflow has yet to hear of a change made behind its back.
    _required("stale", Integer, index=True),
    # The rest is the list row, derived from the journal and rewritten with every step.
    _required("rulebook", Text),
    _required("policy_number", Text),
    _required("holder", Text),
    _required("peril", Text),
    _required("zone", Text),
    _required("event_day", Date),
    _required("notified_day", Date, index=True),
    _required("search", Text),
    _required("policy_use", Text),
    _required("state", Text),
    Column("handler", Text),
    Column("turn", Text),
    Column("deadline", Text),
    Column("deadline_clause", Text),
    Column("due", Text),
    Column("overdue_at", Instant, index=True),
    # Null exactly for a closed claim.
    Column("urgency", Instant),
    Column("idle_since", Date),
    Column("stalls_at", Instant, index=True),
    Column("deferred_since", Date, index=True),
    Column("deferral", Text),
    Column("closed_on", Date, index=True),
    # "withdrawn" or "cancelled", which the state no longer tells once the claim is closed.
    Column("dropped", Text, index=True),
    _required("restarts", Integer, index=True),
    Column("indemnity", Kopecks),
    _required("outstanding", Kopecks),
    _required("reserve", Kopecks),
    # Owed on a day: `penalty_base`, plus `penalty_rate` for each day from the ordinal `penalty_from` on.
    _required("penalty_base", Kopecks),
    _required("penalty_rate", BigInteger),
    _required("penalty_from", Integer),
    # The most that it can come to, where the rules set a ceiling.
    Column("penalty_most", Kopecks),
    Column("owes_penalty", Boolean, index=True),
    _required("deadlines_met", Integer),
    _required("deadlines_missed", Integer),
    _required("deadlines_lifted", Integer, server_default="0"),
    # Null unless a step awaits a supervisor's confirmation; then the penalty that such steps took off, if any.
    Column("to_confirm", Kopecks, index=True),
    # Days in each stage already left, as a JSON object, and the day on which the present one began.
    _required("stage_days", Text),
    _required("stage_since", Date),
    # When the claim's people, free text and files were erased, and by whom.
    Column("erased_at", Instant),
    Column("erased_by", Text),
    Index(None, "urgency", "serial"),
    Index(None, "handler", "urgency", "serial"),
    Index(None, "handler", "serial"),
    Index(None, "state", "serial"),
)

claim_words = Table(
    "claim_words",
    metadata,
    Column("word", Text().with_variant(Text(collation="C"), "postgresql"), primary_key=True),
    Column("claim", Serial, ForeignKey("claims.serial"), primary_key=True),
    sqlite_with_rowid=False,
)

# Append-only, but for an erasure, and for `position`, which the feed gives out once. Entry -1 is the registration.
journal = Table(
    "journal",
    metadata,
    Column("id", Serial, primary_key=True),
    _claim(index=False),
    _required("entry", Integer),
    _required("body", Text),
    Column("calculation", Text),
    _required("recorded_at", Instant),
    Column("recorded_by", Text),
    Column("request_key", Text),
    Column("request_digest", Text),
    Column("position", BigInteger, index=True),
    # The breaches that the step lifted and the payees that it changed, as they stood when it was recorded.
    Column("review", Text),
    UniqueConstraint("claim", "entry"),
)

users = Table(
    "users",
    metadata,
    Column("login", Text, primary_key=True),
    _required("name", Text),
    _required("email", Text),
    _required("role", Text),
    _required("active", Boolean),
    Column("language", Text),
    Column("password_hash", Text),
    Column("authority_limit", Kopecks),
    Column("absent_from", Date),
    Column("absent_through", Date),
    Column("deputy", Text),
)

# Only a secret's SHA-256 is kept. `kind` is api, session or feed for a user, and link for a claimant.
tokens = Table(
    "tokens",
    metadata,
    Column("id", Serial, primary_key=True),
    _required("digest", Text, unique=True),
    _required("kind", Text),
    Column("login", Text, ForeignKey("users.login"), index=True),
    _claim(nullable=True),
    _required("label", Text),
    _required("created_at", Instant),
    Column("expires_at", Instant),
    _required("read_only", Boolean, server_default=false()),
)

sign_in_attempts = Table(
    "sign_in_attempts",
    metadata,
    Column("id", Serial, primary_key=True),
    _required("subject", Text, index=True),
    _required("at", Instant, index=True),
)

blobs = Table("blobs", metadata, Column("digest", Text, primary_key=True), _required("content", LargeBinary))

attachments = Table(
    "attachments",
    metadata,
    Column("id", Serial, primary_key=True),
    _claim(),
    _required("document", Text),
    _required("name", Text),
    _required("size", BigInteger),
    _required("blob", Text, ForeignKey("blobs.digest")),
    _required("uploaded_at", Instant),
    # Null for the claimant, whose files are `pending` until a handler has `accepted` or `rejected` them.
    Column("uploaded_by", Text),
    _required("status", Text, index=True),
    Column("reason", Text),
)

# `content` is fixed when the document is issued, and its PDF when that is first printed.
papers = Table(
    "papers",
    metadata,
    Column("id", Serial, primary_key=True),
    _claim(),
    Column("entry", Integer),
    _required("kind", Text),
    _required("title", Text),
    _required("content", Text),
    _required("issued_at", Instant),
    Column("blob", Text, ForeignKey("blobs.digest")),
)

outbox = Table(
    "outbox",
    metadata,
    Column("id", Serial, primary_key=True),
    _required("key", Text, unique=True),
    _claim(nullable=True),
    Column("entry", Integer),
    Column("alert", Text),
    _required("kind", Text),
    _required("recipient", Text),
    _required("subject", Text),
    _required("text", Text),
    _required("html", Text),
    Column("paper", Serial, ForeignKey("papers.id")),
    _required("created_at", Instant),
    _required("send_at", Instant),
    Column("expires_at", Instant),
    # queued, sent, failed or cancelled.
    _required("status", Text),
    _required("attempts", Integer),
    Column("error", Text),
    # Set while a person should look at it: the letter failed, or is being retried.
    Column("troubled", Boolean, index=True),
    Column("sent_at", Instant),
    # Whom it is for, so that the address can be settled when it is sent.
    Column("addressee", Text),
    # Random, so that no other department's letter has it. A letter of 0.1.0 has none.
    Column("message_id", Text, index=True),
    Index(None, "status", "send_at"),
)

# One alert for one member of staff. The post office gathers those of a kind into one letter.
notices = Table(
    "notices",
    metadata,
    Column("id", Serial, primary_key=True),
    _claim(),
    _required("alert", Text),
    _required("kind", Text),
    _required("login", Text, ForeignKey("users.login")),
    _required("details", Text),
    _required("send_at", Instant),
    Column("expires_at", Instant),
    Column("letter", Serial, ForeignKey("outbox.id"), index=True),
)

imports = Table(
    "imports",
    metadata,
    Column("id", Text, primary_key=True),
    _required("login", Text),
    _required("name", Text),
    _required("started_at", Instant),
    _required("updated_at", Instant),
    _required("status", Text),
    # Counts and results, as a JSON object.
    _required("progress", Text),
    Column("rejects", Text, ForeignKey("blobs.digest")),
)
