"""Whether a session still counts. That depends on how it was opened, and on what is required today."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import Connection

from claimclock.settings import Settings
from claimclock.store import second_factors, tokens
from claimclock.store.users import User


class Proof(StrEnum):
    """What opened a session. It is kept as the session's label, which release 0.1.0 left empty."""

    PASSWORD = ""
    CODE = "code"
    PROVIDER = "provider"


def user_of(connection: Connection, settings: Settings, secret: str, now: datetime) -> User | None:
    if not (user := tokens.user_for(connection, "session", secret, now)):
        return None
    if (proof := tokens.label_of(connection, secret)) == Proof.PROVIDER:
        return user if settings.oidc_issuer else None
    factor = second_factors.standing(connection, user.login)
    is_enough = proof == Proof.CODE if factor.enrolled else not factor.required
    return user if settings.passwords and is_enough else None
