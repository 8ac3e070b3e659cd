"""What a request's address names, whether its user may see that, and the entry that it leaves in the access log.

Every page and API route passes through `admit`, so a new route under a claim is guarded and logged with no more code.
"""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from fastapi import Request
from pydantic import TypeAdapter
from sqlalchemy import Connection, Select, select
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from claimclock.basics.errors import Conflict, Forbidden, NotFound
from claimclock.basics.text import Text
from claimclock.settings import Settings
from claimclock.store import access_log, tokens
from claimclock.store.access_log import Access, Action
from claimclock.store.bank_tables import payment_orders, statement_lines
from claimclock.store.claims import find_id, no_claim
from claimclock.store.files import LARGEST_ID
from claimclock.store.message_tables import messages
from claimclock.store.restrictions import Sight
from claimclock.store.tables import claims, outbox
from claimclock.store.users import User
from claimclock.web.services import Services

# Parameters of an address that name something of a claim's, where the address does not name the claim itself.
_BELONGINGS = {
    "message": messages.c.id,
    "letter": outbox.c.id,
    "order": payment_orders.c.id,
    "batch": payment_orders.c.file,
    "line": statement_lines.c.id,
}
_WHOLE = TypeAdapter(int)
_WHOLE_CLAIM = ("/dossier.zip", "/case")


@dataclass
class Trace:
    """What the log will be told once the answer is known. With no `login`, the visitor is a claimant."""

    login: str | None
    claim_ids: Sequence[str] = ()
    is_hidden: bool = False
    exported: Select[Any] | None = None


def admit(request: Request, connection: Connection, user: User) -> None:
    """A claim that the user may not see is answered as one that does not exist."""
    trace = request.state.trace = Trace(user.login, _claims_named(connection, request.path_params))
    if hidden := Sight(user).hidden_among(connection, trace.claim_ids):
        trace.claim_ids, trace.is_hidden = sorted(hidden), True
        named = request.path_params.get("id")
        raise no_claim(named) if named else NotFound(Text("Такой страницы нет.", "There is no such page."))


def admit_claimant(request: Request, connection: Connection, services: Services) -> None:
    secret = request.path_params.get("secret")
    if secret and (claim_id := tokens.claim_for(connection, secret, services.clock())):
        request.state.trace = Trace(None, [claim_id])


def require_sight(request: Request, connection: Connection, user: User, claim_id: str, named: str = "") -> None:
    """For a claim that a form names. `named` is what the user called it."""
    if Sight(user).hidden_among(connection, [claim_id]):
        request.state.trace = Trace(user.login, [claim_id], is_hidden=True)
        raise no_claim(named or claim_id)


def may_export(settings: Settings, user: User) -> bool:
    return user.supervises or not settings.exports_need_supervisor


def require_export(settings: Settings, user: User) -> None:
    if not may_export(settings, user):
        raise Forbidden(Text("Выгружать много дел сразу может руководитель.", "Only a supervisor exports in bulk."))


def exported(request: Request, serials: Select[Any]) -> None:
    """Has the request logged as an export of these claims."""
    request.state.trace.exported = serials


def _claims_named(connection: Connection, named: dict[str, str]) -> Sequence[str]:
    if "id" in named:
        # Some routes take a claim's number for its id.
        with suppress(NotFound, Conflict):
            return [find_id(connection, named["id"])]
        return ()
    for name, column in _BELONGINGS.items():
        if name in named:
            number = _as_a_route_reads(named[name])
            query = select(claims.c.id).join(column.table, column.table.c.claim == claims.c.serial)
            return connection.scalars(query.where(column == number).distinct()).all()
    return ()


def _as_a_route_reads(written: str) -> int:
    """A route takes `+7`, `7.0` and `0_7` for 7, so the guard must too."""
    try:
        number: int = _WHOLE.validate_python(written)
    except ValueError:
        return 0
    return number if 0 < number <= LARGEST_ID else 0


class AccessTrail:
    """Writes the entry before the first byte of the answer leaves."""

    def __init__(self, app: ASGIApp, services: Services) -> None:
        self.app, self.services = app, services

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        state = scope.setdefault("state", {})

        async def after_logging(message: Message) -> None:
            trace = state.get("trace") if message["type"] == "http.response.start" else None
            if trace and (action := _action(scope["route"].path, trace, message)):
                await asyncio.to_thread(self._note, scope, trace, action)
            await send(message)

        await self.app(scope, receive, after_logging)

    def _note(self, scope: Scope, trace: Trace, action: Action) -> None:
        # The route's pattern, since an address may hold a secret. The numbers in it say which file was taken.
        subject = scope["route"].path
        for name, value in scope["path_params"].items() if action in ("download", "export") else ():
            subject = subject.replace(f"{{{name}}}", value) if name not in ("id", "secret") else subject
        held, one = trace.exported, trace.claim_ids[0] if len(trace.claim_ids) == 1 else None
        if len(trace.claim_ids) > 1 and action != "denied":
            held = select(claims.c.serial).where(claims.c.id.in_(trace.claim_ids))
        address = scope["client"][0] if scope.get("client") else ""
        access = Access(self.services.clock(), trace.login, action, address, one, f"{scope['method']} {subject}")
        access_log.note(self.services.store.db, access, held)


def _action(route: str, trace: Trace, answer: Message) -> Action | None:
    """A refused form shows its claim again, so that counts as a read too."""
    status = answer["status"]
    if trace.is_hidden or (status == 403 and trace.login):
        return "denied"
    if status not in (200, 201, 409, 412, 422):
        return None
    if status == 200 and (trace.exported is not None or route.endswith(_WHOLE_CLAIM)):
        return "export"
    if Headers(raw=answer["headers"]).get("content-disposition", "").startswith("attachment"):
        return "download"
    return "read" if trace.claim_ids else None
