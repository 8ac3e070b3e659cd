"""Key numbers and search words by their shape, and note the stored numbers that then collide."""

import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa
from alembic import op

from claimclock.basics.lookalikes import number_key
from claimclock.store.rows import searchable

revision = "0003"
down_revision = "0002"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
AT_ONCE = 2000


def upgrade() -> None:
    for table in ("policies", "claims"):
        op.add_column(table, sa.Column("same_as", SERIAL, nullable=True))
        op.create_index(f"ix_{table}_same_as", table, ["same_as"])
    op.add_column("policies", sa.Column("apart_through", SERIAL, nullable=True))
    policies = _run("SELECT id, number_key, terms, rulebook FROM policies ORDER BY id")
    _rekey("policies", "id", ((id, key, json.loads(terms)["number"], book) for id, key, terms, book in policies))
    _rekey("claims", "serial", _run("SELECT serial, number_key, number, '' FROM claims ORDER BY serial"))
    _run("UPDATE policies SET apart_through = (SELECT max(serial) FROM claims) WHERE same_as IS NOT NULL")
    _index_words()


def _run(statement: str, values: Any = None) -> sa.CursorResult[*tuple[Any, ...]]:
    return op.get_bind().execute(sa.text(statement), values)


def _rekey(table: str, primary: str, rows: Iterable[Any]) -> None:
    """The oldest of those that collide gets the key. The others get it with a suffix that no number can have."""
    groups = defaultdict[tuple[str, str], list[tuple[int, str]]](list)
    for this, old_key, number, scope in rows:
        groups[number_key(number), scope].append((this, old_key))
    changes = [
        {"this": this, "key": f"{key}\n{this}" if place else key, "oldest": group[0][0] if len(group) > 1 else None}
        for (key, _), group in groups.items()
        for place, (this, old_key) in enumerate(group)
        if len(group) > 1 or old_key != key
    ]
    if changes:
        # One row's new key may be another's old one, so the old ones are given up first.
        vacated = [{"this": each["this"], "key": f"\n\n{each['this']}"} for each in changes]
        _run(f"UPDATE {table} SET number_key = :key WHERE {primary} = :this", vacated)
        _run(f"UPDATE {table} SET number_key = :key, same_as = :oldest WHERE {primary} = :this", changes)


def _index_words() -> None:
    _run("DELETE FROM claim_words")
    query = (
        "SELECT serial, number, policy_number, holder, terms FROM claims JOIN policies ON policies.id = claims.policy "
        "WHERE serial > :after ORDER BY serial LIMIT :most"
    )
    after = 0
    while rows := _run(query, {"after": after, "most": AT_ONCE}).all():
        searches = {
            serial: searchable(*names, json.loads(terms).get("beneficiary", {}).get("name", ""))
            for serial, *names, terms in rows
        }
        changes = [{"serial": serial, "search": search} for serial, search in searches.items()]
        _run("UPDATE claims SET search = :search WHERE serial = :serial", changes)
        if words := [{"word": word, "claim": serial} for serial, search in searches.items() for word in search.split()]:
            _run("INSERT INTO claim_words (word, claim) VALUES (:word, :claim)", words)
        after = rows[-1].serial
