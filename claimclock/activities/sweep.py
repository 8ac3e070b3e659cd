"""The sweep, which wakes claims that missed a change."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterator, Sequence

from temporalio import activity

from claimclock.activities.failures import as_application_error
from claimclock.store import waking
from claimclock.store.claims import Store
from claimclock.store.tables import Record

CLAIMS_A_SWEEP, NUDGES_AT_ONCE = 100, 8
log = logging.getLogger(__name__)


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
            queue, missed = iter(marked), list[str]()
            await asyncio.gather(*(self._nudge_in_turn(queue, missed) for _ in range(NUDGES_AT_ONCE)))
            await asyncio.to_thread(self._unmark, marked, missed)
        return len(missed) < len(marked)

    async def _nudge_in_turn(self, queue: Iterator[Record], missed: list[str]) -> None:
        for row in queue:
            try:
                await self.nudge(row.id)
            except Exception:
                log.warning("the claim cannot be reached; it stays marked", exc_info=True, extra={"claim": row.id})
                missed.append(row.id)
            activity.heartbeat()

    def _marked(self) -> Sequence[Record]:
        with self.store.db.read() as connection:
            return waking.batch(connection, CLAIMS_A_SWEEP)

    def _unmark(self, nudged: Sequence[Record], missed: Sequence[str]) -> None:
        with self.store.db.write() as connection:
            # One more mark keeps a missed claim from being cleared, and puts it behind the others.
            waking.mark_ids(connection, missed)
            waking.clear(connection, nudged)
