"""Reads the department's mailbox. It changes nothing there: the database remembers how far it has read."""

import asyncio
import json
import logging
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from threading import Event
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection
from temporalio import activity

from claimclock.activities.failures import as_application_error
from claimclock.activities.intake import take_mail
from claimclock.activities.messages import Round
from claimclock.basics.errors import ClaimclockError
from claimclock.basics.text import Text
from claimclock.incoming import parts
from claimclock.incoming.reading import Mail, read_mail, unread
from claimclock.settings import ImapServer, Settings
from claimclock.store.claims import Store
from claimclock.store.database import get_mark, set_mark, to_json

MESSAGES_A_ROUND = 50
LONGEST_RETRY = timedelta(minutes=2)
_POSITION, _TROUBLE = "mailbox_position", "mailbox_trouble"
log = logging.getLogger(__name__)


class MailboxRound(BaseModel):
    """With no `pause`, there is no mailbox to read."""

    pause: timedelta | None
    taken: int = 0
    failures: int = 0


class MailboxDown(ClaimclockError):
    """Its words are our own, since a server's may repeat the login."""


@contextmanager
def opened_mailbox(server: ImapServer, settings: Settings) -> Iterator[tuple[Any, int]]:
    """The client, with the folder selected, and the folder's UIDVALIDITY."""
    from imapclient import IMAPClient, exceptions

    # At its debug level the library logs whole messages.
    logging.getLogger("imapclient").setLevel(logging.WARNING)
    client, refusal = None, Text("сервер не ответил как IMAP с TLS", "the server does not answer as IMAP with TLS")
    try:
        tls = ssl.create_default_context(cafile=settings.imap_ca)
        client = IMAPClient(
            server.host, server.port, ssl=server.scheme == "imaps", ssl_context=tls, timeout=settings.imap_timeout
        )
        client.normalise_times = False
        if server.scheme == "imap+starttls":
            client.starttls(tls)
        refusal = Text("сервер не принял имя или пароль", "the server refused the user or the password")
        (client.login if (server.username + server.password).isascii() else client.plain_login)(
            server.username, server.password
        )
        refusal = Text("нет папки {name}", "there is no folder {name}", name=server.folder)
        validity = int(client.select_folder(server.folder, readonly=True)[b"UIDVALIDITY"])
        refusal = Text("сервер не отдал письмо", "the server would not give a message")
        yield client, validity
        with suppress(exceptions.IMAPClientError, OSError):
            client.logout()
    except FileNotFoundError:
        raise _down(Text("нет файла CLAIMCLOCK_IMAP_CA", "the file CLAIMCLOCK_IMAP_CA does not exist")) from None
    except ssl.SSLCertVerificationError:
        raise _down(Text("сертификату сервера нет доверия", "the server's certificate is not trusted")) from None
    except (OSError, exceptions.IMAPClientAbortError):
        raise _down(Text("нет связи с сервером", "the server cannot be reached")) from None
    except exceptions.IMAPClientError:
        raise _down(refusal) from None
    finally:
        if client:
            with suppress(OSError):
                client.shutdown()


def _down(why: Text) -> MailboxDown:
    return MailboxDown(Text("Почтовый ящик не читается: {why}.", "The mailbox cannot be read: {why}.", why=why))


def mailbox_trouble(connection: Connection) -> Text | None:
    """Why the last round failed, if it did."""
    return Text.of(json.loads(said)) if (said := get_mark(connection, _TROUBLE)) else None


class MailboxActivities:
    def __init__(self, store: Store) -> None:
        self.store, self.settings = store, store.settings

    @activity.defn
    async def read_mailbox(self, turn: Round) -> MailboxRound:
        """Safe to cut short or to repeat: a message that is read twice is known by its key."""
        if not (server := self.settings.imap_server):
            return MailboxRound(pause=None)
        stop = Event()
        reading = asyncio.create_task(asyncio.to_thread(self._round, server, turn, stop))
        try:
            while not reading.done():
                # Lets Temporal tell a slow server from a dead worker.
                activity.heartbeat()
                await asyncio.wait([reading], timeout=1)
        finally:
            stop.set()
        with as_application_error():
            return reading.result()

    def _round(self, server: ImapServer, turn: Round, stop: Event) -> MailboxRound:
        poll, taken, trouble = timedelta(seconds=self.settings.imap_poll_seconds), 0, None
        try:
            with opened_mailbox(server, self.settings) as (client, validity):
                # A server that renumbers a folder changes its validity, and then the folder is read afresh.
                folder = sha256(f"{server.host} {server.username} {server.folder} {validity}".encode()).hexdigest()
                unseen = self._unseen(client, folder)
                for uid in unseen[:MESSAGES_A_ROUND]:
                    if stop.is_set():
                        break
                    taken += self._take(client, uid, turn.now)
                    with self.store.db.write() as connection:
                        set_mark(connection, _POSITION, f"{folder} {uid}")
        except MailboxDown as error:
            trouble = error.text
        self._note(trouble)
        if trouble:
            pause = min(poll * 2 ** min(turn.failures, 8), max(poll, LONGEST_RETRY))
            return MailboxRound(pause=pause, taken=taken, failures=turn.failures + 1)
        return MailboxRound(pause=timedelta(0) if len(unseen) > MESSAGES_A_ROUND else poll, taken=taken)

    def _unseen(self, client: Any, folder: str) -> list[int]:
        with self.store.db.read() as connection:
            known, _, position = (get_mark(connection, _POSITION) or "").partition(" ")
        last = int(position) if known == folder else 0
        # `N:*` always takes in the last message, even one below N.
        return sorted(uid for uid in client.search(["UID", f"{last + 1}:*"]) if uid > last)

    def _take(self, client: Any, uid: int, now: datetime) -> bool:
        if not (about := client.fetch([uid], ["RFC822.SIZE", "INTERNALDATE"]).get(uid)):
            return False  # Deleted meanwhile.
        too_large = about[b"RFC822.SIZE"] > parts.MOST_BYTES
        section = "HEADER" if too_large else ""
        if not (fetched := client.fetch([uid], [f"BODY.PEEK[{section}]"]).get(uid)):
            return False
        raw = fetched.get(f"BODY[{section}]".encode()) or b""
        mail: Mail = unread(raw, parts.TOO_LARGE) if too_large else read_mail(raw)
        # The server's own stamp: a `Date` is whatever the sender chose, and an outage must not delay an arrival.
        arrived = (about.get(b"INTERNALDATE") or now).astimezone(UTC)
        return take_mail(self.store, mail, arrived, now)[1]

    def _note(self, trouble: Text | None) -> None:
        said = to_json(trouble.both()) if trouble else ""
        with self.store.db.read() as connection:
            if (get_mark(connection, _TROUBLE) or "") == said:
                return
        log.warning(trouble.to("en") if trouble else "the mailbox is read again")
        with self.store.db.write() as connection:
            set_mark(connection, _TROUBLE, said)
