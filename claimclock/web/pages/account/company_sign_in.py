"""Signing in through the company's provider, and linking a local account to it.

The way there is a link: the pages' `form-action` would stop a form that is redirected to another site.
"""

import logging

from fastapi import APIRouter, Response

from claimclock.basics.errors import ClaimclockError, quoted
from claimclock.basics.text import Text
from claimclock.store import identities, throttle, tickets
from claimclock.store.accounts import Author
from claimclock.store.identities import Person, TurnedAway
from claimclock.store.sessions import Proof
from claimclock.web import provider
from claimclock.web.pages.account.entering import open_session, welcome
from claimclock.web.pages.account.profile import confirm_password, refused
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import GUEST_COOKIE, Anyone, Oneself, Visit, new_key, redirect
from claimclock.web.provider import Flow, ProviderFault

router = APIRouter()
log = logging.getLogger(__name__)
LONGEST_NEXT = 2000
_NOT_OURS = Text(
    "Этот вход устарел, уже завершён или начат в другом браузере. Начните заново.",
    "This sign-in is out of date, already finished, or was begun in another browser. Start again.",
)


@router.get("/sign-in/company")
def start(visit: Anyone) -> Response:
    if not visit.store.settings.oidc_issuer:
        return redirect("/sign-in")
    try:
        flow, address = _begin(visit, None, visit.query("next")[:LONGEST_NEXT])
    except ProviderFault as fault:
        return _faulty(visit, fault)
    return _in_this_browser(visit, flow, redirect(address))


@router.post("/account/company")
def start_linking(visit: Oneself) -> Response:
    identities.issuer_of(visit.store.settings)
    try:
        confirm_password(visit)
    except ClaimclockError as error:
        return refused(visit, "linking", error)
    try:
        flow, address = _begin(visit, visit.user.login, "/account?done=saved")
    except ProviderFault as fault:
        return _faulty(visit, fault)
    return _in_this_browser(visit, flow, page(visit, "company_link.html", onward=address))


@router.get(provider.CALLBACK)
def finish(visit: Anyone) -> Response:
    # With `lang`, it is the link to the other language on a refusal's page.
    if not visit.store.settings.oidc_issuer or visit.query("lang"):
        return redirect("/sign-in?lang=" + visit.language)
    flow, issuer = (
        Flow(visit.query("state"), visit.request.cookies.get(GUEST_COOKIE, "")),
        identities.issuer_of(visit.store.settings),
    )
    with visit.store.db.write() as connection:
        ticket = tickets.find(connection, "provider", flow.browser, visit.now, flow.state)
        is_first = ticket and tickets.spend(connection, flow.state)
    if not ticket or not is_first or ticket.login not in (None, visit.signed_in and visit.signed_in.login):
        return _failed(visit, 400, TurnedAway(None, "unknown or used state", _NOT_OURS))
    if error := visit.query("error"):
        text = Text(
            "Служба входа компании отказала: {error}.",
            "The company's sign-in service refused: {error}.",
            error=quoted(error),
        )
        return _failed(visit, 403, TurnedAway(None, f"refused with {quoted(error).to('en')}", text))
    try:
        person = _person(visit, flow, issuer)
    except ProviderFault as fault:
        return _faulty(visit, fault)
    by = Author(visit.now, ticket.login or identities.PROVIDER, visit.client)
    with visit.store.db.write() as connection:
        if ticket.login:
            outcome = identities.link_own(connection, by, visit.user, issuer, person)
        else:
            outcome = identities.admit(connection, by, issuer, person)
        if not isinstance(outcome, TurnedAway):
            open_session(visit, connection, outcome, Proof.PROVIDER, "provider")
    return _failed(visit, 403, outcome) if isinstance(outcome, TurnedAway) else welcome(visit, ticket.note)


def _begin(visit: Visit, linking: str | None, wanted: str) -> tuple[Flow, str]:
    browser = visit.request.cookies.get(GUEST_COOKIE) or new_key() + new_key()
    with provider.reach(visit.store.settings) as company:
        with visit.store.db.write() as connection:
            flow = Flow(tickets.issue(connection, "provider", browser, visit.now, linking, wanted), browser)
        return flow, company.address_for(flow)


def _in_this_browser(visit: Visit, flow: Flow, response: Response) -> Response:
    visit.set_cookie(response, GUEST_COOKIE, flow.browser)
    return response


def _person(visit: Visit, flow: Flow, issuer: str) -> Person:
    if (visit.query("iss") or issuer).rstrip("/") != issuer:
        raise ProviderFault("the answer came from another issuer")
    if not visit.query("code"):
        raise ProviderFault("the answer holds no code")
    with provider.reach(visit.store.settings) as company:
        return company.person(flow, visit.query("code"), visit.now)


def _faulty(visit: Visit, fault: ProviderFault) -> Response:
    # Also in the server's log, since nobody may be able to sign in and read the other.
    log.warning("the sign-in provider failed", extra={"outcome": fault.why})
    return _failed(visit, 503, TurnedAway(None, fault.why, fault.text))


def _failed(visit: Visit, status: int, refusal: TurnedAway) -> Response:
    throttle.note_provider_failure(visit.store.db, Author(visit.now, refusal.login, visit.client), refusal.why)
    # The refusal may have ended this very session.
    visit.recognise()
    return page(visit, "company_refusal.html", status, text=refusal.text)
