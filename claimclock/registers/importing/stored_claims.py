"""The stored policy that a register's rows go to, and the claims that it has."""

import json
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection, Text, cast, func, select

from claimclock.basics.lookalikes import number_key
from claimclock.money.policy import UNUSED, Policy, PolicyUse
from claimclock.registers.rebuilding.draft_claims import Draft
from claimclock.registers.rebuilding.group_by_policy import PolicyRows
from claimclock.store.collisions import same_spelling
from claimclock.store.tables import Record, claims
from claimclock.store.uses import Uses

Fingerprint = frozenset[str]
_ROW = claims.c
_FACTS = (
    _ROW.id,
    _ROW.number,
    _ROW.policy,
    _ROW.policy_number,
    _ROW.policy_use,
    _ROW.event_day,
    _ROW.peril,
    _ROW.erased_at,
)
_CHANGEABLE = _ROW.id + _ROW.policy_use + cast(_ROW.event_day, Text) + _ROW.peril + func.coalesce(_ROW.erased_by, "")


class Siblings:
    """Handed from batch to batch of a large policy, for as long as `fingerprint` is the database's too.

    The import's own claims join `uses` alone: no later row of its file can be one of them.
    """

    def __init__(self, rows: Sequence[Record] = (), fingerprint: Fingerprint | None = None) -> None:
        self.rows, self.fingerprint, self.uses = rows, fingerprint, Uses(rows)
        self.signed = {number_key(row.number) for row in rows if self.uses.has_an_act(row.id)}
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
    # A policy that came from a portfolio may have no claims yet.
    return dict.fromkeys(policies, frozenset[str]()) | {policy: frozenset(lines.split("\n")) for policy, lines in found}


def siblings_of(
    connection: Connection, stored: dict[int, Fingerprint], carried: Siblings | None
) -> dict[int, Siblings]:
    kept = {policy: carried for policy, each in stored.items() if carried and carried.fingerprint == each}
    rows: dict[int, list[Record]] = {policy: [] for policy in stored if policy not in kept}
    for row in connection.execute(select(*_FACTS).where(_ROW.policy.in_(rows)).order_by(_ROW.serial)) if rows else ():
        rows[row.policy].append(row)
    return kept | {policy: Siblings(each, stored[policy]) for policy, each in rows.items()}


class Target(NamedTuple):
    """A stored policy with its share of the rows, or with no `id` a new one.

    `terms` are the stored ones, or an export's amended ones. `left_behind` are the claims that bar such an amendment.
    """

    id: int | None
    rows: PolicyRows
    siblings: Siblings
    terms: Policy | None = None
    left_behind: Sequence[str] = ()


def targets_of(rows: PolicyRows, stored: Sequence[Record], siblings: dict[int, Siblings]) -> list[Target]:
    """One, unless policies were stored apart before lookalike letters counted as one. The oldest comes first."""
    targets = [Target(each.id, rows, siblings[each.id], Policy.read(json.loads(each.terms))) for each in stored]
    if len(targets) > 1:
        shares = [[draft for draft in rows.drafts if target_of(draft, targets) is each] for each in targets]
        targets = [
            each._replace(rows=PolicyRows.of(share) if share else replace(rows, versions=[]))
            for each, share in zip(targets, shares, strict=True)
        ]
    return [_as_amended(each) for each in targets] or [Target(None, rows, Siblings())]


def target_of(draft: Draft, targets: Sequence[Target]) -> Target:
    """The one that is spelled as the row has it, else the oldest."""
    number = draft.opening.policy.number
    return next((each for each in targets[1:] if each.terms and same_spelling(each.terms.number, number)), targets[0])


def used_of(targets: Sequence[Target]) -> PolicyUse:
    return sum((each.siblings.uses.total for each in targets), UNUSED)


def _as_amended(target: Target) -> Target:
    if not target.terms or not target.rows.amends(target.terms):
        return target
    exported = {number_key(draft.number) for draft in target.rows.drafts if draft.details}
    if left_behind := [
        row.number for row in target.siblings.rows if number_key(row.number) not in exported and not row.erased_at
    ]:
        return target._replace(left_behind=left_behind)
    return target._replace(terms=target.rows.terms)
