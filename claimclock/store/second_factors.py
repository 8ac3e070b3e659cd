"""The second factor of a local account: codes from an app (TOTP), and recovery codes for when it is lost."""

import hmac
import re
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

import pyotp
from sqlalchemy import Connection, bindparam, exists, func, select

from claimclock.basics.errors import Conflict
from claimclock.basics.text import Text
from claimclock.store import throttle, tokens
from claimclock.store.accounts import Author
from claimclock.store.database import Lock, get_mark, lock, set_mark
from claimclock.store.sign_in_tables import recovery_codes, second_factor_demands, second_factors
from claimclock.store.tables import marks

RECOVERY_CODES = 10
_STEP_SECONDS = 30
_MARK, _REQUIRED = "second_factor", "required"
_STANDING = select(
    exists().where(second_factors.c.login == bindparam("login")),
    exists().where(second_factor_demands.c.login == bindparam("login")),
    exists().where(marks.c.name == _MARK, marks.c.value == _REQUIRED),
)


class Standing(NamedTuple):
    enrolled: bool
    required_of_user: bool
    required_of_everyone: bool

    @property
    def required(self) -> bool:
        return self.required_of_user or self.required_of_everyone


def standing(connection: Connection, login: str) -> Standing:
    return Standing(*map(bool, connection.execute(_STANDING, {"login": login}).one()))


def is_required_of_everyone(connection: Connection) -> bool:
    return get_mark(connection, _MARK) == _REQUIRED


def require(connection: Connection, by: Author, login: str | None, required: bool) -> None:
    """Of one user, or with None of everyone."""
    lock(connection, Lock.STAFF)
    if required == (standing(connection, login).required_of_user if login else is_required_of_everyone(connection)):
        return
    if not login:
        set_mark(connection, _MARK, _REQUIRED if required else "optional")
    elif required:
        connection.execute(second_factor_demands.insert(), {"login": login})
    else:
        connection.execute(second_factor_demands.delete().where(second_factor_demands.c.login == login))
    by.changed(connection, login or "(everyone)", f"second factor {'required' if required else 'optional'}")


def new_secret() -> str:
    return pyotp.random_base32()


def address_for_app(secret: str, login: str) -> str:
    return pyotp.TOTP(secret).provisioning_uri(name=login, issuer_name="Claimclock")


def enrol(connection: Connection, by: Author, login: str, secret: str, code: str) -> list[str] | None:
    """Returns the recovery codes and ends the user's sessions. None if the code is not the secret's."""
    if (step := _step_of(secret, code, by.at)) is None:
        return None
    lock(connection, Lock.STAFF)
    replaced = _remove(connection, login)
    connection.execute(second_factors.insert(), {"login": login, "secret": secret, "last_step": step})
    tokens.end_sessions(connection, login)
    by.changed(connection, login, "second factor replaced" if replaced else "second factor turned on")
    return _new_recovery_codes(connection, login)


def spend_code(connection: Connection, login: str, code: str, now: datetime) -> bool:
    """One statement both tests and spends it, so of two requests with one code only one succeeds."""
    own = second_factors.c.login == login
    secret = connection.scalar(select(second_factors.c.secret).where(own))
    if not secret or (step := _step_of(secret, code, now)) is None:
        return False
    unspent = second_factors.update().where(own, second_factors.c.last_step < step)
    return bool(connection.execute(unspent.values(last_step=step)).rowcount)


def spend_recovery_code(connection: Connection, login: str, code: str) -> bool:
    which = (recovery_codes.c.login == login, recovery_codes.c.digest == _digest(code))
    return bool(connection.execute(recovery_codes.delete().where(*which)).rowcount)


def recovery_codes_left(connection: Connection, login: str) -> int:
    return connection.execute(select(func.count()).where(recovery_codes.c.login == login)).scalar_one()


def renew_recovery_codes(connection: Connection, by: Author, login: str) -> list[str]:
    lock(connection, Lock.STAFF)
    if not standing(connection, login).enrolled:
        raise Conflict(Text("Второй фактор не включён.", "The second factor is not on."))
    by.changed(connection, login, "second factor's recovery codes renewed")
    return _new_recovery_codes(connection, login)


def turn_off(connection: Connection, by: Author, login: str) -> None:
    lock(connection, Lock.STAFF)
    if standing(connection, login).required:
        raise Conflict(
            Text("Второй фактор обязателен: так решил администратор.", "An admin requires the second factor.")
        )
    if _remove(connection, login):
        by.changed(connection, login, "second factor turned off")


def reset(connection: Connection, by: Author, login: str) -> None:
    """For a lost phone, which may hold a session too."""
    lock(connection, Lock.STAFF)
    if _remove(connection, login):
        tokens.end_sessions(connection, login)
        by.changed(connection, login, "second factor reset")
    throttle.forgive(connection, "code", login)


def _remove(connection: Connection, login: str) -> bool:
    connection.execute(recovery_codes.delete().where(recovery_codes.c.login == login))
    return bool(connection.execute(second_factors.delete().where(second_factors.c.login == login)).rowcount)


def _step_of(secret: str, code: str, now: datetime) -> int | None:
    """A phone's clock may be one period off either way."""
    typed, current = _bare(code).encode(errors="replace"), int(now.timestamp()) // _STEP_SECONDS
    steps, app = (current + 1, current, current - 1), pyotp.TOTP(secret)
    return next((step for step in steps if hmac.compare_digest(app.generate_otp(step).encode(), typed)), None)


def _new_recovery_codes(connection: Connection, login: str) -> list[str]:
    codes = ["-".join(re.findall(".{6}", new_secret()[:24].lower())) for _ in range(RECOVERY_CODES)]
    connection.execute(recovery_codes.delete().where(recovery_codes.c.login == login))
    connection.execute(recovery_codes.insert(), [{"login": login, "digest": _digest(code)} for code in codes])
    return codes


def _bare(code: str) -> str:
    return re.sub(r"[\s-]", "", code[:100]).lower()


def _digest(code: str) -> str:
    # 120 random bits need no slow hash.
    return sha256(_bare(code).encode(errors="replace")).hexdigest()
