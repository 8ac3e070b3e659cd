"""How a command reaches the department's data."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, TypeVar

from claimclock.basics.errors import ClaimclockError
from claimclock.settings import load_settings
from claimclock.store.claims import Store
from claimclock.store.database import DATABASE_FILE, SITE, get_mark

if TYPE_CHECKING:
    from claimclock.desk import Desk

T = TypeVar("T")


def existing_store(*, strict: bool = True) -> Store:
    """A command run in the wrong folder must not answer from a new, empty database."""
    settings = load_settings()
    if not settings.database_url and not (settings.data_dir / DATABASE_FILE).exists():
        raise ClaimclockError(
            f"there is no Claimclock data in {settings.data_dir}: set CLAIMCLOCK_DATA_DIR, or start `claimclock serve`"
        )
    store = Store(settings, strict=strict)
    if not settings.public_url:
        # Links in letters must lead to the server, whose `--port` this command does not know.
        with store.db.read() as connection:
            settings.public_url = get_mark(connection, SITE)
    return store


def at_the_desk(store: Store, errand: Callable[["Desk"], Awaitable[T]]) -> T:
    from claimclock.desk import Desk
    from claimclock.temporal.client import connect

    async def run() -> T:
        return await errand(Desk(await connect(store.settings), store))

    return asyncio.run(run())
