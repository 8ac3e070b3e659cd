"""The post office's round: drop what is stale, gather alerts into letters, and send what is due."""

import asyncio
import logging
import time
from collections.abc import Sequence
from datetime import datetime, timedelta

from temporalio import activity

from claimclock import metrics
from claimclock.activities.delivery import FIRST_RETRY, Delivery, backoff, note_sender
from claimclock.activities.failures import as_application_error
from claimclock.activities.messages import NextRound, Round
from claimclock.activities.relay import DATA_SECONDS, Relay, SenderRefused, ServerUnusable
from claimclock.activities.staff_letters import gather, staff_letter
from claimclock.settings import MailServer
from claimclock.store import outbox
from claimclock.store.claims import Store
from claimclock.templates.letters import Letters

__all__ = ["PostActivities", "staff_letter"]

LETTERS_A_ROUND = 50
# A letter that takes longer than this keeps its connection, and those behind it go on over another.
SLOW_SECONDS, MOST_CONNECTIONS = 3, 8
LONGEST_SERVER_RETRY = timedelta(minutes=1)
# What the last letter of a round may need: the wait after DATA, and the replies before it.
LONGEST_ATTEMPT = timedelta(seconds=DATA_SECONDS, minutes=4)
log = logging.getLogger(__name__)


class PostActivities:
    def __init__(self, store: Store, templates: Letters) -> None:
        self.store, self.settings, self.templates = store, store.settings, templates
        self._delivery = Delivery(store)

    @activity.defn
    async def deliver_mail(self, turn: Round) -> NextRound:
        pulse = asyncio.create_task(_heartbeat())
        mailing = _Mailing(self.store, self.templates, self._delivery, turn.now)
        try:
            with as_application_error():
                if await mailing.run():
                    return NextRound(at=await asyncio.to_thread(self._next_time))
                return NextRound(at=turn.now + backoff(turn.failures, LONGEST_SERVER_RETRY), failures=turn.failures + 1)
        finally:
            pulse.cancel()

    def _next_time(self) -> datetime | None:
        with self.store.db.read() as connection:
            return outbox.next_time(connection, letters_too=self.settings.mail_server is not None)


class _Mailing:
    """One round. While a slow letter keeps it open, it goes on taking the letters that come due."""

    def __init__(self, store: Store, templates: Letters, delivery: Delivery, now: datetime) -> None:
        self.store, self.templates, self.delivery = store, templates, delivery
        self._began, self._ticks = now, time.monotonic()
        self._last_start = now + (activity.info().start_to_close_timeout or timedelta(hours=1)) - LONGEST_ATTEMPT
        self._slow: dict[int, asyncio.Task[None]] = {}

    @property
    def now(self) -> datetime:
        """The workflow's clock, run on by whole seconds."""
        return self._began + timedelta(seconds=int(time.monotonic() - self._ticks))

    async def run(self) -> bool:
        """False if the server itself could not be used."""
        try:
            failures = 0 if await self._send_due() else 1
            while self._slow:
                pause = backoff(failures - 1, LONGEST_SERVER_RETRY).total_seconds() if failures else 1
                await asyncio.wait(self._slow.values(), timeout=pause)
                if self._collect_slow() and self.now < self._last_start:
                    failures = 0 if await self._send_due() else failures + 1
        except Exception:
            # A letter on the wire is seen through, or it would go twice.
            await asyncio.gather(*self._slow.values(), return_exceptions=True)
            raise
        finally:
            for task in self._slow.values():
                task.cancel()
        return not failures

    def _collect_slow(self) -> bool:
        """True if some are still under way."""
        for letter in [letter for letter, task in self._slow.items() if task.done()]:
            self._slow.pop(letter).result()
        return bool(self._slow)

    def _sort(self, now: datetime) -> Sequence[int]:
        self.delivery.record_outcomes()
        with self.store.db.write() as connection:
            outbox.drop_expired(connection, now)
            groups = outbox.ripe_groups(connection, now)
        for login, kind in groups:
            gather(self.store, self.templates, login, kind, now)
        with self.store.db.read() as connection:
            return outbox.due_ids(connection, now, LETTERS_A_ROUND)

    async def _send_due(self) -> bool:
        due = [letter for letter in await asyncio.to_thread(self._sort, self.now) if letter not in self._slow]
        server = self.store.settings.mail_server
        return await self._send(server, due) if server else True

    async def _send(self, server: MailServer, due: Sequence[int]) -> bool:
        relay = Relay(server, self.store.settings)
        try:
            for place, letter in enumerate(due):
                if len(self._slow) >= MOST_CONNECTIONS or (place and self.now >= self._last_start):
                    break
                if not await self._connect(relay, due[place:]):
                    return False
                task = asyncio.create_task(self.delivery.attempt(relay, letter, self.now))
                try:
                    await asyncio.wait_for(asyncio.shield(task), SLOW_SECONDS)
                except TimeoutError:
                    self._slow[letter] = asyncio.create_task(self._see_through(task, relay, letter))
                    relay = Relay(server, self.store.settings)
                except ServerUnusable as trouble:
                    await asyncio.to_thread(self._record_outage, trouble, due[place:])
                    return False
                except asyncio.CancelledError:
                    task.cancel()
                    relay.close()
                    raise
        finally:
            await relay.quit()
        return True

    async def _connect(self, relay: Relay, waiting: Sequence[int]) -> bool:
        try:
            await relay.connect()
        except ServerUnusable as trouble:
            await asyncio.to_thread(self._record_outage, trouble, waiting)
            return False
        return True

    async def _see_through(self, attempt: asyncio.Task[None], relay: Relay, letter: int) -> None:
        try:
            await attempt
            await relay.quit()
        except ServerUnusable as trouble:
            await asyncio.to_thread(self._record_outage, trouble, [letter])
        finally:
            relay.close()

    def _record_outage(self, trouble: ServerUnusable, waiting: Sequence[int]) -> None:
        metrics.LETTERS.labels("server_unavailable").inc()
        if isinstance(trouble, SenderRefused):
            note_sender(self.store, trouble)
        else:
            log.warning("the mail server is unavailable")
        with self.store.db.write() as connection:
            outbox.record_outage(connection, waiting, str(trouble), self.now + FIRST_RETRY)


async def _heartbeat() -> None:
    """Lets Temporal tell a slow mail server from a dead worker."""
    while True:
        activity.heartbeat()
        await asyncio.sleep(1)
