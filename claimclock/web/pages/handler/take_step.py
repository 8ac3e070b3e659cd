"""Show a step's form, preview it, and record it."""

from fastapi import APIRouter, HTTPException, Response

from claimclock.basics.errors import ClaimclockError
from claimclock.basics.text import Text
from claimclock.states.assessment import Assessment
from claimclock.states.guards.base import Refusal
from claimclock.states.steps import STEPS, Amend, Correct
from claimclock.web.pages.display.journal import journal_lines
from claimclock.web.pages.forms.preview import preview
from claimclock.web.pages.forms.steps import AmendmentForm, CorrectionForm, StepForm
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Values, Visit, redirect

router = APIRouter()
_SUPERVISOR_ASSIGNS = Refusal(
    "no_authority",
    Text("Передаёт дела руководитель.", "Only a supervisor reassigns a claim."),
    Text("Обратитесь к нему.", "Ask one."),
)


def options_for(visit: Visit, assessment: Assessment) -> dict[str, Refusal | None]:
    options = assessment.options(visit.actor)
    if assessment.facts.handler and not visit.user.supervises:
        options["assign"] = _SUPERVISOR_ASSIGNS
    return options


@router.get("/claims/{id}/steps/{name}")
def show_step(visit: SignedIn, id: str, name: str) -> Response:
    if name == "correct" and not visit.query("index"):
        assessment = visit.store.assess(visit.load(id), visit.now)
        return page(visit, "entries.html", id=id, a=assessment, journal=journal_lines(assessment, visit.staff()))
    step_form = _form(visit, id, name, None)
    if name == "receive_documents":
        step_form.form.values["documents"] = visit.request.query_params.getlist("documents")
    return _shown(visit, id, name, step_form)


@router.post("/claims/{id}/steps/{name}")
def take_step(visit: SignedIn, id: str, name: str) -> Response:
    step_form = _form(visit, id, name, visit.form)
    if not visit.posted("more") and not visit.posted("preview"):
        try:
            visit.take(id, step_form.step())
        except ClaimclockError as error:
            step_form.form.fail(error)
        else:
            return redirect(f"/claims/{id}?done=recorded")
    return _shown(visit, id, name, step_form)


def _form(visit: Visit, claim_id: str, name: str, posted: Values | None) -> StepForm:
    if name not in STEPS:
        raise HTTPException(404)
    assessment = visit.store.assess(visit.load(claim_id), visit.now)
    given = (assessment, visit.staff(), visit.user, visit.language, posted)
    if name != "correct":
        return (AmendmentForm if name == "amend" else StepForm)(name, *given)
    entries = {str(each.index): each for each in assessment.claim.entries if not isinstance(each.step, Correct | Amend)}
    if visit.query("index") not in entries:
        raise HTTPException(404)
    return CorrectionForm(entries[visit.query("index")], *given)


def _shown(visit: Visit, claim_id: str, name: str, step_form: StepForm) -> Response:
    assessment = step_form.assessment
    return page(
        visit,
        "step.html",
        step_form.form.status,
        id=claim_id,
        a=assessment,
        name=name,
        subject=STEPS[step_form.name].title,
        form=step_form.form,
        refusal=options_for(visit, assessment)[name],
        preview=preview(step_form, visit.actor),
        proposal=next((each for each in journal_lines(assessment, step_form.staff) if each.is_proposal), None)
        if name in ("approve", "decline")
        else None,
    )
