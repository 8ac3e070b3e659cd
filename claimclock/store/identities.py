"""Users who sign in through the company's provider. Only its issuer and subject say which user someone is."""

from contextlib import suppress
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from claimclock.basics.errors import BadInput, Conflict, NotFound, quoted
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.text import Text
from claimclock.settings import Settings
from claimclock.store import accounts, passwords, second_factors, tokens, users
from claimclock.store.accounts import Author
from claimclock.store.database import Lock, lock
from claimclock.store.sign_in_tables import identities
from claimclock.store.tables import Record
from claimclock.store.users import Profile, Role, User

LONGEST_SUBJECT = 255
# The author, in the access log, of what follows from the provider's word.
PROVIDER = "(provider)"


class Person(NamedTuple):
    """What the provider says of someone. `role` is None if none of their groups gives one."""

    subject: str
    role: Role | None
    login: str
    name: str | None
    email: str | None
    email_is_doubted: bool


class TurnedAway(NamedTuple):
    """Returned and not raised, since what the refusal takes away must be committed."""

    login: str | None
    why: str
    text: Text


_NO_GROUP = Text(
    "Вы не входите ни в одну из групп, которым открыт Claimclock. Обратитесь к администратору.",
    "You are in none of the groups that may use Claimclock. Ask an admin.",
)
_DEACTIVATED = Text(
    "Ваша учётная запись в Claimclock отключена. Обратитесь к администратору.",
    "Your account in Claimclock is deactivated. Ask an admin.",
)
_LAST_ADMIN = Text(
    "Вы последний администратор, но больше не входите в группу администраторов. "
    "Вернитесь в неё, или пусть сначала войдёт другой её участник.",
    "You are the last admin, but are no longer in an admins' group. "
    "Rejoin it, or have another of its members sign in first.",
)


def issuer_of(settings: Settings) -> str:
    if not settings.oidc_issuer:
        raise NotFound(
            Text(
                "Вход через учётную запись компании не настроен (CLAIMCLOCK_OIDC_ISSUER).",
                "No company provider is set (CLAIMCLOCK_OIDC_ISSUER).",
            )
        )
    return settings.oidc_issuer.rstrip("/")


def is_subject(value: object) -> bool:
    return isinstance(value, str) and 0 < len(value) <= LONGEST_SUBJECT and value.isprintable()


def of_user(connection: Connection, login: str) -> Record | None:
    return connection.execute(select(identities).where(identities.c.login == login)).first()


def link(connection: Connection, by: Author, login: str, issuer: str, subject: str) -> None:
    """In place of the user's earlier link, if there is one."""
    if not is_subject(subject):
        cause = Text("от 1 до {n} печатных знаков", "must be 1 to {n} printable characters", n=LONGEST_SUBJECT)
        raise BadInput.at("subject", cause)
    lock(connection, Lock.STAFF)
    users.get_user(connection, login)
    if known := _find(connection, issuer, subject):
        if known.login == login:
            return
        raise Conflict(_linked_to(known.login))
    unlink(connection, by, login)
    connection.execute(identities.insert(), {"login": login, "issuer": issuer, "subject": subject, "used": False})
    by.changed(connection, login, f"linked to the provider's subject {subject}")


def unlink(connection: Connection, by: Author, login: str) -> None:
    if connection.execute(identities.delete().where(identities.c.login == login)).rowcount:
        tokens.end_sessions(connection, login)
        by.changed(connection, login, "unlinked from the provider")


def link_own(connection: Connection, by: Author, user: User, issuer: str, person: Person) -> User | TurnedAway:
    """For someone who has just proved that both accounts are theirs. A refusal leaves theirs as it was."""
    lock(connection, Lock.STAFF)
    if not person.role:
        return TurnedAway(user.login, "no group", _NO_GROUP)
    if (known := _find(connection, issuer, person.subject)) and known.login != user.login:
        return TurnedAway(user.login, "linked to another user", _linked_to(known.login))
    if person.role != "admin" and _is_last_admin(connection, user, by):
        return TurnedAway(user.login, "the last admin is in no admins' group", _LAST_ADMIN)
    link(connection, by, user.login, issuer, person.subject)
    return admit(connection, by, issuer, person)


def admit(connection: Connection, by: Author, issuer: str, person: Person) -> User | TurnedAway:
    """Creates the user, or brings them up to date."""
    lock(connection, Lock.STAFF)
    if not (known := _find(connection, issuer, person.subject)):
        return _create(connection, by, issuer, person)
    user = users.get_user(connection, known.login)
    if not user.active:
        return TurnedAway(user.login, "deactivated", _DEACTIVATED)
    if person.role != "admin" and _is_last_admin(connection, user, by):
        _shut_out(connection, by, user.login, "the last admin is in no admins' group")
        return TurnedAway(user.login, "the last admin is in no admins' group", _LAST_ADMIN)
    if not person.role:
        _shut_out(connection, by, user.login, "in no group")
        return TurnedAway(user.login, "no group", _NO_GROUP)
    if not known.used:
        # A password would let them in after the company has removed them.
        _drop_password(connection, by, user.login)
        connection.execute(identities.update().where(identities.c.login == user.login).values(used=True))
    told = {"name": person.name, "email": None if person.email_is_doubted else person.email}
    return accounts.change(connection, by, user.login, _usable(told) | {"role": person.role})


def _create(connection: Connection, by: Author, issuer: str, person: Person) -> User | TurnedAway:
    who = f"subject {person.subject}"
    if not person.role:
        return TurnedAway(None, f"no group, {who}", _NO_GROUP)
    given = {"login": person.login, "role": person.role, "email": person.email} | _usable({"name": person.name})
    try:
        user = accounts.add(connection, by, Profile.read(given))
    except BadInput as error:
        text = Text(
            "Провайдер передал данные, с которыми нельзя создать пользователя ({why}). Обратитесь к администратору.",
            "No user can be made from what the provider sent ({why}). Ask an admin.",
            why=error.text,
        )
        return TurnedAway(None, f"unusable {error.problems[0].field}, {who}", text)
    except Conflict:
        text = Text(
            "Логин {login} уже занят. Если он ваш, войдите с паролем и привяжите учётную запись компании на своей "
            "странице или передайте администратору свой идентификатор: {subject}",
            "The login {login} is taken. If it is yours, sign in with its password and link your company account on "
            "your own page, or give an admin your subject: {subject}",
            login=quoted(person.login),
            subject=person.subject,
        )
        return TurnedAway(None, f"login {person.login} is taken, {who}", text)
    link(connection, by, user.login, issuer, person.subject)
    return admit(connection, by, issuer, person)


def _usable(told: dict[str, str | None]) -> dict[str, Any]:
    """A name or an address that a form would refuse is no reason to keep someone out."""
    usable: dict[str, Any] = {}
    for field, value in told.items():
        with suppress(BadInput):
            profile = Profile.read({"login": "anyone", "role": "handler", "email": "anyone@localhost", field: value})
            require_visible(profile.as_json())
            usable |= {field: value} if value else {}
    return usable


def _find(connection: Connection, issuer: str, subject: str) -> Record | None:
    query = select(identities).where(identities.c.issuer == issuer, identities.c.subject == subject)
    return connection.execute(query).first()


def _linked_to(login: str) -> Text:
    return Text(
        "Эта учётная запись компании уже привязана к пользователю {login}.",
        "That company account is already linked to the user {login}.",
        login=quoted(login),
    )


def _is_last_admin(connection: Connection, user: User, by: Author) -> bool:
    return [each.login for each in users.Staff(connection, by.at.date()).admins()] == [user.login]


def _shut_out(connection: Connection, by: Author, login: str, why: str) -> None:
    accounts.revoke_tokens(connection, by, login)
    if tokens.revoke_of_user(connection, login, "session") + tokens.revoke_of_user(connection, login, "feed"):
        by.changed(connection, login, f"sessions and calendar feed revoked: {why}")
    _drop_password(connection, by, login)


def _drop_password(connection: Connection, by: Author, login: str) -> None:
    if passwords.has_password(connection, login):
        passwords.set_password(connection, login, None)
        second_factors.reset(connection, by, login)
        by.changed(connection, login, "password removed")
