"""`claimclock key ...`: the keys of Temporal's payloads and of backups."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING

import typer

from claimclock.basics.errors import ClaimclockError
from claimclock.cli.options import say

if TYPE_CHECKING:
    from claimclock.desk import Desk
    from claimclock.store.claims import Store

app = typer.Typer(help="Rotate the key of Temporal's payloads, and make a key for backups.", no_args_is_help=True)


def _log_change(store: "Store", subject: str) -> None:
    from claimclock.store.access_log import COMMAND_LINE, Access, note

    note(store.db, Access(datetime.now(UTC), COMMAND_LINE, "key_changed", subject=subject))


@app.command()
def rotate() -> None:
    """Give the embedded Temporal a new key. The old ones still open what they encrypted. The server may be running."""
    from claimclock.cli.stores import existing_store
    from claimclock.operations.payload_keys import note_keys
    from claimclock.temporal import codec, keys

    store = existing_store(strict=False)
    if store.settings.payload_key or store.settings.temporal_address:
        raise ClaimclockError("this key is yours to set: give CLAIMCLOCK_PAYLOAD_KEY=NEW,OLD to every process")
    keys.add_own_key(store.settings.data_dir)
    current = codec.key_id(keys.own_keys(store.settings.data_dir)[0])
    note_keys(store, used=[current])
    _log_change(store, f"key {current} made current")
    say(f"The payload key is now {current}. `claimclock key retire` moves running workflows to it.")


@app.command()
def retire() -> None:
    """Restart from the journal the workflows that need an old key, and drop the data folder's old keys."""
    from claimclock.cli.stores import at_the_desk, existing_store
    from claimclock.operations import payload_keys
    from claimclock.temporal import codec, keys

    store = existing_store(strict=False)
    folder = store.settings.data_dir

    async def move(desk: "Desk") -> tuple[set[str], int]:
        held = payload_keys.held_keys(desk)
        old = {*held, *payload_keys.used_keys(store)} - set(held[:1])
        restarted = await payload_keys.restart_runs(desk, old) if old else set()
        await payload_keys.start_again(desk, restarted)
        if old and (await payload_keys.runs_by_key(desk)).keys() & old:
            raise ClaimclockError("an old key is still in use: give every server and worker the current one first")
        return old, len(restarted)

    old, restarted = at_the_desk(store, move)
    if not old:
        say("There is no old key.")
        return
    own = [] if store.settings.temporal_address else keys.own_keys(folder)
    if dropped := [key for key in own if codec.key_id(key) in old]:
        keys.drop_own_keys(folder, dropped)
    payload_keys.note_keys(store, forgotten=old)
    _log_change(store, ", ".join(f"key {each} retired" for each in sorted(old)))
    say(f"Workflows restarted under the current key: {restarted}. No running one needs {', '.join(sorted(old))}.")
    if store.settings.payload_key and "," in store.settings.payload_key.get_secret_value():
        say("Leave only the first key in CLAIMCLOCK_PAYLOAD_KEY.")


@app.command("for-backups")
def for_backups() -> None:
    """Print a new pair of keys for CLAIMCLOCK_BACKUP_KEY, as a key file of the `age` tool. Nothing is stored."""
    from claimclock.operations.backup_key import new_key_file

    say(new_key_file())
