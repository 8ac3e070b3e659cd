"""Passwords, hashed with Argon2, and the throttle on guessing them."""

import threading
from datetime import datetime, timedelta
from functools import cache
from hashlib import sha256

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection, func, select

from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.text import Text
from claimclock.store import tokens
from claimclock.store.database import Database, Lock, lock
from claimclock.store.tables import sign_in_attempts, users
from claimclock.store.tables import tokens as token_table
from claimclock.store.users import User, get_user

SHORTEST, LONGEST = 10, 200
WINDOW = timedelta(minutes=15)
MOST_FOR_LOGIN, MOST_FOR_ADDRESS = 5, 30
_hasher = PasswordHasher()
# Each hash takes 64 MiB.
_hashing = threading.Semaphore(2)


class Throttled(ClaimclockError):
    pass


def hash_password(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        cause = Text("от {a} до {b} знаков", "must be {a} to {b} characters long", a=SHORTEST, b=LONGEST)
        raise BadInput.at("password", cause)
    with _hashing:
        return _hasher.hash(password.encode(errors="replace"))


def set_password(connection: Connection, login: str, password_hash: str) -> None:
    """Also ends the user's sessions and lifts the throttle on the login."""
    get_user(connection, login)
    connection.execute(users.update().where(users.c.login == login).values(password_hash=password_hash))
    tokens.revoke(connection, token_table.c.login == login, token_table.c.kind == "session")
    connection.execute(sign_in_attempts.delete().where(sign_in_attempts.c.subject == _subject("login", login)))


def sign_in(db: Database, login: str, password: str, address: str, now: datetime) -> User | None:
    """The attempt is counted before it is checked, so parallel guesses gain nothing."""
    by_login, by_address, attempts = _subject("login", login), _subject("address", address), sign_in_attempts
    with db.write() as connection:
        lock(connection, Lock.SIGN_IN)
        connection.execute(attempts.delete().where(attempts.c.at < now - WINDOW))
        for subject, most in ((by_login, MOST_FOR_LOGIN), (by_address, MOST_FOR_ADDRESS)):
            if connection.execute(select(func.count()).where(attempts.c.subject == subject)).scalar_one() >= most:
                raise Throttled(
                    Text(
                        "Слишком много попыток. Повторите через 15 минут.",
                        "Too many attempts. Try again in 15 minutes.",
                    )
                )
        connection.execute(attempts.insert(), {"subject": by_login, "at": now})
        counted = connection.scalar(attempts.insert().returning(attempts.c.id), {"subject": by_address, "at": now})
        query = select(users.c.password_hash).where(users.c.login == login, users.c.active)
        stored = connection.scalar(query) if login.isprintable() else None
    # An unknown login takes as long as a wrong password.
    if not _matches(stored or _decoy(), password[: LONGEST + 1]) or not stored:
        return None
    with db.write() as connection:
        connection.execute(attempts.delete().where((attempts.c.subject == by_login) | (attempts.c.id == counted)))
        return get_user(connection, login)


def _matches(password_hash: str, password: str) -> bool:
    try:
        with _hashing:
            return _hasher.verify(password_hash, password.encode(errors="replace"))
    except VerificationError:
        return False


@cache
def _decoy() -> str:
    return _hasher.hash("no such user")


def _subject(kind: str, value: str) -> str:
    return sha256(f"{kind}:{value.casefold()}".encode(errors="replace")).hexdigest()
