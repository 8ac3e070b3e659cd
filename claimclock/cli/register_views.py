"""An audit and an import for a person to read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from claimclock.basics.text import Text, joined, roubles
from claimclock.cli.options import say
from claimclock.cli.tables import print_table
from claimclock.registers.audit import Audit
from claimclock.registers.outcome import Summary
from claimclock.registers.writing import audit_report
from claimclock.registers.writing.spreadsheet import Page

MOST_LINES = 200
_SERVER = {
    True: Text(
        "Сервер работает и сейчас запускает процессы открытых дел.",
        "The server is running, and is starting the open claims' workflows now.",
    ),
    False: Text(
        "Сервер не запущен. Процессы открытых дел и сводка руководителям стартуют вместе с ним.",
        "The server is not running. The open claims' workflows and the supervisors' summary start when it does.",
    ),
}


def show_page(page: Page, most: int | None = MOST_LINES, rest: Text | None = None) -> None:
    rows = iter(page.rows)
    titles = [head.title if isinstance(head.title, Text) else joined([head.title]) for head in page.heads]
    print_table(page.name, titles, filter(None, islice(rows, most)))
    if more := sum(1 for _ in rows):
        say(Text("И ещё {more}. {rest}\n", "And {more} more. {rest}\n", more=more, rest=rest or ""))


def show_audit(audit: Audit) -> None:
    rest = Text("Полный список: --out audit.xlsx.", "--out audit.xlsx has them all.")
    for page in (
        audit_report.breaches_page,
        audit_report.by_deadline,
        audit_report.by_handler,
        audit_report.not_judged_page,
    ):
        show_page(page(audit), rest=rest)
    show_page(audit_report.problems_page(audit.problems), rest=rest)
    show_page(audit_report.totals_page(audit))


def show_import(summary: Summary, refused: Path | None, server: bool | None, *, dry_run: bool) -> None:
    show_page(audit_report.problems_page(summary.problems))
    for note in summary.notes:
        say(note)
    if dry_run:
        say(
            Text(
                "Это проверка, дела не изменены. Импорт дал бы вот что.", "A dry run: no claim changed. It would give:"
            )
        )
    totals = Text(
        "Строк с делами: {rows}. Добавлено {added}, дополнено {updated}, без изменений {unchanged}, не принято "
        "{refused}. Заголовков и итогов пропущено: {skipped}.\n"
        "Внесено записей: {steps}. В загруженных сейчас делах нарушено сроков: {breaches}, "
        "просрочено дел: {overdue}, пеня: {penalty}.",
        "Rows of claims: {rows}. Added {added}, updated {updated}, unchanged {unchanged}, refused {refused}. "
        "Titles and totals passed over: {skipped}.\n"
        "Steps recorded: {steps}. In the claims just taken in, breaches: {breaches}, overdue now: {overdue}, "
        "penalty owed: {penalty}.",
        **summary.counts() | {"penalty": roubles(summary.penalty)},
    )
    say(totals)
    if refused:
        say(
            Text(
                "Исправьте строки в {path} и импортируйте его.", "Mend the rows in {path} and import it.", path=refused
            )
        )
    if server is not None:
        say(_SERVER[server])


@contextmanager
def progress_bar() -> Iterator[Callable[[Summary], None]]:
    console = Console(stderr=True)
    columns = (BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None)
        yield lambda summary: bar.update(task, total=summary.rows, completed=summary.done)
