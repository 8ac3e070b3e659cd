"""List rows know a penalty's ceiling and a dropped claim, and search knows emails and addresses."""

import json
from typing import Any

import sqlalchemy as sa
from alembic import op

from claimclock.store.rows import contact_words

revision = "0009"
down_revision = "0008"

AT_ONCE = 2000


def upgrade() -> None:
    op.add_column("claims", sa.Column("penalty_most", sa.BigInteger(), nullable=True))
    op.add_column("claims", sa.Column("dropped", sa.Text(), nullable=True))
    op.create_index("ix_claims_dropped", "claims", ["dropped"])
    op.create_index("ix_claims_notified_day", "claims", ["notified_day"])
    op.execute(
        "UPDATE claims SET dropped = 'withdrawn' WHERE state = 'withdrawn' OR (state = 'closed' "
        "AND stage_days LIKE '%withdrawn%' AND stage_days NOT LIKE '%refused%' AND policy_use = '')"
    )
    _index_contacts()


def _run(statement: str, values: Any) -> sa.CursorResult[*tuple[Any, ...]]:
    return op.get_bind().execute(sa.text(statement), values)


def _index_contacts() -> None:
    query = (
        "SELECT claim, body FROM journal WHERE claim > :after AND claim <= :through "
        "AND (entry = -1 OR body LIKE '%\"amend\"%') ORDER BY claim, entry"
    )
    for after in range(0, _run("SELECT max(serial) FROM claims", None).scalar() or 0, AT_ONCE):
        contacts: dict[int, dict[str, str | None]] = {}
        for serial, body in _run(query, {"after": after, "through": after + AT_ONCE}).all():
            contacts.setdefault(serial, {}).update(_contacts(json.loads(body).get("policy") or {}))
        added = {serial: contact_words(filter(None, found.values())) for serial, found in contacts.items()}
        if changes := [{"serial": serial, "more": more} for serial, more in added.items() if more]:
            _run("UPDATE claims SET search = search || :more WHERE serial = :serial", changes)
            words = [{"word": word, "claim": serial} for serial, more in added.items() for word in more.split()]
            _run("INSERT INTO claim_words (word, claim) VALUES (:word, :claim)", words)


def _contacts(policy: dict[str, Any]) -> dict[str, str | None]:
    """Those that a registration gives, or that an amendment changes."""
    found = {"address": policy["address"]} if "address" in policy else {}
    for role in ("holder", "beneficiary"):
        party = policy.get(role, {})
        for name in ("email", "address"):
            if party is None or name in party:
                found[f"{role}.{name}"] = party and party[name]
    return found
