"""`claimclock audit`, `import`, `template`, `export` and `dossier`: registers in and out."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.text import Text, joined
from claimclock.cli.claim import ReaderOption
from claimclock.cli.options import (
    REFUSED,
    AsOfOption,
    EncodingOption,
    JsonFlag,
    Lang,
    LangOption,
    Order,
    OrderOption,
    date_order,
    language,
    print_json,
    read_when,
)
from claimclock.cli.outputs import ForceFlag, check_free, save
from claimclock.store.private_files import write_private

if TYPE_CHECKING:
    from claimclock.registers.reading.options import Options
    from claimclock.registers.writing.spreadsheet import Form

app = typer.Typer()

RegisterFile = Annotated[Path, typer.Argument(metavar="REGISTER", help="XLSX, XLS, ODS or CSV.", readable=False)]
MappingOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="YAML with your own headings, words and defaults.", readable=False)
]
SheetOption = Annotated[str | None, typer.Option(metavar="NAME", help="Needed where several sheets hold a register.")]
RulebookOption = Annotated[str | None, typer.Option(metavar="NAME", help="For the rows that name no rulebook.")]
TableFile = Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .xlsx or .csv.", readable=False)]


@app.command()
def audit(
    register: RegisterFile,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the report, as .xlsx or .csv.")] = None,
    refused: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the refused rows, to mend.")] = None,
    as_of: AsOfOption = None,
    as_json: JsonFlag = False,
    mapping: MappingOption = None,
    sheet: SheetOption = None,
    rulebook: RulebookOption = None,
    encoding: EncodingOption = None,
    order: OrderOption = None,
    lang: LangOption = Lang.en,
) -> None:
    """Find a register's missed deadlines and penalties, with no server. Exits 1 if a row is refused."""
    from claimclock.registers import audit as auditing
    from claimclock.registers.writing.audit_report import audit_json, audit_pages, breaches_page, notes_of
    from claimclock.registers.writing.refused_rows import refused_file
    from claimclock.registers.writing.spreadsheet import download
    from claimclock.store.offline import reference_from_environment

    day, reference = read_when("--as-of", as_of), reference_from_environment()
    options = _options(encoding, order, sheet, mapping, rulebook)
    _check_outputs(register, out, refused)
    with _about(register):
        found = auditing.audit(_content(register), options, reference, datetime.now(UTC), day)
    if as_json:
        print_json(audit_json(found, language()))
    else:
        from claimclock.cli.register_views import show_audit

        show_audit(found)
    for note in notes_of(found):
        _remark(note)
    if out:
        pages = audit_pages(found) if _form(out) == "xlsx" else [breaches_page(found)]
        write_private(out, download("", _form(out), pages, language()).content)
    if refused and found.problems:
        write_private(refused, refused_file(found.register, found.problems, "", language(), _form(refused)).content)
    raise typer.Exit(REFUSED if found.problems else 0)


@app.command("import")
def import_register(
    register: RegisterFile,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would happen, and change no claim.")] = False,
    refused: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For the refused rows (default: REGISTER.refused, here).")
    ] = None,
    as_json: JsonFlag = False,
    mapping: MappingOption = None,
    sheet: SheetOption = None,
    rulebook: RulebookOption = None,
    encoding: EncodingOption = None,
    order: OrderOption = None,
    lang: LangOption = Lang.en,
) -> None:
    """Take in what is new in a register, whether or not the server runs. Exits 1 if a row is refused."""
    from claimclock.cli.register_views import progress_bar, show_import
    from claimclock.cli.stores import existing_store
    from claimclock.registers.importing.jobs import Run, wake_server

    options = _options(encoding, order, sheet, mapping, rulebook)
    _check_outputs(register, refused)
    with _about(register):
        content, store = _content(register), existing_store()
        run = Run(store, content, register.name, None, options, dry_run=dry_run, language=language())
        run.refused_as = _form(refused) if refused else None
        with progress_bar() as progress:
            summary = run.run(progress)
    written = None
    if run.refused:
        written = refused or _free_name(Path(run.refused.name))
        write_private(written, run.refused.content)
    running = wake_server(store) if run.has_news else None
    if as_json:
        more = {"dry_run": dry_run, "server_running": running, "refused_file": written and str(written)}
        print_json(summary.as_json(language()) | more)
    else:
        show_import(summary, written, running, dry_run=dry_run)
    raise typer.Exit(REFUSED if summary.refused else 0)


@app.command()
def template(
    file: TableFile = Path("register.xlsx"),
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Write an empty register, with its headings explained."""
    from claimclock.registers.writing import template as empty
    from claimclock.store.offline import reference_from_environment

    library = reference_from_environment().library()
    save(file, empty.template(library, _form(file), language()).content, force, as_json)
    if _form(file) == "csv" and not as_json:
        from claimclock.cli.register_views import show_page

        show_page(empty.guide(library), most=None)


@app.command()
def export(
    file: TableFile,
    view: Annotated[list[str] | None, typer.Option(help="A list, such as open, overdue or stalled.")] = None,
    state: Annotated[str | None, typer.Option(help="Only claims in this state.")] = None,
    handler: Annotated[str | None, typer.Option(metavar="LOGIN", help="Only this handler's claims.")] = None,
    rulebook: Annotated[str | None, typer.Option(metavar="NAME", help="Only claims under this rulebook.")] = None,
    text: Annotated[str, typer.Option(help="Words of a claim number, a policy number or a name.")] = "",
    user: ReaderOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Write claims as a register, which Excel opens and `import` reads again."""
    from dataclasses import replace

    from claimclock.cli.lists import chosen_filter
    from claimclock.cli.stores import existing_store, login_of, note_access
    from claimclock.registers.writing.export import export_claims
    from claimclock.store import lists

    chosen, form = replace(chosen_filter(view or (), state, handler, text), rulebook=rulebook), _form(file)
    check_free(file, force)
    store, now = existing_store(), datetime.now(UTC)
    login, made = login_of(store, user), export_claims(store, chosen, now, form, language())
    with store.db.read() as connection:
        held = lists.serials(store, connection, chosen, now)
    note_access(store, login, "export", command="export", held=held)
    save(file, made.content, force, as_json)


@app.command()
def dossier(
    claim: Annotated[str, typer.Argument(metavar="CLAIM", help="The claim's number or id.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="By default, dossier-NUMBER.zip here.")] = None,
    user: ReaderOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Write one claim as a ZIP for a court or the ombudsman: journal, calculation, letters and files."""
    from claimclock.cli.stores import existing_store, login_of, note_access
    from claimclock.dossier import archive
    from claimclock.store.claims import find_id

    store = existing_store()
    with store.db.read() as connection:
        claim_id = find_id(connection, claim)
    login, made = login_of(store, user), archive.dossier(store, claim_id, datetime.now(UTC), language())
    check_free(file := out or Path(made.name), force)
    note_access(store, login, "export", claim_id, command="dossier")
    save(file, made.content, force, as_json)


@contextmanager
def _about(path: Path) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise ClaimclockError(joined([path, error.text], ": ")) from None


def _content(register: Path) -> bytes:
    from claimclock.basics.files import check_size, read_bytes
    from claimclock.registers.limits import MOST_BYTES

    check_size(register.stat().st_size, MOST_BYTES)
    return read_bytes(register, MOST_BYTES)


def _options(
    encoding: str | None, order: Order | None, sheet: str | None, mapping: Path | None, rulebook: str | None
) -> "Options":
    from claimclock.basics.files import read_bytes
    from claimclock.registers.reading.options import Options

    with _about(mapping or Path()):
        return Options(encoding, date_order(order), sheet, read_bytes(mapping) if mapping else None, rulebook)


def _form(path: Path) -> "Form":
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise BadInput.at(str(path), Text("имя должно кончаться на .xlsx или .csv", "must end in .xlsx or .csv"))
    return "xlsx" if path.suffix.lower() == ".xlsx" else "csv"


def _check_outputs(register: Path, *outputs: Path | None) -> None:
    """Before the work, not after it."""
    for path in filter(None, outputs):
        _form(path)
        path.parent.stat()
        if path.exists() and register.exists() and path.samefile(register):
            raise BadInput.at(str(path), Text("это сам реестр", "is the register itself"))


def _free_name(path: Path) -> Path:
    """An earlier file of refused rows may be half mended."""
    names = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(name for name in names if not name.exists())


def _remark(note: Text) -> None:
    print(note.to(language()), file=sys.stderr)
