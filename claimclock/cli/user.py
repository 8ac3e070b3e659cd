"""`claimclock user ...`: works whether or not the server runs."""

import secrets
import sys
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer

from claimclock.basics.errors import ClaimclockError, NotFound
from claimclock.basics.text import Text
from claimclock.cli.options import JsonFlag, print_json, say

if TYPE_CHECKING:
    from claimclock.settings import Settings
    from claimclock.store.accounts import Author
    from claimclock.store.users import User

app = typer.Typer(help="Manage users, their limits, tokens and ways of signing in.", no_args_is_help=True)
ROLE = "handler, supervisor, admin, or auditor, who reads and changes nothing."
Name = Annotated[str | None, typer.Option(help="As shown on pages.")]
Limit = Annotated[str | None, typer.Option(help="The largest indemnity they may grant alone; `none` for no limit.")]
Language = Annotated[str | None, typer.Option(help="ru or en, for pages and letters.")]
FromStdin = Annotated[bool, typer.Option("--password-stdin", help="Read the password; otherwise one is made up.")]
Expires = Annotated[
    str | None, typer.Option(metavar="WHEN", help="The token's last day, a date and time, or days such as 90d.")
]
ReadOnly = Annotated[bool, typer.Option("--read-only", help="The token can change nothing.")]


def _author() -> "Author":
    from claimclock.store.accounts import Author

    return Author(datetime.now(UTC))


def _described(user: "User") -> dict[str, Any]:
    limit = None if user.authority_limit is None else str(user.authority_limit)
    return {name: getattr(user, name) for name in ("login", "name", "email", "role", "active")} | {"limit": limit}


def _terms(expires_at: datetime | None, read_only: bool, settings: "Settings") -> dict[str, Any]:
    return {"expires_at": expires_at and _local(expires_at, settings), "read_only": read_only}


def _local(moment: datetime, settings: "Settings") -> str:
    return moment.astimezone(settings.zone).isoformat(timespec="seconds")


def _password(settings: "Settings", from_stdin: bool) -> tuple[str, dict[str, str]]:
    """Its hash, and what to print."""
    from claimclock.store.passwords import hash_password, require_on

    require_on(settings)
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


def _report_all(rows: list[dict[str, Any]], as_json: bool) -> None:
    from claimclock.cli.tables import print_table

    if as_json:
        print_json(rows)
    elif rows:
        print_table(None, [Text(name, name) for name in rows[0]], (list(each.values()) for each in rows))


@app.command()
def add(
    login: str,
    email: Annotated[str, typer.Option()],
    role: Annotated[str, typer.Option(help=ROLE)] = "handler",
    name: Name = None,
    limit: Limit = None,
    language: Language = None,
    from_stdin: FromStdin = False,
    expires: Expires = None,
    read_only: ReadOnly = False,
    as_json: JsonFlag = False,
) -> None:
    """Add a user. Prints an API token, and a password for the pages unless passwords are off."""
    from claimclock.settings import load_settings
    from claimclock.store import accounts, passwords, users
    from claimclock.store.claims import Store

    given = {"login": login, "role": role, "email": email, "name": name, "language": language}
    profile = users.Profile.read(given | {"authority_limit": None if limit == "none" else limit})
    settings, by = load_settings(), _author()
    expires_at = accounts.read_expiry("--expires", expires, by.at, settings.zone)
    password_hash, shown = _password(settings, from_stdin) if settings.passwords or from_stdin else (None, {})
    with Store(settings).db.write() as connection:
        user = accounts.add(connection, by, profile)
        passwords.set_password(connection, login, password_hash)
        token = accounts.issue_token(connection, by, user, "first", expires_at, read_only)
    terms = _terms(expires_at, read_only or user.only_reads, settings)
    _report(_described(user) | shown | {"token": token} | terms, as_json)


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
    from claimclock.store import accounts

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
        user = accounts.change(
            connection, _author(), login, changes | ({"authority_limit": None} if limit == "none" else {})
        )
    _report(_described(user), as_json)


@app.command()
def password(login: str, from_stdin: FromStdin = False, as_json: JsonFlag = False) -> None:
    """Give a user a new password, and end their sessions."""
    from claimclock.cli.stores import existing_store
    from claimclock.store.passwords import set_password

    store = existing_store()
    password_hash, shown = _password(store.settings, from_stdin)
    with store.db.write() as connection:
        set_password(connection, login, password_hash)
        _author().changed(connection, login, "password set")
    _report({"login": login} | shown, as_json)


@app.command()
def token(
    login: str,
    label: Annotated[str, typer.Option(help="What it is for.")] = "",
    replace: Annotated[bool, typer.Option("--replace", help="Revoke the user's other tokens.")] = False,
    expires: Expires = None,
    read_only: ReadOnly = False,
    as_json: JsonFlag = False,
) -> None:
    """Issue another API token."""
    from claimclock.cli.stores import existing_store
    from claimclock.store import accounts, tokens, users

    store, by = existing_store(), _author()
    expires_at = accounts.read_expiry("--expires", expires, by.at, store.settings.zone)
    with store.db.write() as connection:
        user = users.get_user(connection, login)
        if replace:
            accounts.revoke_tokens(connection, by, login)
        secret = accounts.issue_token(connection, by, user, label, expires_at, read_only)
        issued = {"login": login, "id": tokens.id_of(connection, secret), "token": secret}
    _report(issued | _terms(expires_at, read_only or user.only_reads, store.settings), as_json)


@app.command("tokens")
def list_tokens(login: str, as_json: JsonFlag = False) -> None:
    """List a user's API tokens."""
    from claimclock.cli.stores import existing_store
    from claimclock.store import tokens, users

    store = existing_store()
    with store.db.read() as connection:
        issued = tokens.of_user(connection, users.get_user(connection, login).login, "api")
    rows = [
        {"id": each.id, "label": each.label, "created_at": _local(each.created_at, store.settings)}
        | _terms(each.expires_at, each.read_only, store.settings)
        for each in issued
    ]
    _report_all(rows, as_json)


@app.command()
def revoke(
    login: str,
    token_id: Annotated[int | None, typer.Argument(metavar="[ID]", help="From `user tokens`.")] = None,
    every: Annotated[bool, typer.Option("--all", help="All of the user's tokens.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Revoke an API token."""
    from claimclock.cli.stores import existing_store
    from claimclock.store import accounts, users

    if every == (token_id is not None):
        raise ClaimclockError("give either a token's ID or --all")
    with existing_store().db.write() as connection:
        revoked = accounts.revoke_tokens(connection, _author(), users.get_user(connection, login).login, token_id)
    if not revoked and not every:
        raise NotFound(f"{login} has no token {token_id}")
    _report({"login": login, "revoked": revoked}, as_json)


@app.command("second-factor")
def second_factor(
    login: Annotated[str | None, typer.Argument(metavar="[LOGIN]")] = None,
    everyone: Annotated[bool, typer.Option("--everyone", help="Instead of a login.")] = False,
    required: Annotated[bool | None, typer.Option("--require/--optional", help="Acts on open sessions too.")] = None,
    reset: Annotated[bool, typer.Option("--reset", help="Remove a lost one, and end the user's sessions.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Require a second factor with a password, reset a lost one, or show how it stands."""
    from claimclock.cli.stores import existing_store
    from claimclock.store import second_factors, users

    if everyone == bool(login):
        raise ClaimclockError("give either a LOGIN or --everyone")
    if everyone and reset:
        raise ClaimclockError("--reset needs a LOGIN")
    with existing_store().db.write() as connection:
        if login:
            users.get_user(connection, login)
        if required is not None:
            second_factors.require(connection, _author(), login, required)
        if login and reset:
            second_factors.reset(connection, _author(), login)
        facts: dict[str, Any] = {"required_of_everyone": second_factors.is_required_of_everyone(connection)}
        if login:
            facts = {"login": login} | second_factors.standing(connection, login)._asdict()
    _report(facts, as_json)


@app.command()
def link(
    login: str,
    subject: Annotated[str, typer.Option(help="Their `sub` at the provider, which a refused sign-in shows.")],
    as_json: JsonFlag = False,
) -> None:
    """Let a company account sign in as this user. Its first sign-in removes their password."""
    from claimclock.cli.stores import existing_store
    from claimclock.store import identities

    store = existing_store()
    issuer = identities.issuer_of(store.settings)
    with store.db.write() as connection:
        identities.link(connection, _author(), login, issuer, subject)
    _report({"login": login, "issuer": issuer, "subject": subject}, as_json)


@app.command()
def unlink(login: str, as_json: JsonFlag = False) -> None:
    """Part a user from their company account, and end their sessions."""
    from claimclock.cli.stores import existing_store
    from claimclock.store import identities, users

    with existing_store().db.write() as connection:
        identities.unlink(connection, _author(), users.get_user(connection, login).login)
    _report({"login": login, "subject": None}, as_json)


@app.command("list")
def list_users(as_json: JsonFlag = False) -> None:
    """List the users."""
    from claimclock.cli.stores import existing_store
    from claimclock.store import identities, second_factors
    from claimclock.store.users import Staff

    with existing_store().db.read() as connection:
        people = [
            _described(user)
            | {"second_factor": second_factors.standing(connection, login).enrolled}
            | {"linked": bool(identities.of_user(connection, login))}
            for login, user in Staff(connection, datetime.now(UTC).date()).everyone.items()
        ]
    _report_all(people, as_json)
