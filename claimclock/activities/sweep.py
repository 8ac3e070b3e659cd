"""The sweep, which wakes claims that missed a change."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator, Sequence

from temporalio import activity

from claimclock.activities.failures import as_application_error
from claimclock.store import waking
from claimclock.store.claims import Store
from claimclock.store.tables import Record

CLAIMS_A_SWEEP, NUDGES_AT_ONCE = 100, 8


class SweepActivities:
    def __init__(self, store: Store, nudge: Callable[[str], Awaitable[None]]) -> None:
        self.store, self.nudge = store, nudge

    @activity.defn
    def mark_all_claims(self) -> None:
        with as_application_error(), self.store.db.write() as connection:
            waking.mark(connection)

    @activity.defn
    async def nudge_marked_claims(self) -> bool:
        """One batch. True if there may be more."""
        with as_application_error():
            marked = await asyncio.to_thread(self._marked)
            queue = iter(marked)
            await asyncio.gather(*(self._nudge_in_turn(queue) for _ in range(NUDGES_AT_ONCE)))
            await asyncio.to_thread(self._unmark, marked)
        return bool(marked)

    async def _nudge_in_turn(self, queue: Iterator[Record]) -> None:
        for row in queue:
            await self.nudge(row.id)
            activity.heartbeat()

    def _marked(self) -> Sequence[Record]:
        with self.store.db.read() as connection:
            return waking.batch(connection, CLAIMS_A_SWEEP)

    def _unmark(self, nudged: Sequence[Record]) -> None:
        with self.store.db.write() as connection:
            waking.clear(connection, nudged)
