"""What each claim has taken from its policy, for work that goes through many claims of one policy."""

from bisect import bisect_left, insort
from collections.abc import Iterable
from datetime import date

from sqlalchemy import Connection, select

from claimclock.money.policy import UNUSED, PolicyUse
from claimclock.store.rows import POLICY_USE
from claimclock.store.tables import Record, claims


class Uses:
    """Keeps a running total, so that asking about every claim in turn is not quadratic."""

    def __init__(self, rows: Iterable[Record] = ()) -> None:
        """`rows` have `id` and `policy_use`."""
        self._own = {row.id: POLICY_USE.validate_json(row.policy_use) for row in rows if row.policy_use}
        self._paid_on: list[date] = sorted(use.first_paid_on for use in self._own.values() if use.first_paid_on)
        self.total = sum(self._own.values(), UNUSED)

    @classmethod
    def of_policy(cls, connection: Connection, policy: int) -> "Uses":
        return cls(connection.execute(select(claims.c.id, claims.c.policy_use).where(claims.c.policy == policy)))

    def has_an_act(self, claim_id: str) -> bool:
        return bool(self._own.get(claim_id, UNUSED).events)

    def besides(self, claim_id: str) -> PolicyUse:
        if not (own := self._own.get(claim_id)):
            return self.total
        total, earliest = self.total, self._paid_on[:2]
        if own.first_paid_on in earliest:
            earliest.remove(own.first_paid_on)
        return PolicyUse(
            total.used - own.used,
            total.events - own.events,
            total.without_documents - own.without_documents,
            total.premium_set_off - own.premium_set_off,
            min(earliest, default=None),
        )

    def set(self, claim_id: str, use: PolicyUse) -> None:
        self.total = self.besides(claim_id) + use
        if paid_on := self._own.get(claim_id, UNUSED).first_paid_on:
            del self._paid_on[bisect_left(self._paid_on, paid_on)]
        if use.first_paid_on:
            insort(self._paid_on, use.first_paid_on)
        self._own[claim_id] = use
