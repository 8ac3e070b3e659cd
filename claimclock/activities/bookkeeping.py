"""Posts claims for the reports while the department is quiet, so that a report seldom has any to catch up on.

It is no workflow, since nothing is lost if it stops: what is left to do is read from the database each time.
"""

import asyncio
import logging
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from datetime import datetime

from sqlalchemy import func, select

from claimclock.basics.errors import Unavailable
from claimclock.store import posting, waking
from claimclock.store.claims import Store
from claimclock.store.tables import journal

QUIET_SECONDS = 5
log = logging.getLogger(__name__)


class Bookkeeper:
    def __init__(self, store: Store, clock: Callable[[], datetime]) -> None:
        self.store, self.clock, self.stopped = store, clock, threading.Event()
        self._last_entry: int | None = None
        self._level_with: object = None

    def run(self) -> None:
        while not self.stopped.wait(QUIET_SECONDS):
            try:
                self.look()
            except Unavailable:
                continue
            except Exception:
                log.exception("claims could not be posted for the reports")

    def look(self) -> None:
        if not self.is_quiet():
            return
        now = self.clock()
        standing = (self._last_entry, now.astimezone(self.store.settings.zone).date(), self.store.reference.law())
        if standing != self._level_with and not posting.catch_up(self.store, now, go_on=self.is_quiet):
            self._level_with = standing

    def is_quiet(self) -> bool:
        """No step since it was last asked, and no crowd of claims to wake."""
        with self.store.db.read() as connection:
            before, self._last_entry = self._last_entry, connection.scalar(select(func.max(journal.c.id)))
            to_wake = len(waking.batch(connection, waking.SMALLEST_CROWD)) + waking.still_to_wake(
                connection, self.clock()
            )
        return before == self._last_entry and to_wake < waking.SMALLEST_CROWD and not self.stopped.is_set()


@asynccontextmanager
async def bookkeeping(store: Store, clock: Callable[[], datetime]) -> AsyncIterator[None]:
    bookkeeper = Bookkeeper(store, clock)
    thread = threading.Thread(target=bookkeeper.run, name="bookkeeper", daemon=True)
    thread.start()
    try:
        yield
    finally:
        bookkeeper.stopped.set()
        await asyncio.to_thread(thread.join)
