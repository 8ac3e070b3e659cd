"""`claimclock tables`: the key rate in force, and its update from the Bank of Russia."""

import asyncio
from datetime import UTC, datetime

import typer

from claimclock.basics.text import Text, joined
from claimclock.cli.options import JsonFlag, Lang, LangOption, print_json, say
from claimclock.law.key_rate import KeyRate

app = typer.Typer(help="Show and update the key rate.", no_args_is_help=True)


@app.command()
def show(as_json: JsonFlag = False, lang: LangOption = Lang.en) -> None:
    """Say what the key rate is, and through which day it is confirmed."""
    from claimclock.store.offline import reference_from_environment

    _report(reference_from_environment().law().key_rate, as_json, None)


@app.command()
def update(as_json: JsonFlag = False, lang: LangOption = Lang.en) -> None:
    """Read the key rate from CLAIMCLOCK_KEY_RATE_URL. A bad answer changes nothing, and exits with 2."""
    from claimclock.activities.key_rate import update_key_rate
    from claimclock.settings import load_settings
    from claimclock.store.claims import Store

    # It may make the database, since `assess` needs the rate where no server has ever run.
    store = Store(load_settings())
    changed = asyncio.run(update_key_rate(store, datetime.now(UTC)))
    _report(store.reference.law().key_rate, as_json, changed)


def _report(key_rate: KeyRate, as_json: bool, changed: bool | None) -> None:
    since, through = key_rate.changes[-1], key_rate.confirmed_through
    if as_json:
        shown = {"percent": f"{key_rate.rates[since]:f}", "since": str(since), "confirmed_through": str(through)}
        print_json(shown if changed is None else shown | {"changed": changed})
        return
    standing = Text(
        "Ключевая ставка — {rate}% с {since}, подтверждена по {through}.",
        "The key rate is {rate}% since {since}, confirmed through {through}.",
        rate=key_rate.rates[since],
        since=since,
        through=through,
    )
    outcome = Text("Обновлено.", "Updated.") if changed else Text("Нового нет.", "Nothing is new.")
    say(standing if changed is None else joined([outcome, standing]))
