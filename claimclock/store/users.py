"""The department's staff, and who stands in for whom."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StringConstraints, model_validator
from sqlalchemy import Connection, func, select

from claimclock.basics.errors import BadInput, Conflict, Invalid, NotFound, quoted
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.models import Day, Email, Flag, Line, Model, Money
from claimclock.basics.text import Language, Text
from claimclock.store.database import Lock, lock
from claimclock.store.tables import claims, users

Role = Literal["handler", "supervisor", "admin", "auditor"]
Login = Annotated[str, StringConstraints(pattern=r"^\w[\w.@-]{0,63}$"), Field(examples=["handler1"])]


class Profile(Model):
    """A user's details as an admin gives them."""

    login: Login
    role: Role
    email: Email
    name: Line | None = None
    language: Language | None = None
    authority_limit: Money | None = None
    active: Flag = True
    absent_from: Day | None = None
    absent_through: Day | None = None
    deputy: Login | None = None

    @model_validator(mode="after")
    def _absence_is_whole(self) -> Self:
        absence = {name: getattr(self, name) for name in ("absent_from", "absent_through", "deputy")}
        for name in (name for name, value in absence.items() if any(absence.values()) and not value):
            raise Invalid(
                Text("для отсутствия нужны обе даты и заместитель", "an absence needs both days and a deputy"), name
            )
        if self.absent_from and self.absent_through and self.absent_through < self.absent_from:
            raise Invalid(Text("раньше первого дня", "is before the first day"), "absent_through")
        if self.deputy == self.login:
            raise Invalid(Text("нельзя замещать самого себя", "must be someone else"), "deputy")
        return self


@dataclass(frozen=True, slots=True)
class User:
    login: str
    name: str
    email: str
    role: Role
    active: bool
    language: Language | None
    authority_limit: Decimal | None
    absent_from: date | None
    absent_through: date | None
    deputy: str | None

    @property
    def supervises(self) -> bool:
        return self.role in ("supervisor", "admin")

    @property
    def oversees(self) -> bool:
        """May read what a supervisor reads."""
        return self.role != "handler"

    @property
    def only_reads(self) -> bool:
        return self.role == "auditor"

    @property
    def works(self) -> bool:
        """May be given claims, tasks and reminders."""
        return self.active and not self.only_reads

    def is_absent(self, day: date) -> bool:
        return bool(self.absent_from and self.absent_through and self.absent_from <= day <= self.absent_through)


USER_COLUMNS = [users.c[each.name] for each in fields(User)]
_EVERYONE = select(*USER_COLUMNS).order_by(users.c.login)


class Staff:
    """Everyone, as of one day. `active` are those who work, so it has no auditor."""

    def __init__(self, connection: Connection, day: date) -> None:
        self.day = day
        self.everyone = {row.login: User(*row) for row in connection.execute(_EVERYONE)}
        self.active = [user for user in self.everyone.values() if user.works]

    def is_at_work(self, user: User) -> bool:
        return user.works and not user.is_absent(self.day)

    def acting_for(self, login: str | None) -> User | None:
        """The user, or while they are away their deputy, or the deputy's deputy. None if none of them is at work."""
        user = self.everyone.get(login or "")
        for _ in self.everyone:
            if not user or not user.is_absent(self.day):
                break
            user = self.everyone.get(user.deputy or "")
        return user if user and self.is_at_work(user) else None

    def to_alert_for(self, login: str | None) -> list[User]:
        """Who hears of this user's claims: whoever acts for them, or else the supervisors, or else anyone at work."""
        if acting := self.acting_for(login):
            return [acting]
        supervisors = self.supervisors()
        return [*filter(self.is_at_work, supervisors)] or [*filter(self.is_at_work, self.active)] or supervisors

    def covered_by(self, login: str) -> list[str]:
        """The user's own login, and those of the people they stand in for."""
        return [
            each for each in self.everyone if each == login or getattr(self.acting_for(each), "login", None) == login
        ]

    def answered_for_by(self, login: str) -> list[str]:
        """The user's own login, and those whose alerts now reach them: as a deputy, or for want of one."""
        user = self.everyone[login]
        return [each for each in self.everyone if each == login or user in self.to_alert_for(each)]

    def supervisors(self) -> list[User]:
        """Those at work, and the deputies of the rest. Admins stand in for none; failing them too, the absent."""
        named = [user for user in self.active if user.role == "supervisor"]
        for group in (named, self.admins()):
            if acting := distinct(self.acting_for(user.login) for user in group):
                return acting
        return named or self.admins()

    def admins(self) -> list[User]:
        return [user for user in self.active if user.role == "admin"]

    def require(self, login: str, field: str) -> None:
        if login in self.everyone and self.everyone[login].only_reads:
            cause = Text(
                "{login} — аудитор и только читает", "{login} is an auditor, who only reads", login=quoted(login)
            )
            raise BadInput.at(field, cause)
        if login not in self.everyone or not self.everyone[login].active:
            raise BadInput.at(
                field,
                Text("нет действующего пользователя {login}", "there is no active user {login}", login=quoted(login)),
            )

    def available_handlers(self) -> list[str]:
        return [user.login for user in self.active if user.role == "handler" and not user.is_absent(self.day)]


def distinct(people: Iterable[User | None]) -> list[User]:
    return list({user.login: user for user in people if user}.values())


def open_claims_by_handler(connection: Connection, logins: list[str]) -> dict[str, int]:
    query = select(claims.c.handler, func.count()).where(claims.c.handler.in_(logins), claims.c.urgency.is_not(None))
    return dict.fromkeys(logins, 0) | dict(connection.execute(query.group_by(claims.c.handler)).all())


def least_loaded(connection: Connection, staff: Staff, prefer: str | None = None) -> str | None:
    load = open_claims_by_handler(connection, staff.available_handlers())
    return min(load, key=lambda login: (load[login], login != prefer), default=None)


def get_user(connection: Connection, login: str) -> User:
    row = connection.execute(_EVERYONE.where(users.c.login == login)).first() if login.isprintable() else None
    if row is None:
        raise NotFound(Text("Пользователя {login} нет.", "There is no user {login}.", login=quoted(login)))
    return User(*row)


def names_of(connection: Connection, logins: list[str]) -> dict[str, str]:
    return dict(connection.execute(select(users.c.login, users.c.name).where(users.c.login.in_(logins))).all())


def add_user(connection: Connection, profile: Profile) -> User:
    require_visible(profile.as_json())
    lock(connection, Lock.STAFF)
    if profile.login.casefold() in map(str.casefold, connection.scalars(select(users.c.login))):
        raise Conflict(
            Text("Пользователь {login} уже есть.", "The user {login} already exists.", login=quoted(profile.login))
        )
    _require_no_auditor(connection, profile.deputy)
    connection.execute(users.insert(), _columns(connection, profile))
    return get_user(connection, profile.login)


def update_user(connection: Connection, login: str, changes: dict[str, Any]) -> User:
    """`changes` are fields of `Profile`; None clears one."""
    lock(connection, Lock.STAFF)
    user = get_user(connection, login)
    require_visible({name: value for name, value in changes.items() if value != getattr(user, name, None)})
    profile = Profile.read({name: getattr(user, name) for name in Profile.model_fields} | changes | {"login": login})
    if user.role == "admin" and user.active and not (profile.role == "admin" and profile.active):
        others = select(users.c.login).where(users.c.role == "admin", users.c.active, users.c.login != login)
        if connection.scalar(others) is None:
            raise Conflict(Text("Это последний администратор.", "This is the last admin."))
    if profile.deputy != user.deputy:
        _require_no_auditor(connection, profile.deputy)
    connection.execute(users.update().where(users.c.login == login).values(_columns(connection, profile)))
    return get_user(connection, login)


def _require_no_auditor(connection: Connection, deputy: str | None) -> None:
    if deputy and connection.scalar(select(users.c.role).where(users.c.login == deputy)) == "auditor":
        raise BadInput.at("deputy", Text("аудитор никого не замещает", "cannot be an auditor"))


def _columns(connection: Connection, profile: Profile) -> dict[str, Any]:
    if profile.deputy and connection.scalar(select(users.c.login).where(users.c.login == profile.deputy)) is None:
        raise BadInput.at("deputy", Text("такого пользователя нет", "there is no such user"))
    return dict(profile) | {"name": profile.name or profile.login}
