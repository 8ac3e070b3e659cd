"""How a command reaches the department's data."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any, TypeVar

from sqlalchemy import Select

from claimclock.basics.errors import BadInput, ClaimclockError, Forbidden, quoted
from claimclock.basics.text import Text
from claimclock.settings import load_settings
from claimclock.store import access_log
from claimclock.store.access_log import COMMAND_LINE, Access, Action
from claimclock.store.claims import Store
from claimclock.store.database import DATABASE_FILE, SITE, get_mark
from claimclock.store.users import Staff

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


def login_of(store: Store, login: str | None, *roles: str) -> str:
    """Whom the access log names. With `roles`, a user who is named must have one of them."""
    if not login:
        return COMMAND_LINE
    with store.db.read() as connection:
        user = Staff(connection, datetime.now(store.settings.zone).date()).everyone.get(login)
    if not (user and user.active):
        raise BadInput.at(
            "--user",
            Text("нет действующего пользователя {login}", "there is no active user {login}", login=quoted(login)),
        )
    if roles and user.role not in roles:
        raise Forbidden(Text("Для этого нужна роль: {roles}.", "This needs the role: {roles}.", roles=roles))
    return user.login


def note_access(
    store: Store, login: str, action: Action, claim: str | None = None, *, command: str, held: Select[Any] | None = None
) -> None:
    access = Access(datetime.now(UTC), login, action, claim=claim, subject=f"claimclock {command}")
    access_log.note(store.db, access, held)


def at_the_desk(store: Store, errand: Callable[["Desk"], Awaitable[T]]) -> T:
    from claimclock.desk import Desk
    from claimclock.temporal.client import connect

    async def run() -> T:
        return await errand(Desk(await connect(store.settings), store))

    return asyncio.run(run())
