"""The post office's round: drop what is stale, gather alerts into letters, and send what is due."""

import asyncio
import logging
import time
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import aiosmtplib
from temporalio import activity

from claimclock import metrics
from claimclock.activities import smtp
from claimclock.activities.failures import as_application_error
from claimclock.activities.messages import NextRound, Round
from claimclock.activities.printing import printed
from claimclock.activities.staff_letters import gather, staff_letter
from claimclock.basics.errors import Unavailable
from claimclock.settings import MailServer
from claimclock.store import files, outbox
from claimclock.store.claims import Store
from claimclock.store.tables import Record
from claimclock.store.tables import outbox as letters
from claimclock.templates.letters import Letters

__all__ = ["PostActivities", "staff_letter"]

LETTERS_A_ROUND = 50
ROUND_SECONDS = 30
FIRST_RETRY = timedelta(seconds=2)
LONGEST_SERVER_RETRY, LONGEST_LETTER_RETRY = timedelta(minutes=1), timedelta(minutes=30)
# A server that wants a login refuses every letter alike; the letter is not at fault.
NEEDS_LOGIN = 530
log = logging.getLogger(__name__)


def _backoff(failures: int, longest: timedelta) -> timedelta:
    return min(FIRST_RETRY * (1 << min(failures, 12)), longest)


class PostActivities:
    def __init__(self, store: Store, templates: Letters) -> None:
        self.store, self.settings, self.templates = store, store.settings, templates

    @activity.defn
    async def deliver_mail(self, turn: Round) -> NextRound:
        server, now = self.settings.mail_server, turn.now
        pulse = asyncio.create_task(_heartbeat())
        try:
            with as_application_error():
                due = await asyncio.to_thread(self._sort, now)
                if server and due and not await self._send(server, due, now):
                    return NextRound(at=now + _backoff(turn.failures, LONGEST_SERVER_RETRY), failures=turn.failures + 1)
                return NextRound(at=await asyncio.to_thread(self._next_time))
        finally:
            pulse.cancel()

    def _sort(self, now: datetime) -> Sequence[int]:
        with self.store.db.write() as connection:
            outbox.drop_expired(connection, now)
            groups = outbox.ripe_groups(connection, now)
        for login, kind in groups:
            gather(self.store, self.templates, login, kind, now)
        with self.store.db.read() as connection:
            return outbox.due_ids(connection, now, LETTERS_A_ROUND)

    def _next_time(self) -> datetime | None:
        with self.store.db.read() as connection:
            return outbox.next_time(connection, letters_too=self.settings.mail_server is not None)

    def _print(self, paper: int) -> tuple[str, bytes] | None:
        try:
            return printed(self.store.db, paper)
        except Unavailable:
            raise
        except Exception:
            log.exception("a document could not be printed")
            return None

    async def _send(self, server: MailServer, due: Sequence[int], now: datetime) -> bool:
        """False if the server itself could not be used."""
        left, stop = list(due), time.monotonic() + ROUND_SECONDS
        try:
            async with smtp.client_for(server, self.settings) as client:
                while left and time.monotonic() < stop:
                    await self._send_one(client, left[0], now)
                    left.pop(0)
        except (aiosmtplib.SMTPException, OSError) as error:
            if not left:
                return True
            metrics.LETTERS.labels("server_unavailable").inc()
            log.warning("the mail server is unavailable: %s", type(error).__name__)
            await asyncio.to_thread(self._record, left[1:], error=str(error)[:500], troubled=True)
            # To the back of the queue, in case this one letter is what the server chokes on.
            await asyncio.to_thread(
                self._record, left[:1], error=str(error)[:500], troubled=True, send_at=now + FIRST_RETRY
            )
            return False
        return True

    async def _send_one(self, client: aiosmtplib.SMTP, letter_id: int, now: datetime) -> None:
        letter, attachment = await asyncio.to_thread(self._load, letter_id)
        if letter.status != outbox.QUEUED:
            return
        outcome: dict[str, Any] = {"status": outbox.SENT, "sent_at": now, "error": None, "troubled": None}
        outcome |= outbox.without_links(letter)
        try:
            if letter.paper and not attachment:
                raise ValueError("its document could not be printed")
            message = smtp.compose(letter, self.settings, now, attachment)
            sender, recipient = smtp.sender_of(self.settings)[1], smtp.ascii_domain(letter.recipient)
            await client.send_message(message, sender=sender, recipients=[recipient])
        except (aiosmtplib.SMTPRecipientsRefused, aiosmtplib.SMTPDataError, aiosmtplib.SMTPSenderRefused) as error:
            reply = error.recipients[0] if isinstance(error, aiosmtplib.SMTPRecipientsRefused) else error
            if reply.code == NEEDS_LOGIN:
                raise
            outcome = {"error": f"{reply.code} {reply.message}"[:500], "troubled": True}
            retry = {"send_at": now + _backoff(letter.attempts, LONGEST_LETTER_RETRY)}
            outcome |= {"status": outbox.FAILED} if reply.code >= 500 else retry
        except (ValueError, aiosmtplib.SMTPNotSupported) as error:
            outcome = {"status": outbox.FAILED, "error": str(error)[:500], "troubled": True}
        await asyncio.to_thread(self._record, [letter_id], **outcome)
        metrics.LETTERS.labels(outcome.get("status", "deferred")).inc()
        log.info("letter", extra={"letter": letter_id, "outcome": outcome.get("status", "deferred")})

    def _load(self, letter_id: int) -> tuple[Record, tuple[str, bytes] | None]:
        with self.store.db.read() as connection:
            letter = files.get_row(connection, letters, letter_id)
        return letter, self._print(letter.paper) if letter.paper else None

    def _record(self, letter_ids: Sequence[int], **outcome: Any) -> None:
        with self.store.db.write() as connection:
            outbox.record_attempt(connection, letter_ids, **outcome)


async def _heartbeat() -> None:
    """Lets Temporal tell a slow mail server from a dead worker."""
    while True:
        activity.heartbeat()
        await asyncio.sleep(1)
