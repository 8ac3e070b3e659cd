"""Show a step's form, preview it, and record it."""

from collections.abc import Sequence

from fastapi import APIRouter, HTTPException, Response

from claimclock.basics.errors import ClaimclockError, Stale, Unavailable
from claimclock.basics.text import Text
from claimclock.desk import caller_for
from claimclock.money.settlement import Payee
from claimclock.states.assessment import Assessment
from claimclock.states.refusals import Refusal
from claimclock.states.steps import STEPS, Amend, Confirm, Correct, Step
from claimclock.store.claims import Stored
from claimclock.store.users import Staff
from claimclock.web.api.claims import PDF
from claimclock.web.pages.display.actions import by_stage, every_action
from claimclock.web.pages.display.journal import journal_lines
from claimclock.web.pages.display.payees import payee_lines
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.forms.changes import Changes, changes_since, take_from_form
from claimclock.web.pages.forms.drafts import DRAFTED, draft_pdf
from claimclock.web.pages.forms.preview import preview
from claimclock.web.pages.forms.steps import VOID, AmendmentForm, AnswerForm, CorrectionForm, StepForm, VoidingForm
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Values, Visit, Working, redirect
from claimclock.web.services import download

router = APIRouter()
PAYING = ("record_payment", "record_advance", "pay_penalty")
_SUPERVISOR_ASSIGNS = Refusal(
    "no_authority",
    Text("Передаёт дела руководитель.", "Only a supervisor reassigns a claim."),
    Text("Обратитесь к нему.", "Ask one."),
)


def options_for(visit: Visit, assessment: Assessment, staff: Staff) -> dict[str, Refusal | None]:
    options = assessment.options(visit.actor)
    if not visit.user.supervises and any(user.login == assessment.facts.handler for user in staff.active):
        options["assign"] = _SUPERVISOR_ASSIGNS
    return options


@router.get("/claims/{id}/steps")
def show_every_step(visit: Working, id: str) -> Response:
    assessment = visit.store.assess(visit.load(id), visit.now)
    actions = every_action(assessment, options_for(visit, assessment, visit.staff()))
    return page(visit, "steps.html", id=id, a=assessment, stages=by_stage(actions))


@router.get("/claims/{id}/steps/{name}")
def show_step(visit: Working, id: str, name: str) -> Response:
    stored = visit.load(id)
    if name == "change_edition":
        return redirect(f"/rulebooks/{stored.claim.rulebook.name}/claims")
    if name == "correct" and not visit.query("index"):
        assessment = visit.store.assess(stored, visit.now)
        return page(visit, "entries.html", id=id, a=assessment, journal=journal_lines(assessment, visit.staff()))
    step_form = _form(visit, stored, name, None)
    if name == "receive_documents":
        step_form.form.values["documents"] = visit.request.query_params.getlist("documents")
    if name == "confirm":
        step_form.form.values["index"] = [visit.query("index")]
    if name == "record_event":
        step_form.form.values["event"] = [visit.query("event")]
    for dispute in step_form.facts.disputes if name == "record_dispute" else ():
        if dispute.step.reference == visit.query("reference"):
            step_form.form.fill(dispute.step.model_copy(update={"at": None}), step_form.facts.zone)
    return _shown(visit, id, name, step_form, stored.version)


@router.post("/claims/{id}/steps/{name}")
def take_step(visit: SignedIn, id: str, name: str) -> Response:
    """The form is read against the claim as its user saw it, so it says the same however often it is sent."""
    stored = visit.load(id)
    version = visit.posted("version") or stored.version
    seen = stored.as_of(version)
    step_form, step = _form(visit, seen, name, visit.form), None
    failure: ClaimclockError | None = None
    if visit.posted("more") or visit.posted("preview"):
        failure = step_form.unread_paste
    elif visit.posted("draft") and name in DRAFTED:
        try:
            # A draft of a claim that has moved on would show what can no longer be signed.
            if not changes_since(stored, version, name):
                return download(f"draft-{name}.pdf", draft_pdf(step_form, visit.store.settings), PDF)
        except ClaimclockError as error:
            failure = error
    else:
        try:
            step, companion = step_form.step(), step_form.companion()
            take_from_form(visit, id, step)
            following = _take_companion(visit, id, companion) if companion else f"/claims/{id}"
        except Unavailable as error:
            step_form.form.fail(error)
            return _shown(visit, id, name, step_form, version)
        except ClaimclockError as error:
            stored, failure = visit.load(id), error
        else:
            return redirect(f"{following}?done=recorded")
    changes = changes_since(stored, version, name, step)
    if stored.version != version:
        step_form = _form(visit, stored, name, _kept(visit, name, step_form, seen, stored))
    if failure:
        step_form.form.fail(failure)
    if isinstance(failure, Stale) and not changes:
        changes = Changes([], sum_moved=False)
    return _shown(visit, id, name, step_form, stored.version, changes)


def _take_companion(visit: Visit, claim_id: str, step: Step) -> str:
    """Returns where to go next. The first step is recorded by now, so a refusal leads to this one's own form."""
    try:
        visit.wait(visit.services.desk.take(claim_id, step, caller_for(visit.user), f"{visit.key}+{step.step}"))
    except Unavailable:
        raise
    except ClaimclockError:
        return f"/claims/{claim_id}/steps/{step.step}"
    return f"/claims/{claim_id}"


def _kept(visit: Visit, name: str, sent: StepForm, seen: Stored, stored: Stored) -> Values:
    """What was typed. In a form that began filled with the record, the untouched fields follow the record."""
    if name not in ("amend", "correct"):
        return visit.form
    opened, fresh = (_form(visit, each, name, None).form for each in (seen, stored))
    return sent.form.catch_up(opened, fresh) | {each: [visit.posted(each)] for each in ("key", "more")}


def _form(visit: Visit, stored: Stored, name: str, posted: Values | None) -> StepForm:
    if name not in STEPS:
        raise HTTPException(404)
    assessment = visit.store.assess(stored, visit.now)
    given = (assessment, visit.staff(), visit.user, visit.language, posted)
    if name == "answer_complaint":
        return AnswerForm(*given, mails=bool(visit.store.settings.smtp_url))
    if name != "correct":
        return (AmendmentForm if name == "amend" else StepForm)(name, *given)
    entry = next((each for each in assessment.claim.entries if str(each.index) == visit.query("index")), None)
    if not entry or (isinstance(entry.step, Correct | Amend) and not entry.review):
        raise HTTPException(404)
    only_voids = visit.query(VOID) or isinstance(entry.step, Correct | Amend | Confirm)
    return (VoidingForm if only_voids else CorrectionForm)(entry, *given)


def _shown(
    visit: Visit, claim_id: str, name: str, step_form: StepForm, version: str, changes: Changes | None = None
) -> Response:
    assessment, staff = step_form.assessment, step_form.staff
    is_voiding, is_deciding = isinstance(step_form, VoidingForm), name in ("approve", "decline")
    journal = journal_lines(assessment, staff) if changes or is_deciding or is_voiding or name == "confirm" else []
    if is_voiding:
        in_question = [line for line in journal if str(line.entry) == visit.query("index")]
    elif name == "confirm":
        waiting = {str(each.entry.index) for each in assessment.to_confirm}
        chosen = waiting & {step_form.form.value("index")} or waiting
        in_question = [line for line in journal if str(line.entry) in chosen]
    else:
        in_question = [line for line in journal if is_deciding and line.is_proposal]
    return page(
        visit,
        "step.html",
        step_form.form.status,
        id=claim_id,
        a=assessment,
        name=name,
        names=names_of(staff),
        version=version,
        changes=changes,
        journal=journal,
        subject=STEPS[step_form.name].title,
        is_voiding=is_voiding,
        form=step_form.form,
        refusal=options_for(visit, assessment, staff)[name],
        preview=preview(step_form, visit.actor),
        in_question=in_question,
        payees=payee_lines(assessment, _payees(assessment, name)),
        is_paying=name in PAYING,
        has_draft=name in DRAFTED,
        event=name == "record_event" and assessment.facts.rulebook.events.get(step_form.form.value("event")),
    )


def _payees(assessment: Assessment, name: str) -> Sequence[Payee]:
    """Those whom this step grants or pays money."""
    if name == "record_advance":
        return assessment.facts.claimants()
    if name in PAYING:
        return assessment.facts.payees()
    proposal = assessment.facts.proposal
    calculation = (
        assessment.draft if name == "sign_act" else proposal.calculation if proposal and name == "approve" else None
    )
    return calculation.payees if calculation else ()
