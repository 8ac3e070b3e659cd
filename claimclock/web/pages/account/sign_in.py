"""Signing in with a password, then with a code if the user has a second factor, and signing out."""

from typing import NamedTuple

from fastapi import APIRouter, Response
from sqlalchemy import Connection

from claimclock.basics.text import Text
from claimclock.store import passwords, second_factors, throttle, tickets, tokens, users
from claimclock.store.accounts import Author
from claimclock.store.database import Lock, lock
from claimclock.store.sessions import Proof
from claimclock.web.pages.account.entering import ask_for_code, code_page, destination, open_session, welcome
from claimclock.web.pages.forms.people import author
from claimclock.web.pages.forms.unsent import Unsent
from claimclock.web.pages.render import address, page
from claimclock.web.pages.visit import SESSION_COOKIE, Anyone, Oneself, Visit, own_address, redirect

router = APIRouter()
_TOO_LATE = Text("Время на ввод кода вышло. Начните заново.", "The time for the code has run out. Start again.")
_WRONG_CODE = Text(
    "Код неверен или уже использован. Дождитесь следующего.", "The code is wrong or already used. Wait for the next."
)


class Accepted(NamedTuple):
    how: str
    recovery_codes: list[str] | None = None


@router.get("/sign-in")
def show_sign_in(visit: Anyone) -> Response:
    return redirect(own_address(visit.query("next"))) if visit.signed_in else sign_in_page(visit)


@router.post("/sign-in")
def sign_in(visit: Anyone) -> Response:
    login, password = visit.posted("login").strip(), visit.posted("password")
    unsent = Unsent.unpacked(visit.posted("unsent"))
    if not visit.store.settings.passwords:
        return sign_in_page(visit, 403, passwords.TURNED_OFF, unsent)
    try:
        user = passwords.sign_in(visit.store.db, login, password, visit.client, visit.now)
    except throttle.Throttled as error:
        return sign_in_page(visit, 429, error.text, unsent)
    if not user:
        return sign_in_page(visit, 401, Text("Неверный логин или пароль.", "Wrong login or password."), unsent)
    with visit.store.db.read() as connection:
        factor = second_factors.standing(connection, user.login)
    if factor.enrolled or factor.required:
        return ask_for_code(visit, user.login, enrolling=not factor.enrolled, unsent=unsent)
    with visit.store.db.write() as connection:
        open_session(visit, connection, user, Proof.PASSWORD, "password")
    return welcome(visit, visit.query("next"), unsent)


@router.get("/sign-in/code")
def start_again(visit: Anyone) -> Response:
    """The code's page is only ever the answer to a password, so its address leads back to the start."""
    return redirect(address("/sign-in", lang=visit.query("lang"), next=visit.query("next")))


@router.post("/sign-in/code")
def take_code(visit: Anyone) -> Response:
    """Also finishes the setting up of a second factor, whether at sign-in or from the user's own page."""
    db, given, unsent = visit.store.db, visit.posted("ticket"), Unsent.unpacked(visit.posted("unsent"))
    passwords.require_on(visit.store.settings)
    with db.read() as connection:
        ticket = tickets.find(connection, "second_step", visit.secret, visit.now, given)
    if not ticket or not (login := ticket.login):
        return sign_in_page(visit, 401, _TOO_LATE, unsent)
    try:
        counted = throttle.count(db, "code", login, visit.client, visit.now)
    except throttle.Throttled as error:
        return code_page(visit, login, given, ticket.note, unsent, 429, error.text)
    was_signed_in = bool(visit.signed_in and visit.signed_in.login == login)
    with db.write() as connection:
        lock(connection, Lock.STAFF)
        user = users.get_user(connection, login)
        is_live = user.active and tickets.find(connection, "second_step", visit.secret, visit.now, given)
        if accepted := _check(visit, connection, login, ticket.note) if is_live else None:
            tickets.spend(connection, given)
            throttle.forgive(connection, "code", login, counted)
            open_session(visit, connection, user, Proof.CODE, None if was_signed_in else accepted.how)
    if not is_live:
        return sign_in_page(visit, 401, _TOO_LATE, unsent)
    if not accepted:
        return code_page(visit, login, given, ticket.note, unsent, 401, _WRONG_CODE)
    if not accepted.recovery_codes:
        return welcome(visit, visit.query("next"), unsent)
    onward = "/account" if was_signed_in else destination(user, visit.query("next"))
    return visit.with_session(
        page(visit, "recovery_codes.html", codes=accepted.recovery_codes, onward=onward, unsent=unsent)
    )


def _check(visit: Visit, connection: Connection, login: str, new_secret: str) -> Accepted | None:
    code, by = visit.posted("code"), Author(visit.now, login, visit.client)
    if new_secret:
        if recovery_codes := second_factors.enrol(connection, by, login, new_secret, code):
            return Accepted("password and code", recovery_codes)
    elif second_factors.spend_code(connection, login, code, visit.now):
        return Accepted("password and code")
    elif second_factors.spend_recovery_code(connection, login, code):
        return Accepted("password and recovery code")
    by.record(connection, "sign_in_failed", "code")
    return None


@router.post("/sign-out")
def sign_out(visit: Oneself) -> Response:
    with visit.store.db.write() as connection:
        tokens.revoke_secret(connection, visit.secret)
        author(visit).record(connection, "sign_out")
    response = redirect("/sign-in")
    visit.set_cookie(response, SESSION_COOKIE, "", 0)
    return response


def sign_in_page(
    visit: Visit, status: int = 200, problem: Text | None = None, unsent: Unsent | None = None
) -> Response:
    samples = [each for each in visit.staff().everyone.values() if each.active] if visit.services.demo_password else []
    return page(visit, "sign_in.html", status, problem=problem, samples=samples, unsent=unsent)
