"""The staff. A supervisor sees their load and sets absences; an admin manages users, limits and tokens."""

from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Response

from claimclock.basics.errors import ClaimclockError
from claimclock.basics.models import Line, Model
from claimclock.store import passwords, tokens, users
from claimclock.store.files import LARGEST_ID
from claimclock.store.users import Profile, Staff, User
from claimclock.web.pages.forms.fields import fields_of
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.forms.people import (
    DETAILS,
    absence_form,
    new_password_hash,
    password_fields,
    profile_form,
    save_profile,
)
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Admin, Supervisor, Values, Visit, redirect

router = APIRouter()
PASSWORDS = ("password", "password_again")


class NewToken(Model):
    label: Line


@router.get("/staff")
def show_staff(visit: Supervisor) -> Response:
    return _list(visit, _newcomer_form(visit, {}))


@router.post("/staff")
def add_user(visit: Admin) -> Response:
    form = _newcomer_form(visit, visit.form)
    try:
        profile = Profile.read({name: value for name, value in form.data().items() if name not in PASSWORDS})
        password_hash = new_password_hash(form)
        with visit.store.db.write() as connection:
            users.add_user(connection, profile)
            passwords.set_password(connection, profile.login, password_hash)
    except ClaimclockError as error:
        return _list(visit, form.fail(error))
    return _back_to(profile.login)


@router.get("/staff/{login}")
def show_user(visit: Supervisor, login: str) -> Response:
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
    user, form = _find(visit, login), _password_form(visit, visit.form)
    try:
        password_hash = new_password_hash(form)
    except ClaimclockError as error:
        return _shown(visit, user, form.fail(error).status, password=form)
    with visit.store.db.write() as connection:
        passwords.set_password(connection, login, password_hash)
    return visit.start_session(_back_to(login), login) if user == visit.user else _back_to(login)


@router.post("/staff/{login}/tokens")
def issue_token(visit: Admin, login: str) -> Response:
    user, form = _find(visit, login), _token_form(visit, visit.form)
    try:
        label = NewToken.read(form.data()).label
    except ClaimclockError as error:
        return _shown(visit, user, form.fail(error).status, token=form)
    with visit.store.db.write() as connection:
        secret = tokens.issue(connection, "api", visit.now, login=login, label=label)
    return _shown(visit, user, secret=secret)


@router.post("/staff/{login}/tokens/{token}/revoke")
def revoke_token(visit: Admin, login: str, token: int) -> Response:
    _find(visit, login)
    with visit.store.db.write() as connection:
        tokens.revoke_of_user(connection, login, "api", min(max(token, 0), LARGEST_ID))
    return _back_to(login, "revoked")


def _find(visit: Visit, login: str) -> User:
    with visit.store.db.read() as connection:
        return users.get_user(connection, login)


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
    form.groups[0].fields += password_fields(*PASSWORDS)
    return form


def _password_form(visit: Visit, posted: Values) -> Form:
    return Form([Group(password_fields(*PASSWORDS))], visit.language, posted)


def _token_form(visit: Visit, posted: Values) -> Form:
    return Form([Group(fields_of(NewToken, ["label"]))], visit.language, posted)


def _list(visit: Visit, form: Form) -> Response:
    with visit.store.db.read() as connection:
        staff = Staff(connection, visit.today)
        load = users.open_claims_by_handler(connection, list(staff.everyone))
    return page(visit, "staff.html", form.status, staff=staff, load=load, form=form)


def _shown(visit: Visit, user: User, status: int = 200, **given: Any) -> Response:
    with visit.store.db.read() as connection:
        staff, issued = Staff(connection, visit.today), tokens.of_user(connection, user.login, "api")
    blank = {
        "absence": absence_form(visit, user, staff),
        "profile": profile_form(visit, (*DETAILS, "active"), user),
        "password": _password_form(visit, {}),
        "token": _token_form(visit, {}),
        "secret": None,
    }
    return page(visit, "user.html", status, user=user, issued=issued, **blank | given)
