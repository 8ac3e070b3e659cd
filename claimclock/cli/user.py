"""`claimclock user ...`: works whether or not the server runs."""

import secrets
import sys
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer

from claimclock.basics.text import Text
from claimclock.cli.options import JsonFlag, print_json, say

if TYPE_CHECKING:
    from claimclock.store.users import User

app = typer.Typer(help="Manage users, their limits, passwords and tokens.", no_args_is_help=True)
ROLE = "handler, supervisor or admin."
Name = Annotated[str | None, typer.Option(help="As shown on pages.")]
Limit = Annotated[str | None, typer.Option(help="The largest indemnity they may grant alone; `none` for no limit.")]
Language = Annotated[str | None, typer.Option(help="ru or en, for pages and letters.")]
FromStdin = Annotated[bool, typer.Option("--password-stdin", help="Read the password; otherwise one is made up.")]


def _described(user: "User") -> dict[str, Any]:
    limit = None if user.authority_limit is None else str(user.authority_limit)
    return {name: getattr(user, name) for name in ("login", "name", "email", "role", "active")} | {"limit": limit}


def _password(from_stdin: bool) -> tuple[str, dict[str, str]]:
    """Its hash, and what to print."""
    from claimclock.store.passwords import hash_password

    password = sys.stdin.readline().rstrip("\r\n") if from_stdin else secrets.token_urlsafe(12)
    return hash_password(password), {} if from_stdin else {"password": password}


def _report(facts: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print_json(facts)
        return
    for name, value in facts.items():
        say(f"{name}: {'none' if value is None else value}")
    if facts.keys() & {"token", "password"}:
        say("Secrets are stored hashed, and cannot be shown again.")


@app.command()
def add(
    login: str,
    email: Annotated[str, typer.Option()],
    role: Annotated[str, typer.Option(help=ROLE)] = "handler",
    name: Name = None,
    limit: Limit = None,
    language: Language = None,
    from_stdin: FromStdin = False,
    as_json: JsonFlag = False,
) -> None:
    """Add a user. Prints an API token, and a password for the pages."""
    from claimclock.settings import load_settings
    from claimclock.store import passwords, tokens, users
    from claimclock.store.claims import Store

    given = {"login": login, "role": role, "email": email, "name": name, "language": language}
    profile = users.Profile.read(given | {"authority_limit": None if limit == "none" else limit})
    password_hash, shown = _password(from_stdin)
    with Store(load_settings()).db.write() as connection:
        user = users.add_user(connection, profile)
        passwords.set_password(connection, login, password_hash)
        token = tokens.issue(connection, "api", datetime.now(UTC), login=login, label="first")
    _report(_described(user) | shown | {"token": token}, as_json)


@app.command("set")
def change(
    login: str,
    email: Annotated[str | None, typer.Option()] = None,
    role: Annotated[str | None, typer.Option(help=ROLE)] = None,
    name: Name = None,
    limit: Limit = None,
    language: Language = None,
    active: Annotated[bool | None, typer.Option("--active/--inactive", help="An inactive user cannot sign in.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Change a user."""
    from claimclock.cli.stores import existing_store
    from claimclock.store.users import update_user

    given = {
        "email": email,
        "role": role,
        "name": name,
        "authority_limit": limit,
        "language": language,
        "active": active,
    }
    changes: dict[str, Any] = {field: value for field, value in given.items() if value is not None}
    with existing_store().db.write() as connection:
        user = update_user(connection, login, changes | ({"authority_limit": None} if limit == "none" else {}))
    _report(_described(user), as_json)


@app.command()
def password(login: str, from_stdin: FromStdin = False, as_json: JsonFlag = False) -> None:
    """Give a user a new password, and end their sessions."""
    from claimclock.cli.stores import existing_store
    from claimclock.store.passwords import set_password

    password_hash, shown = _password(from_stdin)
    with existing_store().db.write() as connection:
        set_password(connection, login, password_hash)
    _report({"login": login} | shown, as_json)


@app.command()
def token(
    login: str,
    label: Annotated[str, typer.Option(help="What it is for.")] = "",
    replace: Annotated[bool, typer.Option("--replace", help="Revoke the user's other tokens.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Issue another API token."""
    from claimclock.cli.stores import existing_store
    from claimclock.store import tables, tokens, users

    with existing_store().db.write() as connection:
        users.get_user(connection, login)
        if replace:
            tokens.revoke(connection, tables.tokens.c.login == login, tables.tokens.c.kind == "api")
        secret = tokens.issue(connection, "api", datetime.now(UTC), login=login, label=label)
    _report({"login": login, "token": secret}, as_json)


@app.command("list")
def list_users(as_json: JsonFlag = False) -> None:
    """List the users."""
    from claimclock.cli.stores import existing_store
    from claimclock.cli.tables import print_table
    from claimclock.store.users import Staff

    with existing_store().db.read() as connection:
        people = [_described(user) for user in Staff(connection, datetime.now(UTC).date()).everyone.values()]
    if as_json:
        print_json(people)
    elif people:
        print_table(None, [Text(name, name) for name in people[0]], (list(each.values()) for each in people))
