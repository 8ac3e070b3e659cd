"""`claimclock rulebook diff|publish|withdraw|move`: a new edition, and the claims that are open under an old one."""

import sys
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from claimclock.basics.errors import BadInput, ClaimclockError, Forbidden, Unavailable
from claimclock.basics.text import Text, show
from claimclock.cli.claim import SHELL_USER, UserOption
from claimclock.cli.options import (
    MISTAKE,
    REFUSED,
    EncodingOption,
    JsonFlag,
    Lang,
    LangOption,
    language,
    print_json,
    say,
)

if TYPE_CHECKING:
    from claimclock.authoring.differences import Difference
    from claimclock.authoring.moving import Move
    from claimclock.desk import Desk
    from claimclock.rulebooks.library import Library
    from claimclock.rulebooks.schema import Rulebook
    from claimclock.rulebooks.source import Source
    from claimclock.store.claims import Store
    from claimclock.store.users import User

app = typer.Typer()


def named(library: "Library", target: str) -> "Rulebook":
    """The rulebook in use under that name, or the one in that file."""
    from claimclock.rulebooks.reading import read_rulebook, source_at

    if target not in library.names and Path(target).is_file():
        return read_rulebook(source_at(Path(target)), library.steps)
    try:
        return library.get(target)
    except BadInput as error:
        raise ClaimclockError(error.problems[0].cause) from None


def published_text(name: str) -> "Source":
    from claimclock.authoring.publishing import source_in_use
    from claimclock.cli.stores import existing_store

    return source_in_use(existing_store(), name)


def print_faults(error: ClaimclockError) -> None:
    from claimclock.rulebooks.source import BrokenRulebook

    for line in [each.at(error.place) for each in error.faults] if isinstance(error, BrokenRulebook) else [error.text]:
        print(" ".join(line.to(language()).splitlines()), file=sys.stderr)


@app.command()
def diff(
    target: Annotated[str, typer.Argument(metavar="FILE|NAME", help="The new edition, or the old if there are two.")],
    other: Annotated[str | None, typer.Argument(metavar="[FILE|NAME]", help="The new edition.")] = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Show what differs from the edition in use, and which open claims' dates and sums would move. Changes nothing."""
    from claimclock.authoring import differences, moving, publishing
    from claimclock.cli.stores import existing_store
    from claimclock.store.offline import has_a_database, reference_from_environment

    library, store = reference_from_environment().library(), existing_store() if has_a_database() else None
    new = named(library, other or str(library.own_file(target) or target))
    olds = [old] if (old := named(library, target) if other else publishing.in_use(library, new.name)) else []
    if store and not other and old in (None, new):
        olds = moving.earlier_editions(store, new) or olds
    compared = {each.edition: differences.between(each, new) for each in olds}
    moves = list(moving.moves(store, new, datetime.now(UTC))) if store else []
    if as_json:
        against = [{"edition": edition, "differences": _as_json(found)} for edition, found in compared.items()]
        print_json({"name": new.name, "edition": new.edition, "against": against, "claims": [*map(_move_json, moves)]})
        return
    if not compared:
        say(Text("Действующих правил {name} нет.", "No rulebook {name} is in use.", name=new.name))
    for edition, found in compared.items():
        say(f"{new.name}: {edition} → {new.edition}" if found else Text("Отличий нет.", "Nothing differs."))
        for each in found:
            say("{}\n  - {}\n  + {}".format(*_words(each)))
    if store:
        say(Text("Открытых дел по другим редакциям: {n}", "Open claims under other editions: {n}", n=len(moves)))
    for each_move in moves:
        _print_move(each_move)


def _words(difference: "Difference") -> list[str]:
    return ["—" if each is None else show(each, language()) for each in difference]


def _as_json(found: Iterable["Difference"]) -> list[dict[str, str | None]]:
    return [
        {name: None if value is None else show(value, language()) for name, value in each._asdict().items()}
        for each in found
    ]


def _move_json(move: "Move") -> dict[str, Any]:
    obstacle = move.obstacle and move.obstacle.to(language())
    about = {"id": move.id, "number": move.number, "edition": move.edition}
    return about | {"changes": _as_json(move.changes), "obstacle": obstacle}


def _print_move(move: "Move") -> None:
    if move.obstacle:
        say(Text("{n}: перевести нельзя. {why}", "{n}: cannot move. {why}", n=move.number, why=move.obstacle))
    elif not move.changes:
        say(Text("{n}: сроки и суммы те же", "{n}: the same dates and sums", n=move.number))
    for change in move.changes:
        say("{}: {}: {} → {}".format(move.number, *_words(change)))


@app.command()
def publish(
    file: Annotated[Path, typer.Argument(readable=False)],
    user: UserOption = None,
    encoding: EncodingOption = None,
    lang: LangOption = Lang.en,
) -> None:
    """Check a rulebook and keep it in the database, for every new claim on every machine. Open claims do not move."""
    from claimclock.authoring import moving, publishing
    from claimclock.cli.stores import existing_store
    from claimclock.rulebooks.reading import source_at
    from claimclock.rulebooks.source import BrokenRulebook

    store = existing_store()
    try:
        book = publishing.publish(store, source_at(file, encoding), datetime.now(UTC), _admin(store, user))
    except BrokenRulebook as error:
        print_faults(error)
        raise typer.Exit(MISTAKE) from None
    say(Text("{n}: опубликована редакция {e}", "{n}: edition {e} is published", n=book.name, e=book.edition))
    with store.db.read() as connection:
        if behind := moving.count_behind(connection, book):
            stay = Text(
                "Открытых дел по прежним редакциям: {n}. Перевести их: claimclock rulebook move",
                "Open claims under earlier editions: {n}. To move them: claimclock rulebook move",
                n=behind,
            )
            say(stay)


@app.command()
def withdraw(name: str, user: UserOption = None, lang: LangOption = Lang.en) -> None:
    """Stop using a published rulebook for new claims. A file or a built-in one of that name comes back into use."""
    from claimclock.authoring import publishing
    from claimclock.cli.stores import existing_store

    store = existing_store()
    publishing.withdraw(store, name, datetime.now(UTC), _admin(store, user))
    say(Text("{name}: публикация отозвана", "{name}: withdrawn", name=name))


@app.command()
def move(
    name: str,
    reason: Annotated[str, typer.Option(help="Goes into each claim's journal.")],
    claims: Annotated[list[str] | None, typer.Argument(metavar="[CLAIM]...", help="Numbers or ids.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Every open claim under another edition.")] = False,
    user: UserOption = None,
    lang: LangOption = Lang.en,
) -> None:
    """Move open claims to the edition in use, as a supervisor's step in each journal. Exits 1 if one cannot move."""
    from claimclock.activities.messages import Caller
    from claimclock.authoring import moving
    from claimclock.cli.stores import at_the_desk, existing_store
    from claimclock.desk import caller_for
    from claimclock.store.claims import find_id

    if bool(claims) == everything:
        raise BadInput.at("", Text("нужно одно из двух: номера дел или --all", "give either claims or --all"))
    store = existing_store()
    book, acting = named(store.reference.library(), name), _user(store, user)
    caller = caller_for(acting) if acting else Caller(login=SHELL_USER, supervises=True)
    step = moving.step_to(book.edition, reason)
    with store.db.read() as connection:
        chosen = {find_id(connection, each): each for each in claims} if claims else moving.behind(connection, book)

    async def take_each(desk: "Desk") -> int:
        failed = 0
        for claim_id, number in chosen.items():
            try:
                await desk.take(claim_id, step, caller)
                say(Text("{n}: переведено", "{n}: moved", n=number))
            except (Unavailable, Forbidden):
                raise
            except ClaimclockError as error:
                failed += 1
                say(Text("{n}: перевести нельзя. {why}", "{n}: cannot move. {why}", n=number, why=error.text))
        return failed

    if not chosen:
        say(Text("Открытых дел по другим редакциям нет.", "No open claim is under another edition."))
    elif at_the_desk(store, take_each):
        raise typer.Exit(REFUSED)


def _user(store: "Store", login: str | None) -> "User | None":
    from claimclock.store.users import Staff

    if not login:
        return None
    with store.db.read() as connection:
        staff = Staff(connection, datetime.now(store.settings.zone).date())
    staff.require(login, "--user")
    return staff.everyone[login]


def _admin(store: "Store", login: str | None) -> str | None:
    if (user := _user(store, login)) and user.role != "admin":
        raise Forbidden(Text("Правила публикует администратор.", "Only an admin publishes a rulebook."))
    return user.login if user else None
