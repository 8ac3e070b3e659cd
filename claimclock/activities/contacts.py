"""What handlers add to a claim's conversation by hand: calls and paper post, and what their letters share with them."""

import json
from collections.abc import Iterable
from datetime import datetime
from hashlib import sha256
from secrets import token_hex
from typing import Literal, NamedTuple, Self

from sqlalchemy import Connection

from claimclock.basics.dates import Moment
from claimclock.basics.errors import BadInput, Conflict, Forbidden, NotFound
from claimclock.basics.models import Line, Model, Prose, When
from claimclock.basics.text import Text
from claimclock.store import files, messages, outbox, tables
from claimclock.store.claims import Store
from claimclock.store.database import to_json
from claimclock.store.message_tables import messages as message_rows
from claimclock.store.tables import Record
from claimclock.store.users import User

BY_STAFF = "staff:"


class NewContact(Model):
    """A call, or a letter on paper. `address` is the phone number or the postal address."""

    channel: Literal["call", "post"]
    direction: Literal["in", "out"]
    at: When | None = None  # By default, now.
    name: Line
    address: Line | None = None
    text: Prose
    reference: Line | None = None  # A tracking or registration number.


class Once(NamedTuple):
    """Makes a request take effect once. A key belongs to one user and one claim."""

    key: str
    digest: str

    @classmethod
    def of(cls, claim: int, user: User, key: str | None, asked: Model, contents: Iterable[bytes] = ()) -> Self:
        said = [asked.as_json(), *(sha256(content).hexdigest() for content in contents)]
        own = sha256(json.dumps([user.login, key or token_hex(16)]).encode()).hexdigest()[:32]
        return cls(f"{BY_STAFF}{claim}:{own}", sha256(json.dumps(said, sort_keys=True).encode()).hexdigest()[:32])

    def earlier(self, connection: Connection) -> Record | None:
        found = messages.find(connection, self.key)
        if found and json.loads(found.details).get("digest") != self.digest:
            raise Conflict(
                Text(
                    "Этот ключ идемпотентности уже использован для другого запроса.",
                    "This Idempotency-Key was already used for a different request.",
                )
            )
        return found


def log_contact(store: Store, claim_id: str, contact: NewContact, user: User, key: str | None, now: datetime) -> Record:
    """It meets no deadline and ends no stall: only a step does."""
    with store.db.write() as connection:
        stored = store.load(connection, claim_id, for_update=True)
        once, facts = Once.of(stored.row.serial, user, key, contact), stored.claim.facts
        if earlier := once.earlier(connection):
            return earlier
        present = Moment.of(now, facts.zone)
        at = Moment.of(contact.at, facts.zone) if contact.at else present
        if present.before(at):
            raise BadInput.at("at", Text("ещё не наступило", "is in the future"))
        if at.before(facts.occurred):
            raise BadInput.at("at", Text("раньше самого события", "is before the event itself"))
        new = messages.NewMessage(
            key=once.key,
            channel=contact.channel,
            direction=contact.direction,
            at=now if not at.time and at.day == present.day else at.start(facts.zone),
            name=contact.name,
            address=contact.address or "",
            text=contact.text,
            details={"digest": once.digest} | ({"reference": contact.reference} if contact.reference else {}),
        )
        messages.add(connection, new, now, stored.row.serial, user.login)
        return added(connection, once)


def added(connection: Connection, once: Once) -> Record:
    return connection.execute(message_rows.select().where(message_rows.c.key == once.key)).one()


def message_on(connection: Connection, claim: int, message: int) -> Record:
    return files.get_row(connection, message_rows, message, claim)


def own_message_on(connection: Connection, claim: int, message: int) -> Record:
    """One that a handler wrote or logged."""
    if not (found := message_on(connection, claim, message)).key.startswith(BY_STAFF):
        raise NotFound(Text("Такого письма или записи нет.", "There is no such letter or record."))
    return found


def enclosure(store: Store, claim_id: str, message: int, file: int) -> tuple[str, bytes]:
    with store.db.read() as connection:
        own_message_on(connection, store.load(connection, claim_id).row.serial, message)
        for found in (each for each in messages.files_of(connection, [message])[message] if each.id == file):
            return found.name, files.get_blob(connection, found.blob)
    raise NotFound(Text("Такого вложения нет.", "There is no such attachment."))


def strike_out(store: Store, claim_id: str, message: int, user: User, now: datetime) -> Record:
    """Mark a call, paper post or an unsent letter as a mistake. It stays readable, with who struck it out."""
    with store.db.write() as connection:
        serial = store.load(connection, claim_id, for_update=True).row.serial
        found = own_message_on(connection, serial, message)
        details = json.loads(found.details)
        if "struck_by" in details:
            return found
        if found.letter and _has_gone(connection, found.letter):
            raise Conflict(
                Text("Письмо уже ушло, и отменить его нельзя.", "The letter has gone, and cannot be taken back.")
            )
        if found.handled_by != user.login and not user.supervises:
            raise Forbidden(
                Text("Запись вычёркивает её автор или руководитель.", "Only its author or a supervisor strikes it out.")
            )
        if found.letter:
            outbox.cancel(connection, found.letter)
        details |= {"struck_by": user.login, "struck_at": now.isoformat()}
        connection.execute(message_rows.update().where(message_rows.c.id == message).values(details=to_json(details)))
        return message_on(connection, serial, message)


def _has_gone(connection: Connection, letter: int) -> bool:
    return outbox.may_have_arrived(files.get_row(connection, tables.outbox, letter))
