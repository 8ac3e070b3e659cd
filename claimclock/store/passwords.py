"""Passwords, hashed with Argon2."""

import threading
from datetime import datetime
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection, select

from claimclock.basics.errors import BadInput, Forbidden
from claimclock.basics.text import Text
from claimclock.settings import Settings
from claimclock.store import throttle, tokens
from claimclock.store.database import Database
from claimclock.store.tables import users
from claimclock.store.users import User, get_user

SHORTEST, LONGEST = 10, 200
TURNED_OFF = Text(
    "Пароли отключены (CLAIMCLOCK_PASSWORDS): вход только через учётную запись компании.",
    "Passwords are turned off (CLAIMCLOCK_PASSWORDS): people sign in with their company account.",
)
_hasher = PasswordHasher()
# Each hash takes 64 MiB.
_hashing = threading.Semaphore(2)


def require_on(settings: Settings) -> None:
    if not settings.passwords:
        raise Forbidden(TURNED_OFF)


def hash_password(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        cause = Text("от {a} до {b} знаков", "must be {a} to {b} characters long", a=SHORTEST, b=LONGEST)
        raise BadInput.at("password", cause)
    with _hashing:
        return _hasher.hash(password.encode(errors="replace"))


def set_password(connection: Connection, login: str, password_hash: str | None) -> None:
    """Also ends the user's sessions and lifts the throttle on the login. None leaves them with no password."""
    get_user(connection, login)
    connection.execute(users.update().where(users.c.login == login).values(password_hash=password_hash))
    tokens.end_sessions(connection, login)
    throttle.forgive(connection, "password", login)


def has_password(connection: Connection, login: str) -> bool:
    return connection.scalar(select(users.c.password_hash).where(users.c.login == login)) is not None


def sign_in(db: Database, login: str, password: str, address: str, now: datetime) -> User | None:
    """Checks the password, under the throttle. A failure goes to the access log."""
    counted = throttle.count(db, "password", login, address, now)
    with db.read() as connection:
        query = select(users.c.password_hash).where(users.c.login == login, users.c.active)
        stored = connection.scalar(query) if login.isprintable() else None
    # An unknown login takes as long as a wrong password.
    is_right = _matches(stored or _decoy(), password[: LONGEST + 1]) and stored
    with db.write() as connection:
        if not is_right:
            throttle.guesser(login, address, now).record(connection, "sign_in_failed", "password")
            return None
        throttle.forgive(connection, "password", login, counted)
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
