"""The staff. A supervisor sees their load and sets absences; an admin manages users and how they sign in."""

from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Response

from claimclock.basics.errors import ClaimclockError, Conflict
from claimclock.basics.text import Text
from claimclock.store import accounts, identities, passwords, second_factors, tokens, users
from claimclock.store.users import Profile, Staff, User
from claimclock.web.pages.account.entering import change_password
from claimclock.web.pages.forms import api_tokens
from claimclock.web.pages.forms.fields import Field
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.forms.people import (
    DETAILS,
    absence_form,
    author,
    new_password_hash,
    password_fields,
    profile_form,
    save_profile,
)
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Admin, Overseer, Supervisor, Values, Visit, redirect

router = APIRouter()
PASSWORDS = ("password", "password_again")


@router.get("/staff")
def show_staff(visit: Overseer) -> Response:
    return _list(visit, _newcomer_form(visit, {}))


@router.post("/staff")
def add_user(visit: Admin) -> Response:
    form = _newcomer_form(visit, visit.form)
    try:
        profile = Profile.read({name: value for name, value in form.data().items() if name not in PASSWORDS})
        password_hash = new_password_hash(form) if visit.store.settings.passwords else None
        with visit.store.db.write() as connection:
            accounts.add(connection, author(visit), profile)
            passwords.set_password(connection, profile.login, password_hash)
    except ClaimclockError as error:
        return _list(visit, form.fail(error))
    return _back_to(profile.login)


@router.get("/staff/{login}")
def show_user(visit: Overseer, login: str) -> Response:
    return _shown(visit, _find(visit, login))


@router.post("/staff/{login}")
def change_user(visit: Admin, login: str) -> Response:
    user = _find(visit, login)
    return _save(visit, user, "profile", profile_form(visit, (*DETAILS, "active"), user, visit.form))


@router.post("/staff/{login}/absence")
def set_absence(visit: Supervisor, login: str) -> Response:
    user, posted = _find(visit, login), {} if visit.posted("clear") else visit.form
    return _save(visit, user, "absence", absence_form(visit, user, visit.staff(), posted))


@router.post("/staff/{login}/password")
def reset_password(visit: Admin, login: str) -> Response:
    passwords.require_on(visit.store.settings)
    user, form = _find(visit, login), _password_form(visit, visit.form)
    try:
        password_hash = new_password_hash(form)
    except ClaimclockError as error:
        return _shown(visit, user, form.fail(error).status, password=form)
    return change_password(visit, user, password_hash, _back_to(login))


@router.post("/second-factor")
def require_of_everyone(visit: Admin) -> Response:
    with visit.store.db.write() as connection:
        second_factors.require(connection, author(visit), None, bool(visit.posted("required")))
    return redirect("/staff?done=saved")


@router.post("/staff/{login}/second-factor")
def require_second_factor(visit: Admin, login: str) -> Response:
    _find(visit, login)
    with visit.store.db.write() as connection:
        second_factors.require(connection, author(visit), login, bool(visit.posted("required")))
    return _back_to(login)


@router.post("/staff/{login}/second-factor/reset")
def reset_second_factor(visit: Admin, login: str) -> Response:
    _find_another(visit, login)
    with visit.store.db.write() as connection:
        second_factors.reset(connection, author(visit), login)
    return _back_to(login)


@router.post("/staff/{login}/company")
def link_to_company(visit: Admin, login: str) -> Response:
    issuer = identities.issuer_of(visit.store.settings)
    user, form = _find_another(visit, login), _link_form(visit, visit.form)
    try:
        with visit.store.db.write() as connection:
            if visit.posted("clear"):
                identities.unlink(connection, author(visit), login)
            else:
                identities.link(connection, author(visit), login, issuer, form.value("subject").strip())
    except ClaimclockError as error:
        return _shown(visit, user, form.fail(error).status, link=form)
    return _back_to(login)


@router.post("/staff/{login}/tokens")
def issue_token(visit: Admin, login: str) -> Response:
    user = _find(visit, login)
    form = api_tokens.token_form(visit, user, visit.form)
    try:
        secret = api_tokens.issue_token(visit, user, form)
    except ClaimclockError as error:
        return _shown(visit, user, form.fail(error).status, token=form)
    return _shown(visit, user, secret=secret)


@router.post("/staff/{login}/tokens/{token}/revoke")
def revoke_token(visit: Admin, login: str, token: int) -> Response:
    _find(visit, login)
    api_tokens.revoke_token(visit, login, token)
    return _back_to(login, "revoked")


def _find(visit: Visit, login: str) -> User:
    with visit.store.db.read() as connection:
        return users.get_user(connection, login)


def _find_another(visit: Visit, login: str) -> User:
    """For what an admin's own page would ask their password for."""
    if login == visit.user.login:
        raise Conflict(Text("Свой вход настраивайте на своей странице.", "Change your own sign-in on your own page."))
    return _find(visit, login)


def _back_to(login: str, done: str = "saved") -> Response:
    return redirect(f"/staff/{quote(login)}?done={done}")


def _save(visit: Visit, user: User, which: str, form: Form) -> Response:
    try:
        save_profile(visit, user.login, form)
    except ClaimclockError as error:
        return _shown(visit, user, form.fail(error).status, **{which: form})
    return _back_to(user.login)


def _newcomer_form(visit: Visit, posted: Values) -> Form:
    form = profile_form(visit, ("login", *DETAILS), None, posted)
    if visit.store.settings.passwords:
        form.groups[0].fields += password_fields(*PASSWORDS)
    return form


def _password_form(visit: Visit, posted: Values) -> Form:
    return Form([Group(password_fields(*PASSWORDS))], visit.language, posted)


def _link_form(visit: Visit, posted: Values) -> Form:
    hint = Text(
        "Значение sub. Сотрудник видит его при отказе во входе.", "Their sub. A refused sign-in shows it to them."
    )
    subject = Field("subject", Text("Идентификатор у провайдера", "Subject at the provider"), required=True, hint=hint)
    return Form([Group([subject])], visit.language, posted)


def _list(visit: Visit, form: Form) -> Response:
    with visit.store.db.read() as connection:
        staff = Staff(connection, visit.today)
        load = users.open_claims_by_handler(connection, list(staff.everyone))
        factors = {login: second_factors.standing(connection, login) for login in staff.everyone}
    return page(visit, "staff.html", form.status, staff=staff, load=load, factors=factors, form=form)


def _shown(visit: Visit, user: User, status: int = 200, **given: Any) -> Response:
    with visit.store.db.read() as connection:
        staff, issued = Staff(connection, visit.today), tokens.of_user(connection, user.login, "api")
        identity, factor = identities.of_user(connection, user.login), second_factors.standing(connection, user.login)
    blank = {
        "link": _link_form(visit, {"subject": [identity.subject]} if identity else {}),
        "absence": absence_form(visit, user, staff),
        "profile": profile_form(visit, (*DETAILS, "active"), user),
        "password": _password_form(visit, {}),
        "token": api_tokens.token_form(visit, user, {}),
        "secret": None,
    }
    return page(visit, "user.html", status, user=user, issued=issued, identity=identity, factor=factor, **blank | given)
