"""The limit on guessing passwords and codes, which also bounds what a stranger can add to the access log."""

from contextlib import suppress
from datetime import datetime, timedelta
from hashlib import sha256
from typing import Literal

from pydantic import TypeAdapter, ValidationError
from sqlalchemy import Connection, func, select

from claimclock.basics.errors import ClaimclockError
from claimclock.basics.text import Text
from claimclock.store.accounts import Author
from claimclock.store.database import Database, Lock, lock
from claimclock.store.tables import sign_in_attempts as attempts
from claimclock.store.users import Login

WINDOW = timedelta(minutes=15)
MOST_FOR_LOGIN, MOST_FOR_ADDRESS = 5, 30
# Counted apart, so that knowing the password buys no more guesses at the code.
Guess = Literal["password", "code"]
_LOGIN = TypeAdapter(Login)


class Throttled(ClaimclockError):
    pass


def guesser(login: str, address: str, now: datetime) -> Author:
    """What was typed is kept only if it is shaped like a login: it may be a password in the wrong field."""
    with suppress(ValidationError):
        return Author(now, _LOGIN.validate_python(login), address)
    return Author(now, None, address)


def count(db: Database, guess: Guess, login: str, address: str, now: datetime) -> int:
    """Call it before checking the guess, so that parallel guesses gain nothing. Returns what `forgive` needs."""
    by_login, by_address = _subject(guess, login), _subject("address", address)
    with db.write() as connection:
        _begin(connection, now)
        limits = ((by_address, MOST_FOR_ADDRESS), (by_login, MOST_FOR_LOGIN))
        spent = next((subject for subject, most in limits if _made(connection, subject) >= most), None)
        if not spent:
            _add(connection, by_login, now)
            return _add(connection, by_address, now)
        if not _made(connection, logged := _subject("logged", spent)):
            _add(connection, logged, now)
            guesser(login, address, now).record(connection, "sign_in_failed", f"throttled: {guess}")
    raise Throttled(
        Text("Слишком много попыток. Повторите через 15 минут.", "Too many attempts. Try again in 15 minutes.")
    )


def forgive(connection: Connection, guess: Guess, login: str, counted: int | None = None) -> None:
    """Lifts the throttle on the login. Of the address's attempts, only the one `counted` is forgotten."""
    subject = _subject(guess, login)
    of_login = attempts.c.subject.in_([subject, _subject("logged", subject)])
    connection.execute(attempts.delete().where(of_login | (attempts.c.id == counted)))


def note_provider_failure(db: Database, by: Author, why: str) -> None:
    """There is nothing to guess here, so nobody is locked out. Past the limit, one entry stands for the rest."""
    subject = _subject("provider", by.address)
    with db.write() as connection:
        _begin(connection, by.at)
        if (made := _made(connection, subject)) <= MOST_FOR_ADDRESS:
            _add(connection, subject, by.at)
            by.record(
                connection, "sign_in_failed", f"provider: {why}" if made < MOST_FOR_ADDRESS else "throttled: provider"
            )


def _begin(connection: Connection, now: datetime) -> None:
    lock(connection, Lock.SIGN_IN)
    connection.execute(attempts.delete().where(attempts.c.at < now - WINDOW))


def _made(connection: Connection, subject: str) -> int:
    return connection.execute(select(func.count()).where(attempts.c.subject == subject)).scalar_one()


def _add(connection: Connection, subject: str, now: datetime) -> int:
    return connection.execute(attempts.insert().returning(attempts.c.id), {"subject": subject, "at": now}).scalar_one()


def _subject(kind: str, value: str) -> str:
    return sha256(f"{kind}:{value.casefold()}".encode(errors="replace")).hexdigest()
