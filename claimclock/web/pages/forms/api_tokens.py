"""Issuing and revoking API tokens, on a user's own page and on the admin's."""

from datetime import timedelta

from claimclock.basics.errors import BadInput
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.models import Flag, Line, Model
from claimclock.basics.text import Text
from claimclock.store import accounts
from claimclock.store.users import User
from claimclock.web.pages.forms.fields import Field, fields_of
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.forms.people import author
from claimclock.web.pages.visit import Values, Visit

# A token needs neither a code nor the provider, so only an admin can issue one that lasts for ever.
MOST_OWN_DAYS = 366


class NewToken(Model):
    label: Line
    expires: Line | None = None
    read_only: Flag = False


def token_form(visit: Visit, user: User, posted: Values) -> Form:
    must_expire = visit.user.role != "admin"
    if must_expire:
        hint = Text("Дата или число дней, не больше {n}", "A date, or up to {n} days", n=MOST_OWN_DAYS)
    else:
        hint = Text("Дата или число дней; пусто — бессрочно", "A date, or a number of days; blank for never")
    fields = [
        *fields_of(NewToken, ["label"]),
        Field("expires", Text("Срок действия", "Expires"), "line", must_expire, hint),
    ]
    if not user.only_reads:
        fields.append(Field("read_only", Text("Только чтение", "Read-only"), "flag"))
    return Form([Group(fields)], visit.language, posted)


def issue_token(visit: Visit, user: User, form: Form) -> str:
    wanted = NewToken.read(form.data())
    require_visible(wanted.as_json())
    expiry = accounts.read_expiry("expires", wanted.expires, visit.now, visit.store.settings.zone)
    if visit.user.role != "admin" and (not expiry or expiry > visit.now + timedelta(days=MOST_OWN_DAYS)):
        raise BadInput.at("expires", Text("нужен срок не больше {n} дней", "must be within {n} days", n=MOST_OWN_DAYS))
    with visit.store.db.write() as connection:
        return accounts.issue_token(connection, author(visit), user, wanted.label, expiry, wanted.read_only)


def revoke_token(visit: Visit, login: str, token: int) -> None:
    with visit.store.db.write() as connection:
        accounts.revoke_tokens(connection, author(visit), login, token)
