"""`claimclock rulebook list|show|check`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.text import Text, joined
from claimclock.cli.options import MISTAKE, JsonFlag, Lang, LangOption, complain, language, print_json, say

if TYPE_CHECKING:
    from claimclock.rulebooks.library import Library
    from claimclock.rulebooks.schema import Rulebook

app = typer.Typer(help="The built-in rulebooks and your own.", no_args_is_help=True)
NAME, TITLE, CLAUSE = Text("Имя", "Name"), Text("Название", "Title"), Text("Пункт", "Clause")


def _library() -> "Library":
    from claimclock.reference import config_dir_from_environment
    from claimclock.rulebooks.library import Library

    return Library(config_dir_from_environment() / "rulebooks")


def _named(name: str) -> "Rulebook":
    try:
        return _library().get(name)
    except BadInput as error:
        raise ClaimclockError(error.problems[0].cause) from None


@app.command("list")
def list_rulebooks(as_json: JsonFlag = False, lang: LangOption = Lang.en) -> None:
    """List the rulebooks."""
    from claimclock.cli.tables import print_table

    rows = [(each.name, each.title.to(language()), each.edition) for each in _library().all()]
    if as_json:
        print_json([dict(zip(("name", "title", "edition"), row, strict=True)) for row in rows])
    else:
        print_table(None, [NAME, TITLE, Text("Редакция", "Edition")], rows)


@app.command()
def show(name: str, as_json: JsonFlag = False, lang: LangOption = Lang.en) -> None:
    """Show a rulebook's perils, documents, terms and grounds, each with its clause."""
    from claimclock.cli.tables import heading, print_table

    book = _named(name)
    if as_json:
        print_json(book.as_json())
        return
    heading(joined([book.name, book.title], " · "))
    print_table(
        Text("Риски", "Perils"),
        [NAME, TITLE, CLAUSE, Text("Документы", "Documents")],
        ((key, peril.title, peril.clause, book.checklist(key)) for key, peril in book.perils.items()),
    )
    print_table(
        Text("Сроки", "Deadlines"),
        [NAME, Text("Срок", "Term"), Text("Отсчёт", "From"), CLAUSE],
        _deadline_rows(book),
    )
    for title, entries in (
        (Text("Документы", "Documents"), book.documents),
        (Text("Основания отсрочки", "Deferral grounds"), book.deferrals),
        (Text("Основания отказа", "Refusal grounds"), book.refusals),
    ):
        print_table(title, [NAME, TITLE, CLAUSE], ((key, each.title, each.clause) for key, each in entries.items()))
    print_table(Text("Исключения", "Exclusions"), [CLAUSE, TITLE], book.exclusions.items())
    rest = book.model_dump(
        mode="json", exclude_defaults=True, include={"settlement", "cover", "subrogation", "penalty"}
    )
    print_table(
        Text("Расчёт, покрытие и пеня", "Settlement, cover and penalty"),
        [NAME, Text("Значение или пункт", "Value or clause")],
        _flat({"penalty": "Civil Code 395"} | rest),
    )


def _deadline_rows(book: "Rulebook") -> Iterator[tuple[object, ...]]:
    for name, deadline in book.deadlines.items():
        for label, rule in {
            name: deadline,
            **{f"{name} ({peril})": own for peril, own in deadline.for_peril.items()},
        }.items():
            if rule is None:
                yield label, "—", None, None
                continue
            absent = Text("задаёт договор", "set by the policy") if rule.blank else Text("без срока", "owed, no term")
            yield label, rule.term.text if rule.term else absent, rule.start, rule.clause


def _flat(data: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in data.items():
        if name == "order":
            yield prefix + name, " → ".join(f"{stage['apply']} ({stage['clause']})" for stage in value)
        elif not isinstance(value, dict):
            yield prefix + name, value
        elif value.keys() != {"ru", "en"}:
            yield from _flat(value, f"{prefix}{name}.")


@app.command()
def check(
    targets: Annotated[list[str] | None, typer.Argument(metavar="[NAME|FILE|FOLDER]...")] = None,
    lang: LangOption = Lang.en,
) -> None:
    """Validate rulebooks: all of them, or those named. Exits 2 if one is wrong."""
    from claimclock.rulebooks.library import load_rulebook, rulebook_files

    known, paths, failed = _library().paths, list[Path](), False
    for target in targets or known:
        path = known.get(target, Path(target))
        paths += rulebook_files(path) if path.is_dir() else [path]
    for path in paths:
        try:
            say(Text("{name}: в порядке", "{name}: ok", name=load_rulebook(path).name))
        except ClaimclockError as error:
            failed = bool(complain(error))
    if not paths:
        raise ClaimclockError(Text("файлов YAML там нет", "there is no YAML file there"))
    raise typer.Exit(MISTAKE if failed else 0)
