"""Publish a checked rulebook in the database, or withdraw one. Open claims stay under their own editions."""

from contextlib import suppress
from datetime import datetime

from claimclock.authoring.check import checked
from claimclock.basics.errors import ClaimclockError, Conflict, NotFound, quoted
from claimclock.basics.text import Text
from claimclock.rulebooks.library import Library
from claimclock.rulebooks.reading import source_at
from claimclock.rulebooks.schema import Rulebook
from claimclock.rulebooks.source import Source
from claimclock.store import access_log, publications
from claimclock.store.access_log import COMMAND_LINE, Access
from claimclock.store.claims import Store
from claimclock.store.database import Lock, lock


def in_use(library: Library, name: str) -> Rulebook | None:
    with suppress(ClaimclockError):
        return library.get(name)
    return None


def edition_in_use(library: Library, name: str) -> str:
    return book.edition if (book := in_use(library, name)) else ""


def publish(
    store: Store,
    source: Source,
    now: datetime,
    login: str | None,
    replaces: str | None = None,
    address: str = COMMAND_LINE,
) -> Rulebook:
    """`replaces` is the edition that the publisher compared it with, or "" for none. A repeat changes nothing."""
    book = checked(source, store.reference.law())
    with store.db.write() as connection:
        # Each registration then sees the old edition or the new, and two publishers take turns.
        lock(connection, Lock.REGISTRATION)
        if any(latest.source == source.text for latest in publications.history(connection, book.name, 1)):
            return book
        library = store.reference.library(publications.published(connection))
        if replaces not in (None, edition_in_use(library, book.name)):
            raise Conflict(
                Text(
                    "Пока вы сравнивали, действующая редакция сменилась. Сравните ещё раз.",
                    "The edition in use changed while you were comparing. Compare again.",
                )
            )
        publications.add(connection, book, source.text, now, login)
        subject = f"{book.name}: published {book.edition}"
        access_log.record(connection, Access(now, login, "rulebook_changed", address, subject=subject))
    return book


def withdraw(store: Store, name: str, now: datetime, login: str | None, address: str = COMMAND_LINE) -> None:
    """A file or a built-in rulebook of that name comes back into use."""
    with store.db.write() as connection:
        lock(connection, Lock.REGISTRATION)
        if name not in publications.published(connection):
            raise NotFound(Text("Правила {n} не опубликованы.", "No rulebook {n} is published.", n=quoted(name)))
        publications.add_withdrawal(connection, name, now, login)
        access_log.record(connection, Access(now, login, "rulebook_changed", address, subject=f"{name}: withdrawn"))


def source_in_use(store: Store, name: str) -> Source:
    """As its author wrote it, with comments and examples."""
    with store.db.read() as connection:
        latest = publications.history(connection, name, 1)
    if latest and latest[0].source:
        return Source(latest[0].source, name)
    return source_at(store.reference.library().paths[name])
