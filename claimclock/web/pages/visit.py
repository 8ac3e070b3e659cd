"""Who is asking for a page, what their role allows, and whether a form really came from our own page."""

import asyncio
import hmac
import secrets
from collections.abc import Coroutine
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Request, Response
from fastapi.responses import RedirectResponse
from sqlalchemy import Connection
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from claimclock.activities.recording import actor_for
from claimclock.basics.errors import Forbidden
from claimclock.basics.text import LANGUAGES, Language, Text
from claimclock.desk import caller_for
from claimclock.states.journal import Actor
from claimclock.states.steps import Step
from claimclock.store import access_log, sessions
from claimclock.store.claims import Store, Stored, find_id
from claimclock.store.restrictions import Sight
from claimclock.store.users import Staff, User
from claimclock.web import guard, roles
from claimclock.web.services import Services
from claimclock.web.sub_path import root_of

SESSION_COOKIE, GUEST_COOKIE = "claimclock_session", "claimclock_guest"
MOST_FILES_AT_ONCE, MOST_FIELDS = 20, 5000
Values = dict[str, list[str]]
T = TypeVar("T")


class SignInNeeded(Exception):
    pass


class FormOutOfDate(Forbidden):
    """Its token is not this session's."""


@dataclass
class Visit:
    """One request. Routes are plain functions, run in a thread, since the database blocks."""

    request: Request
    services: Services
    loop: asyncio.AbstractEventLoop
    now: datetime
    signed_in: User | None = None
    # The session's secret, or a guest's cookie. The token in forms is derived from it.
    secret: str = ""
    form: Values = field(default_factory=dict)
    uploads: dict[str, list[UploadFile]] = field(default_factory=dict)
    guest_language: Language | None = None
    # The page's forms are not for this user.
    only_reads: bool = False

    @classmethod
    def of(cls, request: Request) -> "Visit":
        if not hasattr(request.state, "visit"):
            services: Services = request.app.state.services
            secret = request.cookies.get(GUEST_COOKIE) or secrets.token_urlsafe(32)
            request.state.visit = cls(request, services, asyncio.get_running_loop(), services.clock(), secret=secret)
        visit: Visit = request.state.visit
        return visit

    @property
    def store(self) -> Store:
        return self.services.store

    @property
    def user(self) -> User:
        if not self.signed_in:
            raise SignInNeeded
        return self.signed_in

    @property
    def sight(self) -> Sight:
        return Sight(self.user)

    @property
    def may_export(self) -> bool:
        return guard.may_export(self.store.settings, self.user)

    @property
    def actor(self) -> Actor:
        return actor_for(caller_for(self.user), self.store)

    @property
    def language(self) -> Language:
        asked = next((each for each in LANGUAGES if each == self.query("lang")), None)
        own = self.signed_in.language if self.signed_in else None
        return asked or self.guest_language or own or self.store.settings.language

    @property
    def today(self) -> date:
        return self.local(self.now).date()

    @property
    def csrf(self) -> str:
        return hmac.new(self.secret.encode(errors="replace"), b"csrf", "sha256").hexdigest()

    @property
    def address(self) -> str:
        url = self.request.url
        return f"{url.path}?{url.query}" if url.query else url.path

    @property
    def client(self) -> str:
        return self.request.client.host if self.request.client else ""

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.store.settings.zone)

    def query(self, name: str) -> str:
        return self.request.query_params.get(name, "").strip()

    def posted(self, name: str) -> str:
        return self.form.get(name, [""])[0]

    @property
    def key(self) -> str:
        """The idempotency key that the form carried, or a new one."""
        return self.posted("key")[:100] or new_key()

    def wait(self, work: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(work, self.loop).result()

    def take(self, claim_id: str, step: Step, if_version: str | None) -> int:
        return self.wait(self.services.desk.take(claim_id, step, caller_for(self.user), self.key, if_version))

    def load(self, claim_id: str) -> Stored:
        with self.store.db.read() as connection:
            return self.store.load(connection, claim_id)

    def find(self, connection: Connection, id_or_number: str) -> str:
        """The id of a claim that a form names, if the user may see it."""
        claim_id = find_id(connection, id_or_number)
        guard.require_sight(self.request, connection, self.user, claim_id, id_or_number)
        return claim_id

    def note(self, action: access_log.Action, *, claim: str | None = None, subject: str = "") -> None:
        """Into the access log, as done by whoever is signed in."""
        login = self.signed_in.login if self.signed_in else None
        access_log.note(self.store.db, access_log.Access(self.now, login, action, self.client, claim, subject))

    def staff(self) -> Staff:
        with self.store.db.read() as connection:
            return Staff(connection, self.today)

    def set_cookie(self, response: Response, name: str, value: str, seconds: int | None = None) -> None:
        secure = self.request.url.scheme == "https" or self.store.settings.base_url.startswith("https:")
        # Lax, so that a link in a letter opens the claim without signing in again.
        path = root_of(self.store.settings) or "/"
        response.set_cookie(name, value, seconds, path=path, httponly=True, samesite="lax", secure=secure)

    def with_session(self, response: Response) -> Response:
        length = timedelta(hours=self.store.settings.session_hours)
        self.set_cookie(response, SESSION_COOKIE, self.secret, int(length.total_seconds()))
        return response

    def recognise(self) -> None:
        if secret := self.request.cookies.get(SESSION_COOKIE):
            with self.store.db.read() as connection:
                self.signed_in = sessions.user_of(connection, self.store.settings, secret, self.now)
            self.secret = secret if self.signed_in else self.secret

    @property
    def is_foreign(self) -> bool:
        return self.request.headers.get("sec-fetch-site") in ("cross-site", "same-site")

    async def read_fields(self) -> None:
        posted = await self.request.form(max_files=MOST_FILES_AT_ONCE, max_fields=MOST_FIELDS)
        for name, value in posted.multi_items():
            if isinstance(value, str):
                self.form.setdefault(name, []).append(value.replace("\r\n", "\n"))
            elif value.filename:
                self.uploads.setdefault(name, []).append(value)

    async def read_form(self) -> None:
        await self.read_fields()
        if self.is_foreign or not hmac.compare_digest(self.posted("csrf").encode(errors="replace"), self.csrf.encode()):
            raise FormOutOfDate(
                Text(
                    "Форма устарела или отправлена с другого сайта. Откройте страницу заново.",
                    "The form is out of date, or came from another site. Open the page again.",
                )
            )


def new_key() -> str:
    return secrets.token_urlsafe(16)


def redirect(address: str) -> Response:
    return RedirectResponse(address, 303)


def own_address(address: str, otherwise: str = "/") -> str:
    """A path on this site, so that `next` never leads to another."""
    local = address.startswith("/") and not address.startswith("//") and "\\" not in address
    return address if local and address.isprintable() else otherwise


def _admitting(allowed: roles.Allowed | None) -> Any:
    """The role is checked before the body is used, and no POST gets past here without its token."""

    def check(visit: Visit) -> None:
        visit.recognise()
        if allowed and visit.signed_in:
            with visit.store.db.read() as connection:
                guard.admit(visit.request, connection, visit.user)
        elif "secret" in visit.request.path_params:
            with visit.store.db.read() as connection:
                guard.admit_claimant(visit.request, connection, visit.services)

    async def admit(request: Request) -> Any:
        visit = Visit.of(request)
        await asyncio.to_thread(check, visit)
        try:
            if allowed and not visit.signed_in and request.method == "POST":
                # Only so that the sign-in page can keep what was typed.
                with suppress(HTTPException):
                    await visit.read_fields()
            if allowed:
                allowed.require(visit.user, request.method)
                visit.only_reads = visit.user.role in allowed.readers
            if request.method == "POST":
                await visit.read_form()
            yield visit
        finally:
            await request.close()

    if allowed:
        roles.DECLARED[admit] = allowed
    return Depends(admit)


Anyone = Annotated[Visit, _admitting(None)]
# One's own sign-in and settings, which an auditor may change too.
Oneself = Annotated[Visit, _admitting(roles.ONESELF)]
SignedIn = Annotated[Visit, _admitting(roles.STAFF)]
# A page that is only a form, and so is not for an auditor.
Working = Annotated[Visit, _admitting(roles.WORKERS)]
Overseer = Annotated[Visit, _admitting(roles.OVERSEERS)]
Supervisor = Annotated[Visit, _admitting(roles.SUPERVISORS)]
Admin = Annotated[Visit, _admitting(roles.ADMINS)]
