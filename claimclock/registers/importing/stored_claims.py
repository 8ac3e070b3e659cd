"""The stored claims of a policy that an import adds to."""

from collections.abc import Collection, Sequence
from datetime import date

from sqlalchemy import Connection, Text, cast, func, select

from claimclock.store.tables import Record, claims
from claimclock.store.uses import Uses

Fingerprint = frozenset[str]
_ROW = claims.c
_FACTS = (_ROW.id, _ROW.number, _ROW.number_key, _ROW.policy, _ROW.policy_use, _ROW.event_day, _ROW.peril)
_CHANGEABLE = _ROW.id + _ROW.policy_use + cast(_ROW.event_day, Text) + _ROW.peril


class Siblings:
    """Handed from batch to batch of a large policy, for as long as `fingerprint` is the database's too.

    The import's own claims join `uses` alone: no later row of its file can be one of them.
    """

    def __init__(self, rows: Sequence[Record] = (), fingerprint: Fingerprint | None = None) -> None:
        self.rows, self.fingerprint, self.uses = rows, fingerprint, Uses(rows)
        self.signed = {row.number_key for row in rows if self.uses.has_an_act(row.id)}
        self.losses: dict[tuple[date, str], list[Record]] = {}
        for row in rows:
            self.losses.setdefault((row.event_day, row.peril), []).append(row)

    def note_as_written(self, connection: Connection) -> None:
        """Once all that `uses` was told of is in the database, and while the policy is still locked."""
        (self.fingerprint,) = fingerprints(connection, [self.rows[0].policy]).values()


def fingerprints(connection: Connection, policies: Collection[int]) -> dict[int, Fingerprint]:
    """Many times quicker than reading the rows."""
    query = select(_ROW.policy, func.aggregate_strings(_CHANGEABLE, "\n")).where(_ROW.policy.in_(policies))
    found = connection.execute(query.group_by(_ROW.policy)) if policies else ()
    return {policy: frozenset(lines.split("\n")) for policy, lines in found}


def siblings_of(
    connection: Connection, stored: dict[int, Fingerprint], carried: Siblings | None
) -> dict[int, Siblings]:
    kept = {policy: carried for policy, each in stored.items() if carried and carried.fingerprint == each}
    rows: dict[int, list[Record]] = {policy: [] for policy in stored if policy not in kept}
    for row in connection.execute(select(*_FACTS).where(_ROW.policy.in_(rows)).order_by(_ROW.serial)) if rows else ():
        rows[row.policy].append(row)
    return kept | {policy: Siblings(each, stored[policy]) for policy, each in rows.items()}
