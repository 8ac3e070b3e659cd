"""What the ways of signing in share: the session that they open, and where they lead."""

from datetime import timedelta

import segno
from fastapi import Response
from markupsafe import Markup
from sqlalchemy import Connection

from claimclock.basics.text import Text
from claimclock.store import passwords, second_factors, tickets, tokens
from claimclock.store.accounts import Author
from claimclock.store.database import Lock, lock
from claimclock.store.sessions import Proof
from claimclock.store.users import User
from claimclock.web.pages.forms.people import author
from claimclock.web.pages.forms.unsent import Unsent
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SESSION_COOKIE, SignInNeeded, Visit, own_address, redirect


def open_session(visit: Visit, connection: Connection, user: User, proof: Proof, how: str | None = None) -> None:
    """From here on, forms carry the new session's token. `how` goes to the access log; None is a session renewed."""
    expires = visit.now + timedelta(hours=visit.store.settings.session_hours)
    tokens.revoke_secret(connection, visit.request.cookies.get(SESSION_COOKIE, ""))
    visit.secret = tokens.issue(connection, "session", visit.now, login=user.login, label=proof, expires_at=expires)
    visit.signed_in = user
    if how:
        Author(visit.now, user.login, visit.client).record(connection, "sign_in", how)


def change_password(visit: Visit, user: User, password_hash: str, response: Response) -> Response:
    """Ends the user's sessions. If the visitor's own is among them, `response` carries its successor."""
    is_own = user.login == visit.user.login
    with visit.store.db.write() as connection:
        lock(connection, Lock.STAFF)
        # Hashing takes a while, and a second click may have ended this session meanwhile.
        if not tokens.user_for(connection, "session", visit.secret, visit.now):
            raise SignInNeeded
        proof = Proof(tokens.label_of(connection, visit.secret))
        passwords.set_password(connection, user.login, password_hash)
        author(visit).changed(connection, user.login, "password set")
        if is_own:
            open_session(visit, connection, user, proof)
    return visit.with_session(response) if is_own else response


def destination(user: User, wanted: str) -> str:
    return own_address(wanted, "/board" if user.oversees else "/")


def welcome(visit: Visit, wanted: str, unsent: Unsent | None = None) -> Response:
    response = page(visit, "unsent.html", unsent=unsent) if unsent else redirect(destination(visit.user, wanted))
    return visit.with_session(response)


def ask_for_code(visit: Visit, login: str, *, enrolling: bool, unsent: Unsent | None = None) -> Response:
    """Follows a right password. A new secret waits in the ticket until a code proves that the app has it."""
    secret = second_factors.new_secret() if enrolling else ""
    with visit.store.db.write() as connection:
        ticket = tickets.issue(connection, "second_step", visit.secret, visit.now, login, secret)
    return code_page(visit, login, ticket, secret, unsent)


def code_page(
    visit: Visit,
    login: str,
    ticket: str,
    secret: str,
    unsent: Unsent | None,
    status: int = 200,
    problem: Text | None = None,
) -> Response:
    picture = _qr_code(second_factors.address_for_app(secret, login)) if secret else None
    shown = {"ticket": ticket, "secret": secret, "picture": picture, "unsent": unsent, "problem": problem}
    return page(visit, "sign_in_code.html", status, **shown)


def _qr_code(address: str) -> Markup:
    """Drawn into the page, so that no address serves the secret."""
    return Markup(segno.make(address).svg_inline(omitsize=True, light="#fff"))
