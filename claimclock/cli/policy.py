"""`claimclock policy`: import a portfolio, and look a policy up."""

from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from claimclock.basics.errors import BadInput, ClaimclockError, Forbidden, NotFound, quoted
from claimclock.basics.text import Text, joined
from claimclock.cli import options
from claimclock.cli.options import EncodingOption, JsonFlag, Lang, LangOption, OrderOption, language, print_json, say
from claimclock.store.private_files import write_private

if TYPE_CHECKING:
    from claimclock.portfolio.changing import Amender
    from claimclock.portfolio.importing import Outcome
    from claimclock.store.claims import Store

app = typer.Typer(help="Import policies, and look them up.", no_args_is_help=True)
MOST_SHOWN = 50


@app.command("import")
def import_policies(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="XLSX, XLS, ODS or CSV.", readable=False)],
    rulebook: Annotated[
        str | None, typer.Option(metavar="NAME", help="For new policies that name no rulebook.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would happen, and change no policy.")] = False,
    amend_as: Annotated[
        str | None, typer.Option(metavar="LOGIN", help="Also change policies that have claims, as this supervisor.")
    ] = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="Needed where several sheets hold policies.")
    ] = None,
    encoding: EncodingOption = None,
    order: OrderOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Add and update policies. Exits 1 if a row is refused, and writes such rows to FILE.refused, here."""
    from claimclock.basics.files import read_bytes
    from claimclock.cli.stores import existing_store
    from claimclock.portfolio.importing import PortfolioImport
    from claimclock.registers.limits import MOST_BYTES
    from claimclock.registers.reading.options import Options

    store = existing_store()
    amender = _amender(store, amend_as, file.name) if amend_as else None
    reading = Options(encoding=encoding, date_order=options.date_order(order), sheet=sheet, rulebook=rulebook)
    try:
        job = PortfolioImport(store, read_bytes(file, MOST_BYTES), reading, dry_run=dry_run)
    except BadInput as error:
        raise ClaimclockError(joined([file, error.text], ": ")) from None
    outcome, written = job.run(datetime.now(UTC), amender), None
    if outcome.problems:
        refused = job.refused_file(file.name, language())
        names = (Path(refused.name).with_stem(Path(refused.name).stem + f"-{n}" * (n > 1)) for n in count(1))
        written = next(name for name in names if not name.exists())
        write_private(written, refused.content)
    if as_json:
        print_json(outcome.as_json(language()) | {"dry_run": dry_run, "refused_file": written and str(written)})
    else:
        _show(outcome, written, dry_run=dry_run, may_amend=bool(amender))
    raise typer.Exit(options.REFUSED if outcome.problems else 0)


@app.command()
def show(number: Annotated[str, typer.Argument(metavar="NUMBER")], lang: LangOption = Lang.en) -> None:
    """Print the policies with this number as JSON, one to a line."""
    from claimclock.cli.stores import existing_store
    from claimclock.portfolio import policies

    with existing_store().db.read() as connection:
        if not (found := policies.by_number(connection, number)):
            raise NotFound(Text("Полиса {n} нет.", "There is no policy {n}.", n=quoted(number)))
    for held in found:
        print_json(held.as_json())


def _amender(store: "Store", login: str, name: str) -> "Amender":
    from claimclock.cli.stores import at_the_desk
    from claimclock.desk import caller_for
    from claimclock.portfolio.changing import Amender, from_the_file
    from claimclock.store.users import Staff

    with store.db.read() as connection:
        staff = Staff(connection, datetime.now(store.settings.zone).date())
    staff.require(login, "--amend-as")
    if not (caller := caller_for(staff.everyone[login])).supervises:
        raise Forbidden(Text("Это доступно руководителю или администратору.", "This needs a supervisor or an admin."))
    return Amender(
        caller,
        from_the_file(name).to(store.settings.language),
        lambda claim, step, version: at_the_desk(store, lambda desk: desk.take(claim, step, caller, None, version)),
    )


def _show(outcome: "Outcome", written: Path | None, *, dry_run: bool, may_amend: bool) -> None:
    from claimclock.cli.tables import print_table

    row = Text("Строка", "Row")
    print_table(None, [row, Text("Полис", "Policy"), Text("Изменение", "Change")], outcome.changes[:MOST_SHOWN])
    print_table(
        None, [row, Text("Столбец", "Column"), Text("Что исправить", "What to mend")], outcome.problems[:MOST_SHOWN]
    )
    for note in (*outcome.notes, outcome.summary):
        say(note)
    if outcome.with_claims and not may_amend:
        say(Text("Согласие исправить дела: --amend-as ЛОГИН.", "To consent to amending claims, add --amend-as LOGIN."))
    if written:
        say(Text("Не принятые строки: {file}", "The refused rows are in {file}", file=written))
    if dry_run:
        say(Text("Это проверка: ничего не записано.", "This was a dry run: nothing is stored."))
