"""`claimclock rulebook list|show|check|new|schema`. Those that change a department's data are in `editions`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.text import Text, joined
from claimclock.cli import editions
from claimclock.cli.options import (
    MISTAKE,
    EncodingOption,
    JsonFlag,
    Lang,
    LangOption,
    complain,
    language,
    print_json,
    say,
)

if TYPE_CHECKING:
    from claimclock.rulebooks.library import Library
    from claimclock.rulebooks.schema import Rulebook

app = typer.Typer(help="Write, check and publish rulebooks.", no_args_is_help=True)
NAME, TITLE, CLAUSE = Text("Имя", "Name"), Text("Название", "Title"), Text("Пункт", "Clause")


@app.command("list")
def list_rulebooks(as_json: JsonFlag = False, lang: LangOption = Lang.en) -> None:
    """List the rulebooks. A broken one is left out, with a line on standard error."""
    from claimclock.cli.tables import print_table
    from claimclock.rulebooks.library import ORIGINS
    from claimclock.store.offline import reference_from_environment

    library = reference_from_environment().library()
    rows = [(each.name, each.title.to(language()), each.edition, library.origin(each.name)) for each in library.all()]
    if as_json:
        print_json([dict(zip(("name", "title", "edition", "origin"), row, strict=True)) for row in rows])
    else:
        headings = [NAME, TITLE, Text("Редакция", "Edition"), Text("Источник", "Origin")]
        print_table(None, headings, [(*row[:3], ORIGINS[row[3]]) for row in rows])
    for problem in library.warnings():
        complain(ClaimclockError(problem))


@app.command()
def show(
    name: Annotated[str, typer.Argument(metavar="NAME|FILE")], as_json: JsonFlag = False, lang: LangOption = Lang.en
) -> None:
    """Read a rulebook back: each duty as a sentence, and its perils, documents and grounds, each with its clause."""
    from claimclock.authoring import sentences
    from claimclock.cli.tables import heading
    from claimclock.store.offline import reference_from_environment

    reference = reference_from_environment()
    book = editions.named(reference.library(), name)
    if as_json:
        print_json(book.as_json())
        return
    heading(joined([book.name, book.title], " · "))
    penalty = sentences.Reading("penalty", Text("Пеня", "Penalty"), sentences.penalty(book))
    for title, readings in (
        (Text("Сроки", "Deadlines"), [*sentences.duties(book), penalty]),
        (
            Text("По закону; из двух сроков действует более ранний", "By statute; the earlier of two terms governs"),
            sentences.statutory_duties(book, reference.law()),
        ),
    ):
        heading(title)
        for reading in readings:
            say(joined([reading.name, reading.text], ": "))
        say("")
    _print_lists(book)


def _print_lists(book: "Rulebook") -> None:
    from claimclock.authoring.settlement_sentences import SAID, settlement
    from claimclock.cli.tables import heading, print_table
    from claimclock.law.statutes import cite

    heading(Text("Расчёт", "Settlement"))
    say(joined([*settlement(book), ""], "\n"))
    print_table(
        Text("Риски", "Perils"),
        [NAME, TITLE, CLAUSE, Text("Документы", "Documents")],
        ((key, peril.title, cite(peril.clause), book.checklist(key)) for key, peril in book.perils.items()),
    )
    print_table(Text("События", "Events"), [NAME, TITLE], ((key, each.title) for key, each in book.events.items()))
    for title, entries in (
        (Text("Документы", "Documents"), book.documents),
        (Text("Основания отсрочки", "Deferral grounds"), book.deferral_grounds),
        (Text("Основания отказа", "Refusal grounds"), book.refusals),
    ):
        print_table(
            title, [NAME, TITLE, CLAUSE], ((key, each.title, cite(each.clause)) for key, each in entries.items())
        )
    print_table(Text("Исключения", "Exclusions"), [CLAUSE, TITLE], book.exclusions.items())
    rest = book.model_dump(mode="json", exclude_defaults=True, include={"settlement", "cover", "subrogation"})
    rest["settlement"] = {key: value for key, value in rest["settlement"].items() if key not in SAID}
    rest["settlement"]["damage"] = {"at_most_value": book.settlement.damage.at_most_value}
    print_table(
        Text("Прочие условия", "Other provisions"), [NAME, Text("Значение или пункт", "Value or clause")], _flat(rest)
    )


def _flat(data: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in data.items():
        if not isinstance(value, dict):
            yield prefix + name, value
        elif value.keys() != {"ru", "en"}:
            yield from _flat(value, f"{prefix}{name}.")


@app.command()
def check(
    targets: Annotated[list[str] | None, typer.Argument(metavar="[NAME|FILE|FOLDER]...")] = None,
    encoding: EncodingOption = None,
    lang: LangOption = Lang.en,
) -> None:
    """Check rulebooks and run their examples: all, or those named. Gives every problem with its line, and exits 2."""
    from claimclock.authoring.check import checked
    from claimclock.rulebooks.reading import source_at
    from claimclock.store.offline import reference_from_environment

    reference, failed = reference_from_environment(), False
    library = reference.library()
    if not (places := [place for target in targets or library.names for place in _places(library, target)]):
        raise ClaimclockError(Text("файлов YAML там нет", "there is no YAML file there"))
    for place in places:
        try:
            if isinstance(place, Path):
                book = checked(source_at(place, encoding), reference.law(), place)
            else:
                book = checked(editions.published_text(place), reference.law())
            say(Text("{name}: в порядке", "{name}: ok", name=book.name))
        except ClaimclockError as error:
            failed = True
            editions.print_faults(error)
    raise typer.Exit(MISTAKE if failed else 0)


def _places(library: "Library", target: str) -> list[Path | str]:
    """Files, or the name of a published rulebook. An operator's file goes first, since it is what they edit."""
    from claimclock.rulebooks.library import rulebook_files

    if target in library.names:
        return [library.own_file(target) or (target if target in library.published else library.paths[target])]
    return [*rulebook_files(path)] if (path := Path(target)).is_dir() else [path]


@app.command()
def new(
    name: str,
    folder: Annotated[Path | None, typer.Option(help="Where to write it (default: your rulebooks folder).")] = None,
    lang: LangOption = Lang.en,
) -> None:
    """Write NAME.yaml: a short rulebook with comments, to be made into your own."""
    from claimclock.authoring.starter import starter
    from claimclock.store.offline import reference_from_environment

    reference, text = reference_from_environment(), starter(name)
    if not folder:
        if name in reference.library().names:
            taken = Text("правила {n} уже есть; выберите другое имя", "there is already a rulebook {n}", n=name)
            raise BadInput.at("", taken)
        reference.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    file = (folder or reference.folder / "rulebooks") / f"{name}.yaml"
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("x", encoding="utf-8") as written:
        written.write(text)
    say(str(file))


@app.command()
def schema(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the reference page instead.")] = False,
) -> None:
    """Print the JSON Schema, with which an editor completes and explains a rulebook's keys."""
    from claimclock.authoring.reference_page import reference_page
    from claimclock.authoring.schema import json_schema

    print(reference_page() if markdown else json.dumps(json_schema(), ensure_ascii=False, indent=2) + "\n", end="")


app.add_typer(editions.app)
