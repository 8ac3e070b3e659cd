"""Whether the mail server takes letters from our address. If it does not, mail cannot be what says so."""

import asyncio
from contextlib import suppress

from claimclock.activities.delivery import note_sender
from claimclock.activities.relay import Relay, SenderRefused, ServerUnusable
from claimclock.basics.errors import Unavailable
from claimclock.basics.text import Text
from claimclock.store import outbox
from claimclock.store.claims import Store

CHECK_SECONDS = 3


def sender_warnings(store: Store) -> list[Text]:
    """For admins, until a letter goes. Nothing while the database is away: the page that says so must still open."""
    reply = ""
    with suppress(Unavailable), store.db.read() as connection:
        reply = outbox.sender_refusal(connection)
    if not reply or not store.settings.smtp_url:
        return []
    warning = Text(
        "Почтовый сервер не принимает писем от {sender}, и они ждут. "
        "Проверьте CLAIMCLOCK_MAIL_FROM и учётную запись в CLAIMCLOCK_SMTP_URL. Его ответ: {reply}",
        "The mail server refuses letters from {sender}, so they wait. "
        "Check CLAIMCLOCK_MAIL_FROM, and the login in CLAIMCLOCK_SMTP_URL. It said: {reply}",
        sender=store.settings.mail_from,
        reply=reply,
    )
    return [warning]


async def check_sender(store: Store) -> list[Text]:
    """At the start: name the sender to the server and send nothing. A server that is away gives no verdict."""
    if not (server := store.settings.mail_server):
        return []
    relay, refusal = Relay(server, store.settings), None
    try:
        async with asyncio.timeout(CHECK_SECONDS):
            await relay.name_sender()
    except SenderRefused as error:
        refusal = error
    except (ServerUnusable, TimeoutError):
        return []
    finally:
        await relay.quit()
    with suppress(Unavailable):
        await asyncio.to_thread(note_sender, store, refusal)
    return sender_warnings(store)
