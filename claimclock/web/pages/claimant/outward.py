"""What a claimant may see of their claim. Co-owners share the page, so it shows nobody's bank details."""

import json
from typing import Any

from sqlalchemy import Connection

from claimclock.basics.text import Text
from claimclock.incoming.reading import same_address
from claimclock.states.assessment import Assessment
from claimclock.states.checklist import missing
from claimclock.states.deadlines import RECOVERY_LIMITATION, Deadline, Status
from claimclock.states.explanations import explain
from claimclock.states.facts import Facts
from claimclock.states.state import UNDECIDED, State
from claimclock.store import files, inspections, messages
from claimclock.store.tables import Record
from claimclock.store.users import Staff
from claimclock.templates.papers.refusal import how_to_complain

# Named one by one, so that a new kind of document stays the insurer's own until someone decides otherwise.
PAPERS = (
    "act", "refusal", "request", "deferral_notice", "inspection_act", "missed_inspection", "complaint_answer",
    "complaint_extension", "form_change", "penalty",
)  # fmt: skip


def outward_claim(assessment: Assessment, staff: Staff, insurer_address: str) -> dict[str, Any]:
    facts, state = assessment.facts, _outward_state(assessment)
    handler = staff.everyone.get(facts.handler or "")
    handler = staff.acting_for(facts.handler) or (handler if handler and handler.active else None)
    decided = facts.decision.made if facts.decision.refusal else facts.acts[-1].at if facts.acts else None
    return {
        "number": facts.report.number,
        "policy_number": facts.policy.number,
        "peril": facts.rulebook.perils[facts.report.peril].title,
        "occurred": facts.occurred.day,
        "notified": facts.notified.day,
        "state": state,
        "handler": handler and handler.name,
        "booking": inspections.booking_of(facts),
        "deadlines": [(each, explain(facts, each)) for each in assessment.deadlines if _concerns_them(each)],
        "deferrals": [(each.at.day, each.ground) for each in facts.open_deferrals(assessment.today)],
        "needed": missing(facts, assessment.deadlines) if state in UNDECIDED else [],
        "acts": [(act.at.day, act.calculation) for act in facts.acts],
        "awards": [(act.at.day, act.award.reference, act.calculation.indemnity) for act in facts.awards if act.award],
        "refusal": _refusal(facts),
        "appeal": how_to_complain(facts, insurer_address, decided.day) if decided else [],
        "granted": facts.granted() if facts.grants else None,
        "advanced": facts.advanced(),
        "paid": facts.paid(),
        "unpaid": facts.unpaid(),
        "payees": [(each.name, each.role, each.amount) for each in facts.payees()],
    }


def outward_papers(connection: Connection, claim: int) -> list[tuple[Record, Text]]:
    titled = [(each, Text.of(json.loads(each.title))) for each in files.papers_of(connection, claim)]
    return [(paper, title) for paper, title in titled if paper.kind in PAPERS and not files.is_void(title)]


def own_files(connection: Connection, claim: int, reader: str) -> list[Record]:
    """What was uploaded on the page, and what this reader mailed. Not what the police or a co-owner did."""
    origins, others = messages.origins_of_files(connection, claim), messages.files_from_others(connection, claim)
    return [
        each
        for each in files.attachments_of(connection, claim)
        if each.uploaded_by is None and each.id not in others
        if each.id not in origins or not reader or origins[each.id].address in ("", same_address(reader))
    ]


def own_questions(connection: Connection, claim: int, reader: str) -> list[Record]:
    asked = (each for each in messages.of_claim(connection, claim) if each.channel == "question")
    return [each for each in asked if messages.details_of(each).get("reader") == same_address(reader)]


def _outward_state(assessment: Assessment) -> State:
    """That a decision awaits approval is the insurer's own affair."""
    if assessment.state is not State.APPROVAL:
        return assessment.state
    return next(state for state, _ in reversed(assessment.facts.stages) if state is not State.APPROVAL)


def _concerns_them(deadline: Deadline) -> bool:
    return deadline.status is not Status.VOID and deadline.name not in (RECOVERY_LIMITATION, "hearing", "dispute_reply")


def _refusal(facts: Facts) -> dict[str, Any] | None:
    if not (step := facts.decision.refusal) or not facts.decision.made:
        return None
    ground = facts.rulebook.refusals[step.ground]
    return {
        "day": facts.decision.made.day,
        "ground": ground.title,
        "clause": step.clause if step.ground == "exclusion" and step.clause else ground.clause,
        "exclusion": facts.rulebook.exclusions.get(step.clause or ""),
        "reasons": [each for each in (step.reason, step.prejudice) if each],
    }
