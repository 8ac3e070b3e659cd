"""`claimclock person export`: what is held about one person."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from claimclock.cli.claim import UserOption
from claimclock.cli.options import JsonFlag, Lang, LangOption
from claimclock.cli.outputs import ForceFlag, check_free, save

app = typer.Typer(help="Answer a person's request for their data.", no_args_is_help=True)


@app.command()
def export(
    name: Annotated[str, typer.Argument(help="The full name, as a claim or a policy has it, in any letter case.")],
    file: Annotated[Path, typer.Argument(help="The JSON file to write.", readable=False)] = Path("person.json"),
    email: Annotated[str | None, typer.Option(help="Only where they have this address: for namesakes.")] = None,
    user: UserOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Write one person's details, claims, payments and letters, without other people's details."""
    from claimclock.cli.stores import existing_store, login_of
    from claimclock.store.privacy.person import Person, export_person

    person, store = Person.read({"name": name, "email": email}), existing_store()
    check_free(file, force)
    save(file, export_person(store, person, login_of(store, user, "admin"), datetime.now(UTC)), force, as_json)
