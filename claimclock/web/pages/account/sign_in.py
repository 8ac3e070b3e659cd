"""Signing in and out."""

from fastapi import APIRouter, Response

from claimclock.basics.text import Text
from claimclock.store import passwords, throttle, tokens
from claimclock.web.pages.forms.unsent import Unsent
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SESSION_COOKIE, Anyone, SignedIn, Visit, own_address, redirect

router = APIRouter()


@router.get("/sign-in")
def show_sign_in(visit: Anyone) -> Response:
    return redirect(own_address(visit.query("next"))) if visit.signed_in else sign_in_page(visit)


@router.post("/sign-in")
def sign_in(visit: Anyone) -> Response:
    login, password = visit.posted("login").strip(), visit.posted("password")
    unsent = Unsent.unpacked(visit.posted("unsent"))
    try:
        user = passwords.sign_in(visit.store.db, login, password, visit.client, visit.now)
    except throttle.Throttled as error:
        return sign_in_page(visit, 429, error.text, unsent)
    if not user:
        return sign_in_page(visit, 401, Text("Неверный логин или пароль.", "Wrong login or password."), unsent)
    if unsent:
        visit.open_session(user.login)
        visit.signed_in = user
        return visit.with_session(page(visit, "unsent.html", unsent=unsent))
    home = "/board" if user.supervises else "/"
    return visit.start_session(redirect(own_address(visit.query("next"), home)), user.login)


@router.post("/sign-out")
def sign_out(visit: SignedIn) -> Response:
    with visit.store.db.write() as connection:
        tokens.revoke_secret(connection, visit.secret)
    response = redirect("/sign-in")
    visit.set_cookie(response, SESSION_COOKIE, "", 0)
    return response


def sign_in_page(
    visit: Visit, status: int = 200, problem: Text | None = None, unsent: Unsent | None = None
) -> Response:
    samples = visit.staff().active if visit.services.demo_password else []
    return page(visit, "sign_in.html", status, problem=problem, samples=samples, unsent=unsent)
