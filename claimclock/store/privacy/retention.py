"""Erases the claims that have been closed for longer than the retention period."""

import logging
from collections.abc import Callable
from datetime import date, datetime

from sqlalchemy import select

from claimclock.basics.dates import DAY
from claimclock.basics.errors import Unavailable
from claimclock.store.claims import Store
from claimclock.store.privacy.erasing import erase, plan_erasure, reasons_to_keep
from claimclock.store.tables import claims

RETENTION = "(retention)"

log = logging.getLogger(__name__)


def erase_expired(store: Store, now: datetime, between: Callable[[], None] = lambda: None) -> int:
    """Spares any claim that an admin would be cautioned about. Returns how many it erased."""
    if not (days := store.settings.retention_days):
        return 0
    kept_from, count = now.astimezone(store.settings.zone).date() - days * DAY, 0
    with store.db.read() as connection:
        query = select(claims.c.id).where(claims.c.closed_on < kept_from, claims.c.erased_at.is_(None))
        expired = connection.scalars(query.order_by(claims.c.serial)).all()
    for claim_id in expired:
        between()
        try:
            plan = None if _is_spared(store, claim_id, kept_from, now) else plan_erasure(store, claim_id, now)
            count += bool(plan and not plan.cautions and erase(store, plan, RETENTION, now, RETENTION, wary=True))
        except Unavailable:
            raise
        except Exception:
            log.exception("the claim could not be erased", extra={"claim": claim_id})
    return count


def _is_spared(store: Store, claim_id: str, kept_from: date, now: datetime) -> bool:
    """A step after the closing starts the period again. This is much quicker than a plan."""
    with store.db.read() as connection:
        stored = store.load(connection, claim_id)
        is_recent = any(event.at.day >= kept_from for event in stored.claim.events)
        return is_recent or any(reasons_to_keep(connection, stored.row, store.assess(stored, now)))
