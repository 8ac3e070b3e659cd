"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "blobs",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("digest", name="pk_blobs"),
    )
    op.create_table(
        "editions",
        sa.Column("edition", sa.Text(), nullable=False),
        sa.Column("rulebook", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("edition", name="pk_editions"),
    )
    op.create_table(
        "marks",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_marks"),
    )
    op.create_table(
        "policies",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("number_key", sa.Text(), nullable=False),
        sa.Column("rulebook", sa.Text(), nullable=False),
        sa.Column("terms", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_policies"),
        sa.UniqueConstraint("number_key", "rulebook", name="uq_policies_number_key_rulebook"),
    )
    op.create_table(
        "sign_in_attempts",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_sign_in_attempts"),
    )
    op.create_index("ix_sign_in_attempts_at", "sign_in_attempts", ["at"])
    op.create_index("ix_sign_in_attempts_subject", "sign_in_attempts", ["subject"])
    op.create_table(
        "users",
        sa.Column("login", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("language", sa.Text(), nullable=True),
        sa.Column("password_hash", sa.Text(), nullable=True),
        sa.Column("authority_limit", sa.BigInteger(), nullable=True),
        sa.Column("absent_from", sa.Date(), nullable=True),
        sa.Column("absent_through", sa.Date(), nullable=True),
        sa.Column("deputy", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("login", name="pk_users"),
    )
    op.create_table(
        "claims",
        sa.Column("serial", SERIAL, autoincrement=False, nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("number_key", sa.Text(), nullable=False),
        sa.Column("policy", SERIAL, nullable=False),
        sa.Column("edition", sa.Text(), nullable=False),
        sa.Column("told", sa.Text(), nullable=False),
        sa.Column("wake_at", sa.DateTime(), nullable=True),
        sa.Column("wake_place", sa.Integer(), nullable=False),
        sa.Column("stale", sa.Integer(), nullable=False),
        sa.Column("rulebook", sa.Text(), nullable=False),
        sa.Column("policy_number", sa.Text(), nullable=False),
        sa.Column("holder", sa.Text(), nullable=False),
        sa.Column("peril", sa.Text(), nullable=False),
        sa.Column("zone", sa.Text(), nullable=False),
        sa.Column("event_day", sa.Date(), nullable=False),
        sa.Column("notified_day", sa.Date(), nullable=False),
        sa.Column("search", sa.Text(), nullable=False),
        sa.Column("policy_use", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("handler", sa.Text(), nullable=True),
        sa.Column("turn", sa.Text(), nullable=True),
        sa.Column("deadline", sa.Text(), nullable=True),
        sa.Column("deadline_clause", sa.Text(), nullable=True),
        sa.Column("due", sa.Text(), nullable=True),
        sa.Column("overdue_at", sa.DateTime(), nullable=True),
        sa.Column("urgency", sa.DateTime(), nullable=True),
        sa.Column("idle_since", sa.Date(), nullable=True),
        sa.Column("stalls_at", sa.DateTime(), nullable=True),
        sa.Column("deferred_since", sa.Date(), nullable=True),
        sa.Column("deferral", sa.Text(), nullable=True),
        sa.Column("closed_on", sa.Date(), nullable=True),
        sa.Column("restarts", sa.Integer(), nullable=False),
        sa.Column("indemnity", sa.BigInteger(), nullable=True),
        sa.Column("outstanding", sa.BigInteger(), nullable=False),
        sa.Column("reserve", sa.BigInteger(), nullable=False),
        sa.Column("penalty_base", sa.BigInteger(), nullable=False),
        sa.Column("penalty_rate", sa.BigInteger(), nullable=False),
        sa.Column("penalty_from", sa.Integer(), nullable=False),
        sa.Column("owes_penalty", sa.Boolean(), nullable=True),
        sa.Column("deadlines_met", sa.Integer(), nullable=False),
        sa.Column("deadlines_missed", sa.Integer(), nullable=False),
        sa.Column("stage_days", sa.Text(), nullable=False),
        sa.Column("stage_since", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["edition"], ["editions.edition"], name="fk_claims_edition"),
        sa.ForeignKeyConstraint(["policy"], ["policies.id"], name="fk_claims_policy"),
        sa.PrimaryKeyConstraint("serial", name="pk_claims"),
        sa.UniqueConstraint("id", name="uq_claims_id"),
        sa.UniqueConstraint("number_key", name="uq_claims_number_key"),
    )
    op.create_index("ix_claims_closed_on", "claims", ["closed_on"])
    op.create_index("ix_claims_deferred_since", "claims", ["deferred_since"])
    op.create_index("ix_claims_handler_serial", "claims", ["handler", "serial"])
    op.create_index("ix_claims_handler_urgency_serial", "claims", ["handler", "urgency", "serial"])
    op.create_index("ix_claims_overdue_at", "claims", ["overdue_at"])
    op.create_index("ix_claims_owes_penalty", "claims", ["owes_penalty"])
    op.create_index("ix_claims_policy", "claims", ["policy"])
    op.create_index("ix_claims_restarts", "claims", ["restarts"])
    op.create_index("ix_claims_stale", "claims", ["stale"])
    op.create_index("ix_claims_stalls_at", "claims", ["stalls_at"])
    op.create_index("ix_claims_state_serial", "claims", ["state", "serial"])
    op.create_index("ix_claims_urgency_serial", "claims", ["urgency", "serial"])
    op.create_index("ix_claims_wake_at", "claims", ["wake_at"])
    op.create_table(
        "imports",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("login", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("started_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("progress", sa.Text(), nullable=False),
        sa.Column("rejects", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["rejects"], ["blobs.digest"], name="fk_imports_rejects"),
        sa.PrimaryKeyConstraint("id", name="pk_imports"),
    )
    op.create_table(
        "attachments",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("claim", SERIAL, nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.Column("blob", sa.Text(), nullable=False),
        sa.Column("uploaded_at", sa.DateTime(), nullable=False),
        sa.Column("uploaded_by", sa.Text(), nullable=True),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["blob"], ["blobs.digest"], name="fk_attachments_blob"),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_attachments_claim"),
        sa.PrimaryKeyConstraint("id", name="pk_attachments"),
    )
    op.create_index("ix_attachments_claim", "attachments", ["claim"])
    op.create_index("ix_attachments_status", "attachments", ["status"])
    op.create_table(
        "claim_words",
        sa.Column("word", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False),
        sa.Column("claim", SERIAL, nullable=False),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_claim_words_claim"),
        sa.PrimaryKeyConstraint("word", "claim", name="pk_claim_words"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "journal",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("claim", SERIAL, nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("calculation", sa.Text(), nullable=True),
        sa.Column("recorded_at", sa.DateTime(), nullable=False),
        sa.Column("recorded_by", sa.Text(), nullable=True),
        sa.Column("request_key", sa.Text(), nullable=True),
        sa.Column("request_digest", sa.Text(), nullable=True),
        sa.Column("position", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_journal_claim"),
        sa.PrimaryKeyConstraint("id", name="pk_journal"),
        sa.UniqueConstraint("claim", "entry", name="uq_journal_claim_entry"),
    )
    op.create_index("ix_journal_position", "journal", ["position"])
    op.create_table(
        "papers",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("claim", SERIAL, nullable=False),
        sa.Column("entry", sa.Integer(), nullable=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("blob", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["blob"], ["blobs.digest"], name="fk_papers_blob"),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_papers_claim"),
        sa.PrimaryKeyConstraint("id", name="pk_papers"),
    )
    op.create_index("ix_papers_claim", "papers", ["claim"])
    op.create_table(
        "tokens",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("login", sa.Text(), nullable=True),
        sa.Column("claim", SERIAL, nullable=True),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_tokens_claim"),
        sa.ForeignKeyConstraint(["login"], ["users.login"], name="fk_tokens_login"),
        sa.PrimaryKeyConstraint("id", name="pk_tokens"),
        sa.UniqueConstraint("digest", name="uq_tokens_digest"),
    )
    op.create_index("ix_tokens_claim", "tokens", ["claim"])
    op.create_index("ix_tokens_login", "tokens", ["login"])
    op.create_table(
        "outbox",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("claim", SERIAL, nullable=True),
        sa.Column("entry", sa.Integer(), nullable=True),
        sa.Column("alert", sa.Text(), nullable=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("html", sa.Text(), nullable=False),
        sa.Column("paper", SERIAL, nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("send_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=True),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("troubled", sa.Boolean(), nullable=True),
        sa.Column("sent_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_outbox_claim"),
        sa.ForeignKeyConstraint(["paper"], ["papers.id"], name="fk_outbox_paper"),
        sa.PrimaryKeyConstraint("id", name="pk_outbox"),
        sa.UniqueConstraint("key", name="uq_outbox_key"),
    )
    op.create_index("ix_outbox_claim", "outbox", ["claim"])
    op.create_index("ix_outbox_status_send_at", "outbox", ["status", "send_at"])
    op.create_index("ix_outbox_troubled", "outbox", ["troubled"])
    op.create_table(
        "notices",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("claim", SERIAL, nullable=False),
        sa.Column("alert", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("login", sa.Text(), nullable=False),
        sa.Column("details", sa.Text(), nullable=False),
        sa.Column("send_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=True),
        sa.Column("letter", SERIAL, nullable=True),
        sa.ForeignKeyConstraint(["claim"], ["claims.serial"], name="fk_notices_claim"),
        sa.ForeignKeyConstraint(["letter"], ["outbox.id"], name="fk_notices_letter"),
        sa.ForeignKeyConstraint(["login"], ["users.login"], name="fk_notices_login"),
        sa.PrimaryKeyConstraint("id", name="pk_notices"),
    )
    op.create_index("ix_notices_claim", "notices", ["claim"])
    op.create_index("ix_notices_letter", "notices", ["letter"])
