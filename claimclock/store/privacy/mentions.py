"""Finds a claim and its people in what belongs to no claim: the inbox, letters to staff, statements and imports."""

import html
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from sqlalchemy import Column, Connection, select

from claimclock.money.parties import Party, Representative
from claimclock.states.claim import Claim
from claimclock.states.erasure import models_in
from claimclock.store import addresses
from claimclock.store.bank_tables import statement_lines
from claimclock.store.claims import Stored
from claimclock.store.message_tables import message_files, messages
from claimclock.store.portfolio_uploads import portfolio_uploads
from claimclock.store.rows import contact_words, words
from claimclock.store.tables import Record, blobs, claim_words, claims, imports, outbox

# Anything shorter, such as the claim number 17, would be found everywhere.
SHORTEST = 5
MOST_UNPACKED = 256 * 2**20
# Where a dry run of an import keeps its file.
UPLOAD = "import:"


class Mentions(NamedTuple):
    """Ids of rows. `unread` are those of the messages that still wait in the inbox."""

    messages: list[int]
    unread: list[int]
    staff_letters: list[int]
    statement_lines: list[int]
    imports: list[str]
    portfolio_uploads: list[str]


def plain(text: str) -> str:
    return " ".join(text.casefold().replace("ё", "е").split())


def people_of(claim: Claim) -> list[Party | Representative]:
    """Everyone whom the claim ever named, in corrected entries too."""
    sources = (*addresses.policies_of(claim).values(), *(entry.step for entry in claim.entries))
    return [each for each in models_in(sources) if isinstance(each, Party | Representative)]


class Phrases:
    """Whole phrases, in any letter case. A number is not found within a longer one."""

    def __init__(self, phrases: Iterable[str]) -> None:
        self._phrases = {plain(each) for each in phrases if len(each) >= SHORTEST}
        self._whole = re.compile(rf"(?<!\w)(?<!\w[-/.])({'|'.join(map(re.escape, self._phrases))})(?![-/@]?\w)")

    def are_in(self, *texts: str | None) -> bool:
        text = plain(" | ".join(filter(None, texts)))
        return any(each in text for each in self._phrases) and bool(self._whole.search(text))


def find_mentions(connection: Connection, stored: Stored) -> Mentions:
    """A person whom another claim still needs is not looked for: only this claim's number and its own letters are."""
    row = stored.row
    phrases = Phrases([row.id, row.number, *_own_details(connection, stored)])
    inbox = list(_in_the_inbox(connection, row.serial, phrases))
    line, letter = statement_lines.c, outbox.c
    return Mentions(
        messages=[each.id for each in inbox],
        unread=[each.id for each in inbox if each.status == "waiting"],
        staff_letters=_unclaimed(connection, phrases, letter.subject, letter.text),
        statement_lines=_unclaimed(connection, phrases, line.party, line.account, line.purpose),
        imports=list(_in_imports(connection, phrases)),
        portfolio_uploads=[
            each.id
            for each in connection.execute(select(portfolio_uploads).execution_options(yield_per=1))
            if phrases.are_in(each.name) or _is_in_file(phrases, each.content)
        ],
    )


def _own_details(connection: Connection, stored: Stored) -> Iterator[str]:
    for person in people_of(stored.claim):
        if not _is_needed(connection, stored.row.serial, words(person.name)):
            yield person.name
            if isinstance(person, Party):
                yield from filter(None, (person.inn, person.bank and person.bank.account))
        if person.email and not _is_needed(connection, stored.row.serial, contact_words([person.email]).split()):
            yield person.email


def _is_needed(connection: Connection, serial: int, search: list[str]) -> bool:
    """Whether a search for these words finds another claim. An erased one has only its numbers."""
    found = (claims.c.serial.in_(select(claim_words.c.claim).where(claim_words.c.word == word)) for word in search)
    return connection.scalar(select(claims.c.serial).where(claims.c.serial != serial, *found).limit(1)) is not None


def _unclaimed(connection: Connection, phrases: Phrases, *texts: Column[Any]) -> list[int]:
    table = texts[0].table
    query = select(table.c.id, *texts).where(table.c.claim.is_(None)).execution_options(yield_per=500)
    return [row_id for row_id, *said in connection.execute(query) if phrases.are_in(*said)]


def _in_the_inbox(connection: Connection, serial: int, phrases: Phrases) -> Iterator[Record]:
    unfiled = messages.c.claim.is_(None)
    letters = set(connection.scalars(select(outbox.c.id).where(outbox.c.claim == serial)))
    carried = connection.execute(select(message_files.c.message, message_files.c.name).join(messages).where(unfiled))
    by_a_file = {each.message for each in carried if phrases.are_in(each.name)}
    for each in connection.execute(select(messages).where(unfiled).execution_options(yield_per=200)):
        said = (each.name, each.address, each.subject, each.text, each.details)
        if each.letter in letters or each.id in by_a_file or phrases.are_in(*said):
            yield each


def _in_imports(connection: Connection, phrases: Phrases) -> Iterator[str]:
    for job in connection.execute(select(imports)).all():
        kept = select(blobs.c.content).where(blobs.c.digest.in_([UPLOAD + job.id, job.rejects or ""]))
        progress = json.dumps(json.loads(job.progress), ensure_ascii=False)
        files = connection.scalars(kept).all()
        if phrases.are_in(job.name, progress) or any(_is_in_file(phrases, content) for content in files):
            yield job.id


def _is_in_file(phrases: Phrases, content: bytes) -> bool:
    """A spreadsheet that cannot be searched is taken to hold them."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return True
    if not content.startswith(b"PK\x03\x04"):
        encodings = ("utf-8", "cp1251", "utf-16", "cp866", "koi8-r")
        return any(phrases.are_in(content.decode(each, "replace")) for each in encodings)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            if sum(each.file_size for each in book.infolist()) > MOST_UNPACKED:
                return True
            parts = (book.read(name).decode(errors="replace") for name in book.namelist())
            return any(phrases.are_in(html.unescape(re.sub(r"<[^<>]*>", " ", part))) for part in parts)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        return True
