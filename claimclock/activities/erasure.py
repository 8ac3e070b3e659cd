"""Finishes erasures, beyond the database's rows, and applies the retention period."""

import asyncio
import logging
import threading
from collections.abc import Awaitable, Callable, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from sqlalchemy import bindparam, select
from temporalio import activity
from temporalio.client import Client

from claimclock.activities.failures import as_application_error
from claimclock.activities.messages import NextRound, Round
from claimclock.basics.dates import DAY, midnight
from claimclock.basics.errors import Unavailable
from claimclock.store.claims import Store
from claimclock.store.erasure_tables import unfinished_erasures
from claimclock.store.privacy import free_pages
from claimclock.store.privacy.retention import erase_expired
from claimclock.store.tables import Record, claims
from claimclock.temporal import forgetting

# After midnight in the office, when writing the database anew holds nobody up.
AT_NIGHT = timedelta(hours=3)
# SQLite is unfair to other writers unless they are left a gap.
BETWEEN_CLAIMS_SECONDS = 0.05
HEARTBEAT_SECONDS = 5

log = logging.getLogger(__name__)


def unfinished(store: Store, *, before: datetime | None = None) -> Sequence[Record]:
    query = select(claims.c.serial, claims.c.id).join(unfinished_erasures)
    with store.db.read() as connection:
        return connection.execute(query.where(claims.c.erased_at < before) if before else query).all()


async def finish_erasures(store: Store, client: Client | None, workflow_of: Callable[[str], str]) -> None:
    """Raises `Unavailable` if something is left, having done what it could. Harmless to repeat.

    With no `client`, the data folder has never had a Temporal.
    """
    if not (waiting := await asyncio.to_thread(unfinished, store)):
        return
    folder, workflows = store.settings.data_dir, {row.id: workflow_of(row.id) for row in waiting}
    try:
        if client:
            for workflow in workflows.values():
                await forgetting.delete_runs(client, workflow)
    finally:
        await asyncio.to_thread(rewrite_database, store)
    forgetting.delete_set_aside(folder)
    if client and not store.settings.temporal_address:
        await forgetting.purge_clear_text(client, folder, workflows)
    await asyncio.to_thread(_note_finished, store, waiting)


def rewrite_database(store: Store) -> None:
    if store.db.is_sqlite:
        free_pages.rewrite(Path(store.db.url.database or ""))


def _note_finished(store: Store, rows: Sequence[Record]) -> None:
    finished = unfinished_erasures.delete().where(unfinished_erasures.c.claim == bindparam("serial"))
    with store.db.write() as connection:
        connection.execute(finished, [{"serial": row.serial} for row in rows])


class ErasureActivities:
    def __init__(self, store: Store, finish: Callable[[], Awaitable[None]]) -> None:
        self.store, self.finish = store, finish

    @activity.defn
    async def erase_what_is_due(self, turn: Round) -> NextRound:
        """With no retention period there is no next round."""
        stopped, settings = threading.Event(), self.store.settings
        work = asyncio.create_task(self._erase(turn.now, stopped))
        try:
            while not (await asyncio.wait([work], timeout=HEARTBEAT_SECONDS))[0]:
                activity.heartbeat()
        finally:
            stopped.set()
            work.cancel()
        with as_application_error():
            work.result()
        tomorrow = midnight(turn.now.astimezone(settings.zone).date() + DAY, settings.zone)
        return NextRound(at=tomorrow + AT_NIGHT if settings.retention_days else None)

    async def _erase(self, now: datetime, stopped: threading.Event) -> None:
        def between() -> None:
            if stopped.wait(BETWEEN_CLAIMS_SECONDS):
                raise Unavailable("the worker is stopping")

        if count := await asyncio.to_thread(erase_expired, self.store, now, between):
            log.info("claims past the retention period were erased", extra={"count": count})
        await self.finish()
