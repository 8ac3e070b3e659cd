"""A user's own second factor. Each change asks for the password again."""

from fastapi import APIRouter, Response

from claimclock.basics.errors import ClaimclockError
from claimclock.store import second_factors
from claimclock.web.pages.account.entering import ask_for_code
from claimclock.web.pages.account.profile import confirm_password, refused
from claimclock.web.pages.forms.people import author
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Oneself, redirect

router = APIRouter()


@router.post("/account/second-factor")
def enrol(visit: Oneself) -> Response:
    """Also moves it to another phone. The old one works until a code from the new one is accepted."""
    try:
        confirm_password(visit)
    except ClaimclockError as error:
        return refused(visit, "factor_form", error)
    return ask_for_code(visit, visit.user.login, enrolling=True)


@router.post("/account/second-factor/codes")
def renew_recovery_codes(visit: Oneself) -> Response:
    try:
        confirm_password(visit)
        with visit.store.db.write() as connection:
            codes = second_factors.renew_recovery_codes(connection, author(visit), visit.user.login)
    except ClaimclockError as error:
        return refused(visit, "factor_form", error)
    return page(visit, "recovery_codes.html", codes=codes, onward="/account", unsent=None)


@router.post("/account/second-factor/off")
def turn_off(visit: Oneself) -> Response:
    try:
        confirm_password(visit)
        with visit.store.db.write() as connection:
            second_factors.turn_off(connection, author(visit), visit.user.login)
    except ClaimclockError as error:
        return refused(visit, "factor_form", error)
    return redirect("/account?done=saved")
