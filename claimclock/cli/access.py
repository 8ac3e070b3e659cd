"""`claimclock access-log`."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer

from claimclock.basics.errors import BadInput, unknown
from claimclock.basics.text import Text
from claimclock.cli.options import JsonFlag, Lang, LangOption, print_json, read_when, say

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from claimclock.store.claims import Store
    from claimclock.store.tables import Record

app = typer.Typer()
When = Annotated[str | None, typer.Option(metavar="DATE", help="A day in the office's zone, or a time.")]


@app.command("access-log")
def show_access_log(
    user: Annotated[str | None, typer.Option(metavar="LOGIN", help="Only what this user did.")] = None,
    claim: Annotated[str | None, typer.Option(help="Only this claim, by number or id, in bulk exports too.")] = None,
    action: Annotated[str | None, typer.Option(help="Only this: sign_in_failed, read, export and so on.")] = None,
    since: When = None,
    through: When = None,
    before: Annotated[int | None, typer.Option(min=1, max=2**62, help="Only entries with a smaller id.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=1_000_000, help="The most entries to show.")] = 1000,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Who signed in or failed to, who saw which claim, and who changed users, rulebooks or tables. Newest first."""
    from claimclock.basics.dates import Moment
    from claimclock.cli.stores import existing_store
    from claimclock.store import access_log
    from claimclock.store.claims import find_id

    if not (kind := next((each for each in access_log.ACTIONS if each == action), None)) and action:
        raise BadInput.at(
            "--action", unknown(Text("неизвестное действие", "unknown action"), action, access_log.ACTIONS)
        )
    store = existing_store(strict=False)
    zone, first, last = store.settings.zone, read_when("--since", since), read_when("--through", through)
    period = (Moment.of(first, zone).start(zone) if first else None, Moment.of(last, zone).end(zone) if last else None)
    with store.db.read() as connection:
        row = store.load(connection, find_id(connection, claim)).row if claim else None
        found = access_log.entries(connection, access_log.Search(user, kind, row, *period, before), limit + 1)
        following = found[limit - 1].id if len(found) > limit else None
        if as_json:
            print_json(
                {"items": [_as_json(store, connection, each) for each in found[:limit]], "next_before": following}
            )
            return
    _print(store, list(found[:limit]))
    if following:
        say(
            Text(
                "Есть более ранние записи: --before {id}", "There are earlier entries: --before {id}", id=str(following)
            )
        )


def _when(store: "Store", entry: "Record") -> datetime:
    moment: datetime = entry.at.astimezone(store.settings.zone)
    return moment.replace(microsecond=0)


def _as_json(store: "Store", connection: "Connection", entry: "Record") -> dict[str, Any]:
    from claimclock.store.access_log import claims_held

    held = list(claims_held(connection, entry.id)) if entry.claims else []
    return entry._asdict() | {"at": _when(store, entry).isoformat(), "claims": held}


def _print(store: "Store", found: "list[Record]") -> None:
    from claimclock.cli.tables import print_table
    from claimclock.store.access_log import ACTION_TITLES

    headings = (("Когда", "When"), ("Кто", "Who"), ("Откуда", "From"), ("Что", "What"), ("Дело", "Claim"), ("", ""))
    rows = [
        (
            _when(store, each),
            each.login,
            each.address,
            ACTION_TITLES.get(each.action, each.action),
            Text("дел: {n}", "claims: {n}", n=each.claims) if each.claims else each.number,
            each.subject,
        )
        for each in found
    ]
    print_table(None, [Text(*each) for each in headings], rows)
    if not rows:
        say(Text("Таких записей нет.", "There are no such entries."))
