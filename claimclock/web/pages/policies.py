"""The portfolio. Anyone finds a policy and starts a claim from it; a supervisor imports a file, after a dry run."""

import json
from typing import Literal

from fastapi import APIRouter, Response

from claimclock.basics.errors import BadInput
from claimclock.basics.models import Line, Model, Number
from claimclock.desk import caller_for
from claimclock.portfolio import policies
from claimclock.portfolio.changing import Amender, from_the_file
from claimclock.portfolio.importing import PortfolioImport
from claimclock.registers.outcome import MOST_SHOWN
from claimclock.registers.reading.options import Options
from claimclock.states import unknowns
from claimclock.store import portfolio_uploads
from claimclock.store.database import to_json
from claimclock.web.pages.forms.fields import fields_of
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.forms.uploads import uploaded
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Supervisor, Values, Visit, redirect
from claimclock.web.services import download

router = APIRouter()
LISTED = 50


class Reading(Model):
    rulebook: Number | None = None
    sheet: Line | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    encoding: Number | None = None


@router.get("/policies")
def show_policies(visit: SignedIn) -> Response:
    return _listed(visit, _form(visit, {}))


@router.post("/policies/imports")
def upload(visit: Supervisor) -> Response:
    form = _form(visit, visit.form)
    try:
        reading, (name, content) = Reading.read(form.data()), uploaded(visit)[0]
        PortfolioImport(visit.store, content, Options(**dict(reading)))
    except BadInput as error:
        return _listed(visit, form.fail(error))
    with visit.store.db.write() as connection:
        kept = portfolio_uploads.add(connection, name, content, to_json(reading.as_json()), visit.now)
    return redirect(f"/policies/imports/{kept}")


@router.get("/policies/imports/{job}")
def show_dry_run(visit: Supervisor, job: str) -> Response:
    return _outcome(visit, job, dry_run=True, may_amend=True)


@router.post("/policies/imports/{job}")
def confirm(visit: Supervisor, job: str) -> Response:
    return _outcome(visit, job, dry_run=False, may_amend=bool(visit.posted("amend")))


@router.get("/policies/imports/{job}/refused")
def download_refused_rows(visit: Supervisor, job: str) -> Response:
    name, run = _run(visit, job, dry_run=True, may_amend=not visit.query("unamended"))
    refused = run.refused_file(name, visit.language)
    return download(refused.name, refused.content, refused.media_type)


def _run(visit: Visit, job: str, *, dry_run: bool, may_amend: bool) -> tuple[str, PortfolioImport]:
    store, caller = visit.store, caller_for(visit.user)
    with store.db.read() as connection:
        kept = portfolio_uploads.get(connection, job)
    amender = Amender(
        caller,
        from_the_file(kept.name).to(store.settings.language),
        lambda claim, step, version: visit.wait(visit.services.desk.take(claim, step, caller, None, version)),
    )
    run = PortfolioImport(store, kept.content, Options(**json.loads(kept.options)), dry_run=dry_run)
    run.run(visit.now, amender if may_amend else None)
    return kept.name, run


def _outcome(visit: Visit, job: str, *, dry_run: bool, may_amend: bool) -> Response:
    name, run = _run(visit, job, dry_run=dry_run, may_amend=may_amend)
    shown = {"job": job, "name": name, "outcome": run.outcome, "dry_run": dry_run, "may_amend": may_amend}
    return page(visit, "policies/import.html", most=MOST_SHOWN, **shown)


def _form(visit: Visit, posted: Values) -> Form:
    books = {"rulebook": {each.name: each.title for each in visit.store.reference.library().all()}}
    rulebook, *rest = fields_of(Reading, Reading.model_fields, "", books.get)
    return Form([Group([rulebook]), Group(rest)], visit.language, posted)


def _listed(visit: Visit, form: Form) -> Response:
    number = visit.query("number")[:100]
    with visit.store.db.read() as connection:
        exact, total = policies.by_number(connection, number), policies.count(connection)
        found = exact + [
            each for each in policies.latest(connection, LISTED, part=number, sight=visit.sight) if each not in exact
        ]
    shown = {"found": found, "total": total, "number": number, "unknowns": unknowns}
    return page(visit, "policies/list.html", form.status, form=form, **shown)
