"""A user's own page: language, absence, password, API tokens and the calendar feed."""

from typing import Any

from fastapi import APIRouter, Response

from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.text import Text
from claimclock.store import identities, passwords, second_factors, throttle, tokens
from claimclock.web.pages.account.entering import change_password
from claimclock.web.pages.forms import api_tokens
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.forms.people import (
    absence_form,
    author,
    new_password_hash,
    password_fields,
    profile_form,
    save_profile,
)
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Oneself, SignedIn, Visit, own_address, redirect

router = APIRouter()
# The page's forms that ask for the password again, and their fields.
_ASKING = {
    "password": ("current_password", "password", "password_again"),
    "factor_form": ("current_password",),
    "linking": ("current_password",),
}


@router.get("/account")
def show_account(visit: Oneself) -> Response:
    return _shown(visit)


@router.post("/account/language")
def set_language(visit: Oneself) -> Response:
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
def set_password(visit: Oneself) -> Response:
    """Ends every other session."""
    try:
        confirm_password(visit)
        password_hash = new_password_hash(_asking_form(visit, "password"))
    except ClaimclockError as error:
        return refused(visit, "password", error)
    return change_password(visit, visit.user, password_hash, redirect("/account?done=saved"))


@router.post("/account/tokens")
def issue_token(visit: Oneself) -> Response:
    form = api_tokens.token_form(visit, visit.user, visit.form)
    try:
        secret = api_tokens.issue_token(visit, visit.user, form)
    except ClaimclockError as error:
        return _shown(visit, form.fail(error).status, token=form)
    return _shown(visit, secret=secret)


@router.post("/account/tokens/{token}/revoke")
def revoke_token(visit: Oneself, token: int) -> Response:
    api_tokens.revoke_token(visit, visit.user.login, token)
    return redirect("/account?done=revoked")


@router.post("/account/feed")
def issue_feed(visit: SignedIn) -> Response:
    with visit.store.db.write() as connection:
        tokens.revoke_of_user(connection, visit.user.login, "feed")
        secret = tokens.issue(connection, "feed", visit.now, login=visit.user.login)
        author(visit).changed(connection, visit.user.login, "calendar feed issued")
    return _shown(visit, feed_address=f"{visit.store.settings.base_url}/feed/{secret}.ics")


@router.post("/account/feed/revoke")
def revoke_feed(visit: SignedIn) -> Response:
    with visit.store.db.write() as connection:
        if tokens.revoke_of_user(connection, visit.user.login, "feed"):
            author(visit).changed(connection, visit.user.login, "calendar feed revoked")
    return redirect("/account?done=revoked")


def confirm_password(visit: Visit) -> None:
    """Guessing it here is throttled as it is at sign-in."""
    passwords.require_on(visit.store.settings)
    typed = visit.posted("current_password")
    if not typed or not passwords.sign_in(visit.store.db, visit.user.login, typed, visit.client, visit.now):
        raise BadInput.at("current_password", Text("указан неверно", "is wrong"))


def refused(visit: Visit, which: str, error: ClaimclockError) -> Response:
    """The page again, with the error at one of the forms that ask for the password."""
    if not visit.store.settings.passwords:
        raise error
    form = _asking_form(visit, which).fail(error)
    return _shown(visit, 429 if isinstance(error, throttle.Throttled) else form.status, **{which: form})


def _asking_form(visit: Visit, which: str) -> Form:
    return Form([Group(password_fields(*_ASKING[which]))], visit.language, visit.form)


def _shown(visit: Visit, status: int = 200, **given: Any) -> Response:
    user = visit.user
    with visit.store.db.read() as connection:
        stored = {
            "feeds": tokens.of_user(connection, user.login, "feed"),
            "issued": tokens.of_user(connection, user.login, "api"),
            "has_password": passwords.has_password(connection, user.login),
            "identity": identities.of_user(connection, user.login),
            "factor": second_factors.standing(connection, user.login),
            "codes_left": second_factors.recovery_codes_left(connection, user.login),
        }
    blank = {
        "absence": absence_form(visit, user, visit.staff()),
        "token": api_tokens.token_form(visit, user, {}),
        **{which: _asking_form(visit, which) for which in _ASKING},
        **dict.fromkeys(("feed_address", "secret")),
    }
    return page(visit, "account.html", status, **stored | blank | given)
