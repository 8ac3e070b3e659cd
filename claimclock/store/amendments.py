"""A policy is shared, so a correction of its terms on one claim reaches the others."""

from collections.abc import Sequence

from sqlalchemy import Connection, select

from claimclock.basics.errors import BadInput, Conflict
from claimclock.basics.text import Text
from claimclock.states.claim import Claim
from claimclock.states.journal import Actor, Entry
from claimclock.states.refusals import Refused
from claimclock.states.steps import Amend
from claimclock.store import claims
from claimclock.store.claims import Store
from claimclock.store.tables import claims as rows
from claimclock.store.uses import Uses


def spread(
    store: Store, connection: Connection, policy: int, serial: int, claim: Claim, entries: Sequence[Entry]
) -> None:
    """Record the policy's part of each `amend` among `entries` on its other claims too. Hold the policy's lock."""
    amendments = [(entry, entry.step) for entry in entries if isinstance(entry.step, Amend) and entry.step.policy]
    if not amendments:
        return
    claims.update_policy(connection, policy, claim.facts.policy)
    uses = Uses.of_policy(connection, policy)
    others = select(rows.c.id).where(rows.c.policy == policy, rows.c.serial != serial, rows.c.erased_at.is_(None))
    for other in connection.scalars(others).all():
        stored = store.load(connection, other, uses=uses)
        had, now = len(stored.claim.entries), store.assess(stored, entries[-1].recorded_at).now
        for entry, step in amendments:
            try:
                stored.claim.take(
                    Amend(reason=step.reason, policy=step.policy), now, Actor(entry.by or ""), stored.others
                )
            except (Refused, BadInput) as error:
                why = Text(
                    "Дело {n} по тому же полису: {why}",
                    "Claim {n}, on the same policy: {why}",
                    n=stored.row.number,
                    why=error.text,
                )
                raise Conflict(why) from None
        claims.append(connection, stored.row.serial, stored.claim.entries[had:])
        claims.rewrite_row(connection, stored.row, store.assess(stored, now), {"stale": stored.row.stale + 1})
