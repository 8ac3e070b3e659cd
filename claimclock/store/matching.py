"""Which claim a message belongs to. In doubt it belongs to none, and a person decides."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from sqlalchemy import Connection, select

from claimclock.basics.lookalikes import number_key
from claimclock.incoming.automatic import Bounce
from claimclock.incoming.quotes import own_words
from claimclock.incoming.reading import Mail, same_address
from claimclock.states.claim import Claim
from claimclock.store import addresses, lists, outbox, tables
from claimclock.store.claims import Store, Stored
from claimclock.store.message_tables import messages
from claimclock.store.tables import Record, claims, policies, users

MOST_NUMBERS, MOST_CLAIMS, MOST_SUGGESTED = 500, 10, 3
# Servers give up on a letter within five days.
BOUNCES_WITHIN = timedelta(days=7)
_WORD = re.compile(r"[^\s№#«»\"'<>\[\](),;:!?]+")


def letter_answered(connection: Connection, references: Sequence[str]) -> Record | None:
    return outbox.by_message_id(connection, references[:1]) or outbox.by_message_id(connection, references)


def letter_returned(connection: Connection, bounce: Bounce, references: Sequence[str], now: datetime) -> Record | None:
    """By its Message-ID. Where the bounce gives none, it is the last letter sent to the address that failed."""
    if (letter := letter_answered(connection, [*bounce.returned, *references])) or bounce.returned:
        return letter
    letters, failed = tables.outbox, set(map(same_address, bounce.recipients))
    lately = (letters.c.status == outbox.SENT, letters.c.send_at > now - BOUNCES_WITHIN)
    sent = connection.execute(select(letters.c.id, letters.c.recipient).where(*lately)).all()
    last = max((each.id for each in sent if same_address(each.recipient) in failed), default=None)
    return connection.execute(select(letters).where(letters.c.id == last)).first()


def claim_of(store: Store, connection: Connection, mail: Mail, letter: Record | None) -> Stored | None:
    """By its references, else by a claim's number together with a sender whom that claim knows."""
    if serial := (letter and letter.claim) or _thread(connection, mail.references):
        stored = load(store, connection, serial)
        return stored if _takes_mail(stored) else None
    if mail.is_forged or mail.bounce or not mail.address:
        return None
    for text in (mail.subject, own_words(mail.text, mail.subject), mail.text):
        named = [store.load(connection, row.id) for row in _claims_named(connection, text)]
        named = [each for each in named if _takes_mail(each)]
        known = [each for each in named if _knows(connection, each, mail.address)]
        if named:
            return known[0] if len(known) == 1 and not known[0].row.same_as else None
    return None


def _takes_mail(stored: Stored) -> bool:
    return not (stored.claim.facts.cancelled or stored.row.erased_at)


def suggestions(store: Store, connection: Connection, address: str, text: str, now: datetime) -> list[int]:
    """Claims that a person may want to put it on: those that it names, its sender's, and those of a policy it names."""
    found = [row.serial for row in _claims_named(connection, text)]
    if address:
        for row in lists.list_claims(store, connection, lists.Filter(text=address), now, MOST_CLAIMS):
            if is_claimant(store.load(connection, row.id).claim, address):
                found.append(row.serial)
    of_policies = select(claims.c.serial).join(policies).where(policies.c.number_key.in_(_numbers_in(text)))
    found += connection.scalars(of_policies.order_by(claims.c.serial.desc()).limit(MOST_SUGGESTED))
    erased = set(
        connection.scalars(select(claims.c.serial).where(claims.c.serial.in_(found), claims.c.erased_at.is_not(None)))
    )
    return [serial for serial in dict.fromkeys(found) if serial not in erased][:MOST_SUGGESTED]


def policy_named(connection: Connection, text: str) -> str | None:
    """The number of the one stored policy that the text names."""
    query = select(claims.c.policy_number).join(policies).where(policies.c.number_key.in_(_numbers_in(text)))
    found = connection.scalars(query.distinct().limit(2)).all()
    return found[0] if len(found) == 1 else None


def load(store: Store, connection: Connection, serial: int) -> Stored:
    claim_id = connection.execute(select(claims.c.id).where(claims.c.serial == serial)).scalar_one()
    return store.load(connection, claim_id)


def is_claimant(claim: Claim, address: str) -> bool:
    return _among(address, (party.email for party in addresses.parties_of(claim).values()))


def _knows(connection: Connection, stored: Stored, address: str) -> bool:
    """A claimant, a member of staff, or someone whom a handler has written to or has put on this claim."""
    vouched = (messages.c.claim == stored.row.serial, messages.c.handled_by.is_not(None))
    return (
        is_claimant(stored.claim, address)
        or _among(address, connection.scalars(select(messages.c.address).where(*vouched)).all())
        or _among(address, connection.scalars(select(users.c.email).where(users.c.active)).all())
    )


def _among(address: str, known: Iterable[str | None]) -> bool:
    return same_address(address) in {same_address(each) for each in known if each}


def _thread(connection: Connection, references: Sequence[str]) -> int | None:
    """The claim of an earlier incoming message that this one follows."""
    earlier = select(messages.c.claim).where(messages.c.message_id.in_(references), messages.c.claim.is_not(None))
    found = connection.scalars(earlier.distinct().limit(2)).all()
    return found[0] if len(found) == 1 else None


def _claims_named(connection: Connection, text: str) -> Sequence[Record]:
    query = select(claims.c.serial, claims.c.id).where(claims.c.number_key.in_(_numbers_in(text)))
    return connection.execute(query.order_by(claims.c.serial.desc()).limit(MOST_CLAIMS)).all()


def _numbers_in(text: str) -> list[str]:
    """Every run of up to three words that holds a digit, since an imported number may have spaces in it."""
    words = [word.strip(".*_") for word in _WORD.findall(text[:20_000])]
    runs = (" ".join(words[start : start + length]) for start in range(len(words)) for length in (1, 2, 3))
    keys = dict.fromkeys(number_key(run) for run in runs if len(run) <= 64 and any(map(str.isdigit, run)))
    return list(keys)[:MOST_NUMBERS]
