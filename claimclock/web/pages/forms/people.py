"""The forms about a member of staff, shared by their own page and by the supervisor's and admin's."""

from typing import Any

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.store import accounts, passwords
from claimclock.store.accounts import Author
from claimclock.store.users import Profile, Staff, User
from claimclock.web.pages.display.labels import HINTS, LABELS
from claimclock.web.pages.forms.fields import Field, fields_of
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.visit import Values, Visit

ABSENCE = ("absent_from", "absent_through", "deputy")
DETAILS = ("name", "email", "role", "language", "authority_limit")


def author(visit: Visit) -> Author:
    return Author(visit.now, visit.user.login, visit.client)


def profile_form(visit: Visit, names: tuple[str, ...], user: User | None, posted: Values | None = None) -> Form:
    form = Form([Group(fields_of(Profile, names))], visit.language, dict(posted or {}))
    if user and posted is None:
        form.fill(user, visit.store.settings.zone)
    return form


def absence_form(visit: Visit, user: User, staff: Staff, posted: Values | None = None) -> Form:
    form = profile_form(visit, ABSENCE, user, posted)
    deputy = form.groups[0].fields[-1]
    deputy.widget, deputy.choices = "select", {each.login: each.name for each in staff.active if each != user}
    return form


def password_fields(*names: str) -> list[Field]:
    return [Field(name, LABELS[name], "password", required=True, hint=HINTS.get(name)) for name in names]


def new_password_hash(form: Form) -> str:
    if form.value("password") != form.value("password_again"):
        raise BadInput.at("password_again", Text("пароли не совпадают", "the passwords differ"))
    return passwords.hash_password(form.value("password"))


def save_profile(visit: Visit, login: str, form: Form) -> None:
    """A field left blank is cleared."""
    blank: dict[str, Any] = {each.name: False if each.widget == "flag" else None for each in form.fields}
    with visit.store.db.write() as connection:
        changes = blank | form.data()
        if changes.get("deputy"):
            Staff(connection, visit.today).require(changes["deputy"], "deputy")
        accounts.change(connection, author(visit), login, changes)
