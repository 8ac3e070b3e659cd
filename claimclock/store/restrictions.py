"""Claims that only their handler and the supervisors may see."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, select, true

from claimclock.store import access_log
from claimclock.store.access_tables import restrictions
from claimclock.store.database import insert_if_new
from claimclock.store.tables import Record, claims
from claimclock.store.users import User

# Its own name, so that a query which reads `claims` too keeps the two apart.
_HELD = claims.alias("restricted")


@dataclass(frozen=True)
class Sight:
    """Which claims someone may see. With no `user`, all of them: that is the system's own, and the operator's."""

    user: User | None = None

    @property
    def is_whole(self) -> bool:
        return not self.user or self.user.supervises

    def over(self, serial: ColumnElement[Any]) -> ColumnElement[bool]:
        """True of the rows whose claim, if they have one, may be seen."""
        return true() if self.is_whole else serial.is_(None) | serial.not_in(self._hidden(_HELD.c.serial))

    def over_policies(self, policy: ColumnElement[Any]) -> ColumnElement[bool]:
        return true() if self.is_whole else policy.not_in(self._hidden(_HELD.c.policy))

    def hidden_among(self, connection: Connection, claim_ids: Collection[str]) -> set[str]:
        if self.is_whole or not claim_ids:
            return set()
        among = _HELD.c.id.in_([each for each in claim_ids if each.isalnum()])
        return set(connection.scalars(self._hidden(_HELD.c.id).where(among)))

    def hidden_serials(self, connection: Connection) -> set[int]:
        return set() if self.is_whole else set(connection.scalars(self._hidden(_HELD.c.serial)))

    def _hidden(self, column: ColumnElement[Any]) -> Select[Any]:
        assert self.user
        query = select(column).where(_HELD.c.serial.in_(select(restrictions.c.claim)))
        # A handler who has become an auditor may still be named on a claim.
        return query if self.user.only_reads else query.where(_HELD.c.handler.is_distinct_from(self.user.login))


WHOLE = Sight()


def restriction_of(connection: Connection, serial: int) -> Record | None:
    return connection.execute(select(restrictions).where(restrictions.c.claim == serial)).first()


def restrict(connection: Connection, claim: Record, wanted: bool, login: str, address: str, now: datetime) -> None:
    """Restricts the claim, or lifts that. A repeat changes nothing."""
    if wanted:
        added = insert_if_new(connection, restrictions).returning(restrictions.c.claim)
        changed = connection.execute(added, {"claim": claim.serial, "at": now, "login": login}).first() is not None
    else:
        changed = connection.execute(restrictions.delete().where(restrictions.c.claim == claim.serial)).rowcount > 0
    if changed:
        action: access_log.Action = "restrict" if wanted else "unrestrict"
        access_log.record(connection, access_log.Access(now, login, action, address, claim.id))
