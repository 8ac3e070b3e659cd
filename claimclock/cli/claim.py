"""`claimclock claim ...`: register, take a step, show, list and export, on the running server's data."""

from collections.abc import Awaitable, Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from claimclock.basics.errors import BadInput, ClaimclockError, Stale
from claimclock.basics.text import Text, joined
from claimclock.cli.options import (
    REFUSED,
    EncodingOption,
    JsonFlag,
    Lang,
    LangOption,
    OrderOption,
    complain,
    date_order,
    language,
    print_json,
    say,
)

if TYPE_CHECKING:
    from claimclock.activities.messages import Caller
    from claimclock.desk import Desk
    from claimclock.store.claims import Store

app = typer.Typer(help="Register claims, take steps, and look claims up.", no_args_is_help=True)
ClaimName = Annotated[str, typer.Argument(metavar="CLAIM", help="The claim's number or id.")]
UserOption = Annotated[
    str | None, typer.Option(envvar="CLAIMCLOCK_USER", help="Act as this user, within their authority.")
]
ReaderOption = Annotated[
    str | None, typer.Option(envvar="CLAIMCLOCK_USER", metavar="LOGIN", help="Whom the access log names.")
]
KeyOption = Annotated[str | None, typer.Option(help="An idempotency key: a repeat with it takes effect once.")]
SHELL_USER = "(command line)"


@app.command()
def register(
    file: Annotated[Path, typer.Argument(help="A case file.", readable=False)],
    user: UserOption = None,
    key: KeyOption = None,
    encoding: EncodingOption = None,
    order: OrderOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Register a case file's claim, with its steps."""
    from claimclock.cli.stores import existing_store
    from claimclock.states.case import read_case

    try:
        case = read_case(file, encoding, date_order(order))
    except BadInput as error:
        raise ClaimclockError(joined([file, error.text], ": ")) from None
    _submit(existing_store(), user, as_json, lambda desk, caller: desk.register(case, caller, key))


@app.command()
def step(
    claim: ClaimName,
    name: Annotated[str, typer.Argument(metavar="STEP", help="Such as receive_documents.")],
    fields: Annotated[
        list[str] | None, typer.Argument(metavar="[FIELD=VALUE]...", help="A list is written [a, b].")
    ] = None,
    at: Annotated[str | None, typer.Option(help="When it happened (default: now).")] = None,
    if_match: Annotated[
        list[str] | None,
        typer.Option(
            metavar="VERSION", help="Take it only while the claim has this version, which `claim show` gives."
        ),
    ] = None,
    user: UserOption = None,
    key: KeyOption = None,
    order: OrderOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Take a step: claimclock claim step У-118/25 record_payment amount=5000 --at 2025-06-02"""
    from claimclock.cli.stores import existing_store
    from claimclock.states.steps import read_step
    from claimclock.store.claims import NO_VERSION, find_id

    taken = read_step({"step": name, "at": at} | dict(map(_field, fields or ())), date_order(order))
    store = existing_store()
    with store.db.read() as connection:
        claim_id, version = find_id(connection, claim), None
        if if_match and "*" not in if_match:
            current = store.load(connection, claim_id).version
            version = current if {current, f'"{current}"'} & set(if_match) else NO_VERSION

    async def take(desk: "Desk", caller: "Caller") -> str:
        await desk.take(claim_id, taken, caller, key, version)
        return claim_id

    _submit(store, user, as_json, take)


def _field(written: str) -> tuple[str, Any]:
    from claimclock.basics.files import parse

    name, equals, value = written.partition("=")
    if not equals:
        raise BadInput.at(written, Text("пишите поле как ИМЯ=ЗНАЧЕНИЕ", "write a field as NAME=VALUE"))
    structured = name in ("documents", "items", "replacement", "policy", "claim") and value.startswith(("[", "{"))
    return name, parse(value) if structured else value


def _submit(
    store: "Store", login: str | None, as_json: bool, send: Callable[["Desk", "Caller"], Awaitable[str]]
) -> None:
    from claimclock.activities.messages import Caller
    from claimclock.cli.stores import at_the_desk
    from claimclock.desk import caller_for
    from claimclock.states.refusals import Refused
    from claimclock.store.users import Staff

    caller = Caller(login=SHELL_USER, supervises=True)
    if login:
        with store.db.read() as connection:
            staff = Staff(connection, datetime.now(store.settings.zone).date())
        staff.require(login, "--user")
        caller = caller_for(staff.everyone[login])
    try:
        claim_id = at_the_desk(store, lambda desk: send(desk, caller))
    except Refused as refused:
        if not as_json:
            raise
        print_json({"refused": refused.as_json(language())})
        raise typer.Exit(REFUSED) from None
    except Stale as stale:
        if as_json:
            print_json({"error": stale.text.to(language())})
        else:
            complain(stale)
        raise typer.Exit(REFUSED) from None
    _show(store, claim_id, as_json, in_full=False)


@app.command()
def show(claim: ClaimName, user: ReaderOption = None, as_json: JsonFlag = False, lang: LangOption = Lang.en) -> None:
    """Show a claim's deadlines, money, journal and letters, and why steps are not allowed."""
    from claimclock.cli.stores import existing_store, login_of, note_access
    from claimclock.store.claims import find_id

    store = existing_store()
    with store.db.read() as connection:
        claim_id = find_id(connection, claim)
    note_access(store, login_of(store, user), "read", claim_id, command="claim show")
    _show(store, claim_id, as_json, in_full=True)


def _show(store: "Store", claim: str, as_json: bool, *, in_full: bool) -> None:
    from claimclock.cli.tables import print_table
    from claimclock.cli.views import show_assessment, show_journal
    from claimclock.store.claims import find_id
    from claimclock.store.details import claim_json

    now = datetime.now(UTC)
    with store.db.read() as connection:
        stored = store.load(connection, find_id(connection, claim))
        shown = claim_json(store, connection, stored, now, language(), None)
    if as_json:
        print_json(shown)
        return
    show_assessment(store.assess(stored, now), stored.row.number)
    if stored.row.erased_at:
        from claimclock.cli.erasure import erased_line

        say(erased_line(store, stored.row))
    if in_full:
        blocked = ((name, why["message"]) for name, why in shown["blocked_steps"].items() if name in _MAIN_STEPS)
        if not stored.row.erased_at:
            headings = [Text("Действие", "Step"), Text("Почему", "Why")]
            print_table(Text("Сейчас нельзя", "Not allowed now"), headings, blocked)
        show_journal(stored.claim)
        print_table(
            Text("Письма", "Letters"),
            [Text("Кому", "To"), Text("Тема", "Subject"), Text("Статус", "Status"), Text("Ошибка", "Error")],
            ((each["recipient"], each["subject"], each["status"], each["error"]) for each in shown["letters"]),
        )
    if numbers := [each["number"] for each in shown["likely_duplicates"]]:
        say(Text("Возможно, повторяет дело {numbers}.", "A likely duplicate of {numbers}.", numbers=numbers))
    for warning in shown["warnings"]:
        say(warning)
    say(Text("Версия дела: {version}", "Version: {version}", version=stored.version))


_MAIN_STEPS = ("sign_act", "refuse", "defer", "record_payment", "close")


@app.command("list")
def list_claims(
    overdue: Annotated[
        bool, typer.Option("--overdue", help="The insurer has missed a deadline that is still owed.")
    ] = False,
    stalled: Annotated[bool, typer.Option("--stalled", help="Nothing has happened for too long.")] = False,
    view: Annotated[str | None, typer.Option(help="Any of the board's lists, such as open or due_soon.")] = None,
    state: Annotated[str | None, typer.Option()] = None,
    handler: Annotated[str | None, typer.Option()] = None,
    text: Annotated[str, typer.Option(help="A number, name, policy, phone, email or address.")] = "",
    limit: Annotated[int, typer.Option(min=1, max=1_000_000)] = 100,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """List claims, the most urgent first."""
    from claimclock.cli.lists import chosen_filter, show_list
    from claimclock.cli.stores import existing_store

    views = [name for name, wanted in (("overdue", overdue), ("stalled", stalled), (view, view)) if name and wanted]
    show_list(existing_store(), chosen_filter(views, state, handler, text), limit, as_json)


@app.command()
def export(claim: ClaimName, user: ReaderOption = None, as_json: JsonFlag = False) -> None:
    """Print a claim as a case file, in YAML or JSON."""
    import yaml

    from claimclock.cli.stores import existing_store, login_of, note_access
    from claimclock.states import exports
    from claimclock.store.claims import find_id

    store = existing_store()
    with store.db.read() as connection:
        stored = store.load(connection, find_id(connection, claim))
    note_access(store, login_of(store, user), "export", stored.row.id, command="claim export")
    case = exports.export(store.assess(stored, datetime.now(UTC)))
    if as_json:
        print_json(case)
    else:
        say(yaml.safe_dump(case, allow_unicode=True, sort_keys=False).rstrip())


@app.command()
def restrict(
    claim: ClaimName,
    lift: Annotated[bool, typer.Option("--lift", help="Open it to all staff again.")] = False,
    user: UserOption = None,
    lang: LangOption = Lang.en,
) -> None:
    """Keep a claim to its handler and the supervisors."""
    from claimclock.cli.stores import existing_store, login_of
    from claimclock.store import restrictions
    from claimclock.store.claims import find_id

    store = existing_store()
    login = login_of(store, user, "supervisor", "admin")
    with store.db.write() as connection:
        row = store.load(connection, find_id(connection, claim)).row
        restrictions.restrict(connection, row, not lift, login, SHELL_USER, datetime.now(UTC))
    if lift:
        say(Text("Дело {n} видят все сотрудники.", "All staff can see claim {n}.", n=row.number))
    else:
        say(
            Text(
                "Дело {n} видят только его исполнитель, руководители и администраторы.",
                "Only its handler, the supervisors and the admins can see claim {n}.",
                n=row.number,
            )
        )


@app.command()
def erase(
    claim: ClaimName,
    yes: Annotated[bool, typer.Option("--yes", help="Erase it. Without this, only say what would go.")] = False,
    user: UserOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Remove a closed claim's people, free text, files, letters and documents for good. Its dates and sums stay."""
    from claimclock.cli.erasure import erase_claim
    from claimclock.cli.stores import existing_store, login_of

    store = existing_store()
    erase_claim(store, claim, login_of(store, user, "admin"), for_real=yes, as_json=as_json)
