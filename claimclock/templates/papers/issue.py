"""Which step issues which document, and the claim as it stood at that step."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from claimclock.basics.text import Language, Text
from claimclock.settings import Insurer
from claimclock.states import steps
from claimclock.states.assessment import Assessment
from claimclock.states.claim import Claim
from claimclock.states.facts import Facts
from claimclock.states.journal import Event
from claimclock.states.machine import apply
from claimclock.templates.papers import acts, complaint, notices, payees, penalty, refusal
from claimclock.templates.papers.blocks import FORMAT, Draft, worded
from claimclock.templates.papers.parts import Names, Occasion, claim_number

PaperKind = Literal[
    "act", "inspection_act", "request", "deferral_notice", "refusal", "penalty", "complaint_answer",
    "missed_inspection", "form_change", "complaint_extension", "award_order", "payee_order",
]  # fmt: skip
PAPER_TITLES: dict[PaperKind, Text] = {
    "act": acts.ACT,
    "inspection_act": acts.INSPECTION_ACT,
    "request": notices.REQUEST,
    "deferral_notice": notices.DEFERRAL_NOTICE,
    "refusal": refusal.REFUSAL,
    "penalty": penalty.PENALTY,
    "complaint_answer": complaint.COMPLAINT_ANSWER,
    "missed_inspection": acts.MISSED_INSPECTION,
    "form_change": acts.FORM_CHANGE,
    "complaint_extension": notices.COMPLAINT_EXTENSION,
    "award_order": payees.AWARD_ORDER,
    "payee_order": payees.PAYEE_ORDER,
}
# For the insurer's own accounts. The claimant is not sent them.
INTERNAL: tuple[PaperKind, ...] = ("award_order", "payee_order")


class Paper(NamedTuple):
    """`content` is plain JSON with every word filled in, so it can be stored and drawn by any later release."""

    kind: PaperKind
    title: Text
    content: dict[str, Any]


def paper_for(
    assessment: Assessment, event: Event, insurer: Insurer, language: Language, names: Names | None = None
) -> Paper | None:
    """The document that `event` issues. Steps that took effect after it leave no trace on it."""
    step = event.step
    if isinstance(step, steps.SignAct | steps.Refuse | steps.RecordAward) and step.for_approval:
        return None
    if not isinstance(step, _ISSUING):
        return None
    occasion = _occasion(assessment, event, insurer)._replace(names=names)
    if not (drafted := _draft(occasion, step)):
        return None
    return _paper(*drafted, occasion, language)


def penalty_paper(assessment: Assessment, insurer: Insurer, language: Language) -> Paper | None:
    """The penalty as of the assessment's moment. There is none before an act."""
    if not assessment.facts.acts:
        return None
    occasion = Occasion(assessment.facts, assessment.claim.events, assessment.moment, insurer, assessment.others)
    return _paper("penalty", penalty.penalty_calculation(occasion), occasion, language)


_ISSUING = (
    steps.SignAct, steps.Refuse, steps.Approve, steps.RecordInspection, steps.RequestDocuments, steps.RejectDocument,
    steps.Defer, steps.PayPenalty, steps.AnswerComplaint, steps.RecordMissedInspection, steps.ChangeForm,
    steps.ExtendComplaint, steps.RecordAward, steps.ChangePayee,
)  # fmt: skip


def _through(claim: Claim, event: Event) -> Sequence[Event]:
    return claim.events[: [each.entry.index for each in claim.events].index(event.entry.index) + 1]


def facts_after(claim: Claim, event: Event) -> Facts:
    """The claim as it stood just after `event`."""
    if len(events := _through(claim, event)) == len(claim.events):
        return claim.facts
    facts = Facts(claim.opening, claim.rulebook, claim.law)
    for each in events:
        apply(facts, each)
    return facts


def _occasion(assessment: Assessment, event: Event, insurer: Insurer) -> Occasion:
    claim = assessment.claim
    return Occasion(facts_after(claim, event), _through(claim, event), event.at, insurer, assessment.others)


def _draft(occasion: Occasion, step: steps.Step) -> tuple[PaperKind, Draft] | None:
    facts = occasion.facts
    match step:
        case steps.RecordInspection():
            return "inspection_act", acts.inspection_act(occasion, step)
        case steps.RequestDocuments() | steps.RejectDocument():
            return "request", notices.request(occasion, step)
        case steps.Defer():
            return "deferral_notice", notices.deferral_notice(occasion)
        case steps.PayPenalty():
            return "penalty", penalty.penalty_calculation(occasion)
        case steps.AnswerComplaint():
            written_elsewhere = step.channel and not step.text
            return None if written_elsewhere else ("complaint_answer", complaint.answer(occasion, step))
        case steps.RecordMissedInspection():
            return "missed_inspection", acts.missed_inspection(occasion, step)
        case steps.ChangeForm():
            return "form_change", acts.form_change(occasion, step)
        case steps.ChangePayee():
            return "payee_order", payees.payee_order(occasion, step)
        case steps.ExtendComplaint():
            term = notices.extended_term(facts, occasion.at, occasion.at)
            return ("complaint_extension", notices.complaint_extension(occasion, step, term)) if term else None
    # What is left is a decision, made outright or approved.
    granted = facts.grants[-1] if facts.grants and occasion.events[-1].entry.calculation else None
    if granted and granted.award:
        return "award_order", payees.award_order(occasion, granted, granted.award)
    if facts.decision.refusal:
        return "refusal", refusal.refusal(occasion, facts.decision.refusal)
    return ("act", acts.insurance_act(occasion)) if granted else None


def _paper(kind: PaperKind, draft: Draft, occasion: Occasion, language: Language) -> Paper:
    return Paper(kind, draft.title, content_of(draft, occasion, language))


def content_of(draft: Draft, occasion: Occasion, language: Language) -> dict[str, Any]:
    name = Text(
        "{title} от {day}, дело №\u00a0{number}",
        "{title} of {day}, claim {number}",
        title=draft.title,
        day=occasion.at.day,
        number=claim_number(occasion.facts),
    )
    content = {
        "format": FORMAT,
        "language": language,
        "title": name,
        "page": [Text("Стр.", "Page"), Text("из", "of")],
        "blocks": draft.blocks,
    }
    in_words: dict[str, Any] = worded(content, language)
    return in_words
