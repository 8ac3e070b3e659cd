"""Register a claim. A known policy fills itself in, and the rulebook decides what else is asked."""

from contextlib import suppress
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Response

from claimclock.activities.alerts import PAUSE_IN_TYPING
from claimclock.basics.errors import BadInput, ClaimclockError, Problem, Unavailable
from claimclock.basics.lookalikes import number_key, visible
from claimclock.basics.text import Text, show
from claimclock.desk import caller_for
from claimclock.money.policy import Policy, differences
from claimclock.states.case import Case
from claimclock.store import outbox
from claimclock.store.claims import find_policies
from claimclock.web.pages.display.journal import Describer
from claimclock.web.pages.display.vocabulary import vocabulary_of
from claimclock.web.pages.forms.fields import fields_of
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.forms.opening import Rows, policy_groups, report_group
from claimclock.web.pages.handler import from_message
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Values, Visit, Working, redirect

router = APIRouter()
NUMBER, RULEBOOK = "policy.number", "policy.rulebook"


@router.get("/register")
def show_registration(visit: Working) -> Response:
    now = [show(visit.local(visit.now), visit.language)]
    values = {"claim.notified_at": now, "opened": now, NUMBER: [visit.query("policy")]}
    values[RULEBOOK] = [visit.query("rulebook")]
    return _shown(visit, _looked_up(visit, values | from_message.prefilled(visit)))


@router.post("/register")
def register(visit: SignedIn) -> Response:
    if visit.posted("find"):
        return _shown(visit, _looked_up(visit, visit.form))
    form = _form(visit, visit.form)
    if not visit.posted("more") and not visit.posted("apply"):
        try:
            case = Case.read(_case(visit, form), form.date_order)
            _check_against_the_stored_policy(visit, form, case.policy)
            desk, caller = visit.services.desk, caller_for(visit.user)
            claim_id = from_message.registered(visit, lambda: visit.wait(desk.register(case, caller, form.key)))
        except ClaimclockError as error:
            form.fail(error)
        else:
            # If it is an old claim, its steps are about to be typed in. The claim is safe in any case.
            with suppress(Unavailable), visit.store.db.write() as connection:
                outbox.hold_for_typist(connection, claim_id, visit.now + PAUSE_IN_TYPING)
            return redirect(f"/claims/{claim_id}?done=registered")
    return _shown(visit, form)


def _case(visit: Visit, form: Form) -> dict[str, object]:
    """Every part is there, so that a blank one is reported field by field."""
    data = form.data()
    report = data.get("claim", {})
    if report.get("notified_at") == form.value("opened"):
        # The form offered this time by the office's clock; one that was typed is in the policy's zone.
        report["notified_at"] += f" {visit.local(visit.now):%z}"
    return {"policy": {"holder": {}} | data.get("policy", {}), "claim": report}


def _check_against_the_stored_policy(visit: Visit, form: Form, policy: Policy) -> None:
    """Registration checks this too, but tells the difference in a case file's terms."""
    if stored := next((each for each in _known(visit, form.values) if each.rulebook == policy.rulebook), None):
        rulebook = visit.store.reference.library().get(stored.rulebook)
        words = Describer(vocabulary_of(rulebook, visit.staff()), ZoneInfo(stored.timezone))
        said = ("в сохранённом полисе иначе: {was}", "differs from the stored policy: {was}")
        if problems := [
            Problem(path, Text(*said, was=words.value(stored, path.split(".")[1])))
            for path, _ in differences(stored, policy, rulebook)
        ]:
            raise BadInput(*problems)


def _known(visit: Visit, values: Values) -> list[Policy]:
    """The one under the chosen rulebook comes first."""
    number, rulebook = (values.get(name, [""])[0].strip() for name in (NUMBER, RULEBOOK))
    if not number or not number_key(number).isprintable():
        return []
    with visit.store.db.read() as connection:
        found = [policy for _, policy in find_policies(connection, number)]
    return sorted(found, key=lambda policy: policy.rulebook != rulebook)


def _looked_up(visit: Visit, values: Values) -> Form:
    known = _known(visit, values)
    if known or values.get("filled", [""])[0]:
        # Another policy's details must not stay behind under a new number.
        kept = (NUMBER, RULEBOOK)
        values = {name: value for name, value in values.items() if name in kept or not name.startswith("policy.")}
    values["filled"] = [known[0].number if known else ""]
    if not known:
        return _form(visit, values)
    form = _form(visit, values | {RULEBOOK: [known[0].rulebook]}, Rows.of(known[0]))
    form.fill(known[0], ZoneInfo(known[0].timezone), "policy.")
    form.values[NUMBER] = [visible(known[0].number)]
    return form


def _form(visit: Visit, values: Values, rows: Rows | None = None) -> Form:
    staff, books = visit.staff(), {each.name: each for each in visit.store.reference.library().all()}
    form = Form([], visit.language, dict(values))
    rulebook = books.get(form.value(RULEBOOK))
    vocabulary, regions = vocabulary_of(rulebook, staff), list(visit.store.reference.law().calendar.additions.regions)
    number, choice = fields_of(Policy, ("number", "rulebook"), "policy.")
    choice.widget, choice.choices = "select", {name: each.title for name, each in books.items()}
    report = report_group(vocabulary, is_new=True)
    for each in report.fields:
        if each.leaf == "handler":
            each.keep(user.login for user in staff.active)
        if each.leaf == "peril" and form.value(each.name) not in each.choices:
            form.values.pop(each.name, None)
    rows = rows or Rows.typed_in(form.values)
    form.groups = [Group([number, choice]), report, *policy_groups(rulebook, vocabulary, regions, rows)]
    return form


def _shown(visit: Visit, form: Form) -> Response:
    known = _known(visit, form.values)
    is_known = bool(known) and known[0].rulebook == form.value(RULEBOOK)
    return page(
        visit,
        "register.html",
        form.status,
        form=form,
        is_known=is_known,
        namesakes=len({each.rulebook for each in known}) > 1,
    )
