"""Secrets that stand for a user or for a claimant. Only their digests are stored."""

import secrets
from collections.abc import Sequence
from datetime import datetime
from hashlib import sha256
from typing import Literal

from sqlalchemy import ColumnElement, Connection, bindparam, func, select

from claimclock.store.tables import Record, claims, tokens, users
from claimclock.store.users import USER_COLUMNS, User

Kind = Literal["api", "session", "feed", "link", "second_step", "provider"]

_LIVE = (
    tokens.c.digest == bindparam("digest"),
    tokens.c.kind == bindparam("kind"),
    tokens.c.expires_at.is_(None) | (tokens.c.expires_at > bindparam("now")),
)
_USER = select(*USER_COLUMNS).join_from(tokens, users).where(*_LIVE, users.c.active)
_CLAIM = select(claims.c.id).join_from(tokens, claims).where(*_LIVE)


def digest(secret: str) -> str:
    # 256 random bits need no slow hash.
    return sha256(secret.encode(errors="replace")).hexdigest()


def _new_secret() -> str:
    return "cc" + secrets.token_urlsafe(32)


def issue(
    connection: Connection,
    kind: Kind,
    now: datetime,
    *,
    login: str | None = None,
    claim: int | None = None,
    label: str = "",
    expires_at: datetime | None = None,
    read_only: bool = False,
) -> str:
    """Returns the secret, which cannot be had again. A mailed link's `label` is the address that it is mailed to."""
    secret = _new_secret()
    owner = {"login": login, "claim": claim, "read_only": read_only}
    times = {"created_at": now, "expires_at": expires_at}
    connection.execute(tokens.insert(), {"digest": digest(secret), "kind": kind, "label": label} | owner | times)
    return secret


def user_for(connection: Connection, kind: Kind, secret: str, now: datetime) -> User | None:
    row = connection.execute(_USER, {"digest": digest(secret), "kind": kind, "now": now}).first()
    return User(*row) if row else None


def claim_for(connection: Connection, secret: str, now: datetime) -> str | None:
    return connection.scalar(_CLAIM, {"digest": digest(secret), "kind": "link", "now": now})


def label_of(connection: Connection, secret: str) -> str:
    label: str = connection.execute(select(tokens.c.label).where(tokens.c.digest == digest(secret))).scalar_one()
    return label


def id_of(connection: Connection, secret: str) -> int:
    return connection.execute(select(tokens.c.id).where(tokens.c.digest == digest(secret))).scalar_one()


def is_read_only(connection: Connection, secret: str) -> bool:
    return bool(connection.scalar(select(tokens.c.read_only).where(tokens.c.digest == digest(secret))))


def of_user(connection: Connection, login: str, kind: Kind) -> Sequence[Record]:
    columns = (tokens.c.id, tokens.c.label, tokens.c.created_at, tokens.c.expires_at, tokens.c.read_only)
    query = select(*columns).where(tokens.c.login == login, tokens.c.kind == kind)
    return connection.execute(query.order_by(tokens.c.id)).all()


def revoke(connection: Connection, *which: ColumnElement[bool]) -> int:
    return connection.execute(tokens.delete().where(*which)).rowcount


def revoke_secret(connection: Connection, secret: str) -> None:
    revoke(connection, tokens.c.digest == digest(secret))


def revoke_of_user(connection: Connection, login: str, kind: Kind) -> int:
    return revoke(connection, tokens.c.login == login, tokens.c.kind == kind)


def retire(connection: Connection, token: int) -> bool:
    """Revokes an API token but keeps its row. SQLite would give its id to the next, and a repeat would revoke that."""
    live = tokens.update().where(tokens.c.id == token, tokens.c.kind == "api")
    return bool(connection.execute(live.values(kind="revoked", label="", digest=digest(_new_secret()))).rowcount)


def end_sessions(connection: Connection, login: str) -> None:
    """Those that are half opened too."""
    revoke(connection, tokens.c.login == login, tokens.c.kind.in_(["session", "second_step", "provider"]))


def live_links(connection: Connection, claim: int, now: datetime) -> int:
    query = select(func.count()).where(tokens.c.claim == claim, tokens.c.expires_at > now)
    return connection.execute(query).scalar_one()


def revoke_links(connection: Connection, claim: int) -> int:
    return revoke(connection, tokens.c.claim == claim)


def replace_link(connection: Connection, claim: int | None, secret: str, address: str) -> str | None:
    """A new secret in place of this one, to be mailed to `address`. None if it is no link of the claim's."""
    fresh = _new_secret()
    link = tokens.update().where(tokens.c.digest == digest(secret), tokens.c.kind == "link", tokens.c.claim == claim)
    return fresh if connection.execute(link.values(digest=digest(fresh), label=address)).rowcount else None


def forget_expired(connection: Connection, now: datetime) -> None:
    revoke(connection, tokens.c.expires_at < now)
