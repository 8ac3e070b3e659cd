"""One attempt at one letter: settle its recipient, send it, and record what came of it."""

import asyncio
import json
import logging
from datetime import datetime, timedelta
from typing import Any

from claimclock import metrics
from claimclock.activities import smtp
from claimclock.activities.printing import printed
from claimclock.activities.relay import (
    Rejected,
    Relay,
    SenderRefused,
    ServerUnusable,
    Unconfirmed,
    Unsent,
    in_words,
)
from claimclock.basics.errors import Unavailable
from claimclock.settings import ascii_domain
from claimclock.store import addresses, files, messages, outbox
from claimclock.store.claims import Store
from claimclock.store.tables import Record
from claimclock.store.tables import outbox as letters

FIRST_RETRY, LONGEST_LETTER_RETRY = timedelta(seconds=2), timedelta(minutes=30)
Outcome = dict[str, Any]
log = logging.getLogger(__name__)


def backoff(failures: int, longest: timedelta) -> timedelta:
    return min(FIRST_RETRY * (1 << min(failures, 12)), longest)


class Delivery:
    def __init__(self, store: Store) -> None:
        self.store, self.settings = store, store.settings
        # Outcomes that the database has yet to take. Until it has, those letters still look unsent.
        self._unrecorded: dict[int, tuple[Record, Outcome]] = {}

    async def attempt(self, relay: Relay, letter_id: int, now: datetime) -> None:
        """Raises only what is no fault of this letter: `ServerUnusable`, or `Unavailable` for the database."""
        letter = await asyncio.to_thread(self._read, letter_id)
        try:
            attachment = await asyncio.to_thread(self._print, letter.paper) if letter.paper else None
            written = await asyncio.to_thread(self._written, letter) if letter.kind == outbox.WRITTEN else None
            letter = await asyncio.to_thread(self._begin, letter, now)
            if letter.status != outbox.QUEUED:
                return
            message = smtp.compose(letter, self.settings, now, attachment, written)
            await relay.send(message, ascii_domain(letter.recipient))
            outcome = {"status": outbox.SENT, "sent_at": now, "error": None, "troubled": None}
            outcome |= outbox.without_links(letter)
        except (ServerUnusable, Unavailable):
            raise
        except Unsent as trouble:
            outcome = _after(trouble, letter, now)
            if isinstance(trouble, SenderRefused):
                await asyncio.to_thread(note_sender, self.store, trouble)
        except Exception as error:
            relay.close()
            log.exception("a letter could not be sent", exc_info=not isinstance(error, ValueError))
            outcome = _after(Rejected(in_words(error)), letter, now)
        self._unrecorded[letter_id] = letter, outcome
        await asyncio.to_thread(self.record_outcomes)
        metrics.LETTERS.labels(result := outcome.get("status", "deferred")).inc()
        log.info("letter", extra={"letter": letter_id, "outcome": result})

    def record_outcomes(self) -> None:
        for letter_id, (letter, outcome) in self._unrecorded.copy().items():
            with self.store.db.write() as connection:
                outbox.record_outcome(connection, letter, outcome)
            self._unrecorded.pop(letter_id, None)

    def _read(self, letter_id: int) -> Record:
        with self.store.db.read() as connection:
            return files.get_row(connection, letters, letter_id)

    def _written(self, letter: Record) -> smtp.Written:
        """Its files and its thread are kept with its message on the claim, which has the same key."""
        with self.store.db.read() as connection:
            if not (message := messages.find(connection, letter.key)):
                raise Rejected("its message is no longer on the claim")
            attached = messages.files_of(connection, [message.id])[message.id]
            contents = [(each.name, files.get_blob(connection, each.blob)) for each in attached]
        return smtp.Written(contents, json.loads(message.details)["thread"])

    def _print(self, paper: int) -> tuple[str, bytes]:
        try:
            return printed(self.store.db, paper)
        except Unavailable:
            raise
        except Exception:
            log.exception("a document could not be printed")
            raise Rejected("its document could not be printed") from None

    def _begin(self, letter: Record, now: datetime) -> Record:
        """The letter as it is to go. The attempt is counted first, so a database that cannot write sends nothing."""
        with self.store.db.write() as connection:
            if claim := outbox.claim_of(connection, letter):
                stored = self.store.load(connection, claim.id, for_update=True)
                addresses.follow_amendments(connection, letter.claim, stored.claim)
            else:
                addresses.follow_user(connection, letter, now.astimezone(self.settings.zone).date())
            if (letter := files.get_row(connection, letters, letter.id)).sent_at and letter.status == outbox.QUEUED:
                outbox.renew(connection, letter, now, now + timedelta(days=self.settings.link_days))
            outbox.record_attempt(connection, [letter.id])
            return files.get_row(connection, letters, letter.id)


def _after(trouble: Unsent, letter: Record, now: datetime) -> Outcome:
    error, final = str(trouble), isinstance(trouble, Rejected)
    if isinstance(trouble, Unconfirmed):
        # One more copy may make up for a lost one. After that a person decides.
        error, final = f"{outbox.UNCONFIRMED}: {error}", outbox.is_unconfirmed(letter)
    retry = {"send_at": now + backoff(max(letter.attempts - 1, 0), LONGEST_LETTER_RETRY)}
    return {"error": error, "troubled": True} | ({"status": outbox.FAILED} if final else retry)


def note_sender(store: Store, refusal: SenderRefused | None) -> None:
    """Admins see the refusal until a letter goes."""
    if refusal:
        log.warning("the mail server refuses the sender")
    with store.db.write() as connection:
        outbox.set_sender_refusal(connection, str(refusal or ""))
