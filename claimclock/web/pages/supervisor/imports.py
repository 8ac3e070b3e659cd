"""Import a register. It is always a dry run first, so nothing is written until a person has seen the outcome."""

from functools import partial
from typing import Literal

from fastapi import APIRouter, Response

from claimclock.basics.errors import BadInput, ClaimclockError, Conflict
from claimclock.basics.models import Line, Model, Number
from claimclock.basics.text import Text
from claimclock.registers.columns import COLUMNS
from claimclock.registers.importing.jobs import (
    confirm_import,
    get_job,
    match_and_check_again,
    recent_jobs,
    refused_rows,
    start_import,
)
from claimclock.registers.importing.matching import Chosen, choices_for, saved_mapping
from claimclock.registers.reading.options import IGNORE, Options
from claimclock.registers.writing.spreadsheet import Download
from claimclock.registers.writing.template import template
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.forms.fields import fields_of
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.forms.uploads import uploaded
from claimclock.web.pages.handler.exports import Format, sent
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Supervisor, Values, Visit, redirect

router = APIRouter()


class Reading(Model):
    rulebook: Number | None = None
    sheet: Line | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    encoding: Number | None = None


@router.get("/imports")
def show_imports(visit: Supervisor) -> Response:
    return _list(visit, _form(visit, {}))


@router.post("/imports")
def start_dry_run(visit: Supervisor) -> Response:
    form = _form(visit, visit.form)
    try:
        reading, (name, content) = Reading.read(form.data()), uploaded(visit)[0]
        mapping = uploaded(visit, "mapping")[0].content if "mapping" in visit.uploads else None
        options = Options(mapping=mapping, **dict(reading))
        job = start_import(
            visit.store,
            content,
            name,
            visit.user.login,
            options,
            dry_run=True,
            language=visit.language,
            clock=visit.services.clock,
        )
    except ClaimclockError as error:
        return _list(visit, form.fail(error))
    return redirect(f"/imports/{job}")


@router.get("/imports/template.{format}")
def download_template(visit: Supervisor, format: Format) -> Response:
    return sent(template(visit.store.reference.library(), format, visit.language))


@router.get("/imports/mapping.json")
def download_mapping(visit: Supervisor) -> Response:
    """For `claimclock audit --mapping`."""
    with visit.store.db.read() as connection:
        return sent(Download("mapping.json", "application/json", saved_mapping(connection) or b"{}"))


@router.get("/imports/{job}")
def show_job(visit: Supervisor, job: str) -> Response:
    return _shown(visit, job)


@router.post("/imports/{job}/confirm")
def confirm(visit: Supervisor, job: str) -> Response:
    try:
        started = confirm_import(visit.store, job, visit.user.login, clock=visit.services.clock)
    except Conflict as error:
        return _shown(visit, job, 409, error.text)
    return redirect(f"/imports/{started}")


@router.post("/imports/{job}/match")
def match(visit: Supervisor, job: str) -> Response:
    def given(name: str) -> str:
        return next(iter(visit.form.get(name, ())), "")

    survey = get_job(visit.store, job).survey or {"columns": [], "words": []}
    chosen = Chosen(
        {each["heading"]: given(f"column-{place}") for place, each in enumerate(survey["columns"])},
        {(each["column"], each["word"]): given(f"word-{place}") for place, each in enumerate(survey["words"])},
    )
    login, rulebook, save = visit.user.login, given("rulebook") or None, bool(given("save"))
    try:
        started = match_and_check_again(
            visit.store, job, login, chosen, rulebook, save=save, clock=visit.services.clock
        )
    except (BadInput, Conflict) as error:
        return _shown(visit, job, 409 if isinstance(error, Conflict) else 422, error.text)
    return redirect(f"/imports/{started}")


@router.get("/imports/{job}/refused")
def download_refused_rows(visit: Supervisor, job: str) -> Response:
    return sent(refused_rows(visit.store, job))


def _form(visit: Visit, posted: Values) -> Form:
    books = {"rulebook": {each.name: each.title for each in visit.store.reference.library().all()}}
    fields = fields_of(Reading, Reading.model_fields, "", books.get)
    return Form([Group(fields)], visit.language, posted)


def _list(visit: Visit, form: Form) -> Response:
    jobs = recent_jobs(visit.store)
    return page(visit, "imports.html", form.status, form=form, jobs=jobs, names=names_of(visit.staff()))


def _shown(visit: Visit, job: str, status: int = 200, problem: Text | None = None) -> Response:
    columns = {IGNORE: Text("Не читать", "Leave unread")}
    columns |= {name: column.title for name, column in COLUMNS.items() if name != "details"}
    return page(
        visit,
        "import.html",
        status,
        job=get_job(visit.store, job),
        problem=problem,
        columns=columns,
        choices_for=partial(choices_for, library=visit.store.reference.library()),
    )
