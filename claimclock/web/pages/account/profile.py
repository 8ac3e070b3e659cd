"""A user's own page: language, absence, password and the calendar feed."""

from typing import Any

from fastapi import APIRouter, Response

from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.text import Text
from claimclock.store import passwords, tokens
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.forms.people import (
    absence_form,
    new_password_hash,
    password_fields,
    profile_form,
    save_profile,
)
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Values, Visit, own_address, redirect

router = APIRouter()


@router.get("/account")
def show_account(visit: SignedIn) -> Response:
    return _shown(visit)


@router.post("/account/language")
def set_language(visit: SignedIn) -> Response:
    save_profile(visit, visit.user.login, profile_form(visit, ("language",), None, visit.form))
    return redirect(own_address(visit.posted("next")))


@router.post("/account/absence")
def set_absence(visit: SignedIn) -> Response:
    form = absence_form(visit, visit.user, visit.staff(), {} if visit.posted("clear") else visit.form)
    try:
        save_profile(visit, visit.user.login, form)
    except ClaimclockError as error:
        return _shown(visit, form.fail(error).status, absence=form)
    return redirect("/account?done=saved")


@router.post("/account/password")
def set_password(visit: SignedIn) -> Response:
    """Ends every other session. Guessing the current password here is throttled as it is at sign-in."""
    form, db, login = _password_form(visit, visit.form), visit.store.db, visit.user.login
    try:
        if not passwords.sign_in(db, login, form.value("current_password"), visit.client, visit.now):
            raise BadInput.at("current_password", Text("указан неверно", "is wrong"))
        password_hash = new_password_hash(form)
    except ClaimclockError as error:
        return _shown(visit, form.fail(error).status, password=form)
    with db.write() as connection:
        passwords.set_password(connection, login, password_hash)
    return visit.start_session(redirect("/account?done=saved"), login)


@router.post("/account/feed")
def issue_feed(visit: SignedIn) -> Response:
    with visit.store.db.write() as connection:
        tokens.revoke_of_user(connection, visit.user.login, "feed")
        secret = tokens.issue(connection, "feed", visit.now, login=visit.user.login)
    return _shown(visit, feed_address=f"{visit.store.settings.base_url}/feed/{secret}.ics")


@router.post("/account/feed/revoke")
def revoke_feed(visit: SignedIn) -> Response:
    with visit.store.db.write() as connection:
        tokens.revoke_of_user(connection, visit.user.login, "feed")
    return redirect("/account?done=revoked")


def _password_form(visit: Visit, posted: Values) -> Form:
    return Form([Group(password_fields("current_password", "password", "password_again"))], visit.language, posted)


def _shown(visit: Visit, status: int = 200, **given: Any) -> Response:
    with visit.store.db.read() as connection:
        feeds = tokens.of_user(connection, visit.user.login, "feed")
    blank = {"absence": absence_form(visit, visit.user, visit.staff()), "password": _password_form(visit, {})}
    return page(visit, "account.html", status, **blank | {"feeds": feeds, "feed_address": None} | given)
