"""Puts what came in on its claim or in the inbox. It takes no step, and answers nobody."""

import logging
import re
from datetime import datetime

from sqlalchemy import Connection

from claimclock.activities.news import tell_handler
from claimclock.basics.errors import Conflict, Unavailable
from claimclock.basics.text import Text
from claimclock.incoming.reading import Mail, unread
from claimclock.store import files, matching, messages, outbox, refiling
from claimclock.store.claims import Store, Stored
from claimclock.store.database import to_json
from claimclock.store.messages import DISMISSED, FILED, WAITING, NewMessage
from claimclock.store.tables import Record

# A reply quotes the claimant's link, which staff have no need to see.
_SECRET_LINK = re.compile(r"/status/cc[\w-]+")
_NOT_FILED = Text("Письмо не удалось разобрать по делам.", "It could not be matched to a claim.")
_RETURNED = Text("письмо с этим файлом возвращено во входящие", "its message was returned to the inbox")
TAKEN = Text("Это сообщение уже приобщено к другому делу.", "This message is on another claim already.")
log = logging.getLogger(__name__)


def take_mail(store: Store, mail: Mail, arrived: datetime, now: datetime) -> tuple[Record, bool]:
    """The message as it is stored, and whether it is new. All of it is one commit, so a repeat changes nothing."""
    try:
        return _take(store, mail, min(arrived, now), now)
    except Unavailable:
        raise
    except Exception:
        # Or this one message would stop the mailbox for good.
        log.exception("a message could not be filed, and is set aside")
        return _take(store, unread(mail.original, _NOT_FILED), min(arrived, now), now)


def _take(store: Store, mail: Mail, arrived: datetime, now: datetime) -> tuple[Record, bool]:
    with store.db.read() as connection:
        if earlier := messages.find(connection, mail.key):
            return earlier, False
        letter, stored, suggested = _match(store, connection, mail, now)
    kind: messages.Kind = "automatic" if mail.is_automatic_reply or mail.is_generated or mail.bounce else "message"
    details = {"references": mail.references, "suggested": suggested, "is_cut": mail.is_cut, "forged": mail.is_forged}
    if mail.bounce and mail.bounce.is_final:
        kind, details = "bounce", details | {"failed": mail.bounce.recipients, "reason": mail.bounce.reason}
    says_nothing = kind == "automatic" and bool(mail.is_automatic_reply or mail.bounce)
    new = NewMessage(
        key=mail.key,
        channel="email",
        kind=kind,
        at=arrived,
        name=mail.name,
        address=mail.address,
        subject=mail.subject,
        text=_SECRET_LINK.sub("/status/…", mail.text),
        message_id=mail.message_id,
        original=mail.original,
        letter=letter.id if letter else None,
        set_aside=mail.set_aside,
        details=details | {"quiet": says_nothing or kind == "bounce"},
        files=mail.files,
    )
    with store.db.write() as connection:
        if stored:
            stored = store.load(connection, stored.row.id, for_update=True)
        if message := messages.add(connection, new, now, None):
            if stored:
                file_on_claim(store, connection, message, stored, None, now)
            elif says_nothing or (mail.bounce and letter):
                messages.update(connection, message, status=DISMISSED)
            if mail.bounce and mail.bounce.is_final and letter:
                _mark_undelivered(store, connection, letter, mail, now)
        row = messages.find(connection, mail.key)
    assert row
    return row, bool(message)


def _match(
    store: Store, connection: Connection, mail: Mail, now: datetime
) -> tuple[Record | None, Stored | None, list[int]]:
    """The letter that it answers, its claim, and failing that the claims to offer."""
    if mail.bounce:
        letter = matching.letter_returned(connection, mail.bounce, mail.references, now)
    else:
        letter = matching.letter_answered(connection, mail.references)
    if not mail.set_aside and (stored := matching.claim_of(store, connection, mail, letter)):
        return letter, stored, []
    offered = matching.suggestions(store, connection, mail.address, f"{mail.subject}\n{mail.text}", now)
    return letter, None, list(dict.fromkeys([letter.claim, *offered])) if letter and letter.claim else offered


def _mark_undelivered(store: Store, connection: Connection, letter: Record, mail: Mail, now: datetime) -> None:
    assert mail.bounce
    failed = mail.bounce.recipients
    recipient = None if letter.recipient.casefold() in failed else next(iter(failed), None)
    if outbox.mark_undelivered(connection, letter.id, mail.bounce.reason, recipient) and letter.claim:
        line = Text(
            "Письмо «{subject}» не доставлено на {to}.",
            "The letter “{subject}” was not delivered to {to}.",
            subject=letter.subject,
            to=letter.recipient,
        )
        tell_handler(connection, store.settings, letter.claim, "undelivered", mail.key, line, now)


def file_on_claim(
    store: Store, connection: Connection, message: int, stored: Stored, by: str | None, now: datetime
) -> None:
    """Its files wait for review, dated when the message arrived. Hold the claim's lock."""
    row, serial = messages.get(connection, message, for_update=True), stored.row.serial
    if row.claim == serial:
        return
    if row.claim:
        raise Conflict(TAKEN)
    if stored.claim.facts.cancelled:
        raise Conflict(Text("Дело аннулировано; выберите другое.", "That claim is cancelled; choose another."))
    details = messages.details_of(row)
    is_claimant = row.channel != "email" or matching.is_claimant(stored.claim, row.address)
    details["from_claimant"] = is_claimant and not details.get("forged")
    messages.update(connection, message, claim=serial, status=FILED, handled_by=by, details=to_json(details))
    if details.get("quiet"):
        return
    kept = {each.blob for each in files.attachments_of(connection, serial) if each.status != "rejected"}
    for file in messages.files_of(connection, [message])[message]:
        # A file that the claim has already, under any document, needs no second review.
        if file.blob not in kept:
            content = files.get_blob(connection, file.blob)
            messages.link_file(
                connection, file.id, files.attach(connection, serial, "", file.name, content, None, row.at)
            )
    kind = "question" if row.channel == "question" else "reply"
    tell_handler(connection, store.settings, serial, kind, str(message), _news(row), now, but=by)


def return_to_inbox(store: Store, connection: Connection, message: int, claim: int, by: str, now: datetime) -> None:
    """Undo a wrong match. Its files leave the claim with a trace; a step that one of them led to stays."""
    row = messages.get(connection, message, for_update=True)
    if row.claim is None:
        return
    if row.claim != claim:
        raise Conflict(TAKEN)
    if row.direction != "in" or row.channel not in ("email", "report"):
        raise Conflict(Text("Это сообщение не из входящих.", "This message did not come through the inbox."))
    on_claim = {each.id: each for each in files.attachments_of(connection, claim)}
    for file in messages.files_of(connection, [message])[message]:
        if file.attachment in on_claim:
            refiling.remove(connection, on_claim[file.attachment], _RETURNED.to(store.settings.language), by, now)
    messages.update(connection, message, claim=None, status=WAITING, handled_by=by)


def _news(message: Record) -> Text:
    sender = message.name or message.address
    if message.channel == "question":
        return Text("Заявитель задал вопрос на своей странице.", "The claimant has asked a question on their page.")
    if message.channel == "report":
        return Text("Сообщение о событии с сайта: {who}.", "A report of a loss from the site: {who}.", who=sender)
    return Text("Пришло письмо: {who}, «{about}».", "Mail from {who}: “{about}”.", who=sender, about=message.subject)
