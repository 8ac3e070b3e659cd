"""`claimclock report`."""

import sys
from datetime import UTC, datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from claimclock.basics.errors import BadInput, Problem
from claimclock.basics.text import Text, show
from claimclock.cli.claim import ReaderOption
from claimclock.cli.options import JsonFlag, Lang, LangOption, language, print_json, say
from claimclock.store.private_files import write_private

if TYPE_CHECKING:
    from claimclock.reports.claim_lists import Shares
    from claimclock.reports.summary import Report
    from claimclock.store.claims import Store

app = typer.Typer()
WORTH_A_WORD = 1000
MOST_CLAIMS = 10_000


class By(StrEnum):
    handler = "handler"
    rulebook = "rulebook"
    peril = "peril"


@app.command()
def report(
    since: Annotated[str | None, typer.Option(metavar="DATE", help="The first day; by default, 1 January.")] = None,
    through: Annotated[str | None, typer.Option(metavar="DATE", help="The last day; by default, today.")] = None,
    known: Annotated[str, typer.Option(metavar="now|then", help="then: leave out what was recorded later.")] = "now",
    by: Annotated[list[By] | None, typer.Option(help="Add a table of the main figures; may be repeated.")] = None,
    handler: Annotated[str | None, typer.Option(help="Only this login, or - for nobody.")] = None,
    rulebook: Annotated[str | None, typer.Option(help="Only this rulebook.")] = None,
    peril: Annotated[str | None, typer.Option(help="Only this peril.")] = None,
    figure: Annotated[str | None, typer.Option(help="List the claims behind a figure, such as paid.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=MOST_CLAIMS, help="How many of those claims to list.")] = 50,
    out: Annotated[Path | None, typer.Option(metavar="FILE.xlsx", help="Write it with the claims journal.")] = None,
    user: ReaderOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """What was reported, paid, refused and recovered in a period, with the reserve, deadlines and cost of delay."""
    from claimclock.cli.stores import existing_store, login_of, note_access
    from claimclock.reports.claim_lists import claims_behind
    from claimclock.reports.figures import figure_named
    from claimclock.reports.scope import Scope
    from claimclock.reports.summary import make_report, require_known
    from claimclock.reports.workbook import report_workbook

    if out and out.suffix.lower() != ".xlsx":
        raise BadInput.at("--out", Text("имя файла должно кончаться на .xlsx", "must end with .xlsx"))
    if out and (figure or as_json):
        raise BadInput.at("--out", Text("не сочетается с --figure и --json", "does not go with --figure or --json"))
    store, now = existing_store(), datetime.now(UTC)
    given = {"since": since, "through": through, "known": known}
    try:
        only = {"handler": handler, "rulebook": rulebook, "peril": peril}
        scope = Scope.read(given | only, now.astimezone(store.settings.zone).date())
        if figure:
            figure_named(figure)
        _catch_up(store, now)
        require_known(store, scope)
    except BadInput as error:
        raise BadInput(*(Problem(f"--{each.field}", each.cause) for each in error.problems)) from None
    if out:
        note_access(store, login_of(store, user), "export", command="report", held=scope.claims_in_journal())
        write_private(out, report_workbook(store, scope, now, language(), None).content)
        say(Text("Отчёт записан в {file}.", "The report is written to {file}.", file=str(out)))
    elif figure:
        shares = claims_behind(store, scope, figure, now, limit=limit)
        print_json(shares.as_json()) if as_json else _print_shares(shares)
    else:
        made = make_report(store, scope, now, None)
        print_json(made.as_json(language())) if as_json else _print_report(made, by or [])


def _catch_up(store: "Store", now: datetime) -> None:
    from claimclock.store.posting import catch_up

    if (left := catch_up(store, now, seconds=0)) >= WORTH_A_WORD:
        notice = Text("Сначала нужно учесть дел: {left}.", "Claims to take in first: {left}.", left=left)
        print(notice.to(language()), file=sys.stderr, flush=True)
    if left:
        catch_up(store, now)


def _print_report(made: "Report", by: list[By]) -> None:
    from claimclock.cli.tables import console, heading, print_table
    from claimclock.reports.figures import FIGURES, MAIN, SECTIONS, in_words
    from claimclock.reports.summary import DIMENSION_TITLES

    heading(made.title)
    console().print()
    for section, names in SECTIONS.values():
        values = [show(in_words(name, made.totals[name]), language()) for name in names]
        rows = [(FIGURES[name].title, value.rjust(18), name) for name, value in zip(names, values, strict=True)]
        print_table(None, (section, Text("", ""), Text("--figure", "--figure")), rows)
    for dimension in (each.value for each in dict.fromkeys(by)):
        groups = made.by[dimension]
        lines = [(each.title, *(in_words(name, each.figures[name]) for name in MAIN)) for each in groups]
        print_table(None, (DIMENSION_TITLES[dimension], *MAIN.values()), lines)
    for note in made.notes:
        say(note)


def _print_shares(shares: "Shares") -> None:
    from claimclock.cli.tables import print_table

    headings = (Text("Дело", "Claim"), Text("Страхователь", "Holder"), shares.heading)
    print_table(None, headings, ((row.number, row.holder, value) for row, value in shares.items))
    values = {"shown": len(shares.items), "count": shares.count, "total": shares.total}
    say(Text("Показано {shown} из {count}; всего {total}.", "Showing {shown} of {count}; {total} in all.", **values))
