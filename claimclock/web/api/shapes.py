"""The shapes of the API's answers, as JSON Schema. A test holds them to every field of every sample claim."""

from collections.abc import Iterable
from typing import Any, get_args

from claimclock.states.deadlines import Status
from claimclock.states.duty_terms import Source
from claimclock.states.state import State
from claimclock.states.tasks import TaskStatus

Schema = dict[str, Any]
REF = "#/components/schemas/{model}"
TEXT, FLAG, WHOLE = {"type": "string"}, {"type": "boolean"}, {"type": "integer"}
MONEY = {"type": "string", "pattern": r"^-?\d+\.\d\d$"}
WHEN = {"type": "string", "pattern": r"^\d{4}-\d\d-\d\d", "description": "A day, or a time with its offset."}


def ref(name: str) -> Schema:
    return {"$ref": REF.format(model=name)}


def list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _fields(optional: Schema | None = None, /, **required: Schema) -> Schema:
    return {"type": "object", "properties": required | (optional or {}), "required": list(required)}


def _rows(**required: Schema) -> Schema:
    return list_of(_fields(**required))


def _by_name(value: Schema) -> Schema:
    return {"type": "object", "additionalProperties": value}


def _maybe(schema: Schema) -> Schema:
    return schema | {"type": [schema["type"], "null"]}


def _one_of(values: Iterable[str | None]) -> Schema:
    return {"enum": list(values)}


def _about(schema: Schema, description: str) -> Schema:
    return schema | {"description": description}


_ANY = {"type": "object", "additionalProperties": True}
_STANDING = {
    "id": TEXT,
    "number": TEXT,
    "state": _one_of(state.value for state in State),
    "turn": _one_of(["insurer", "claimant", "third_party", None]),
    "handler": _maybe(TEXT),
    "overdue": _about(FLAG, "The insurer is late. A claimant's missed date does not count."),
    "stalled": FLAG,
    "rulebook": TEXT,
    "policy_number": TEXT,
    "holder": TEXT,
    "peril": TEXT,
}
_DEADLINE = _fields(
    name=_about(TEXT, "A built-in deadline, or one of the rulebook's own."),
    title=TEXT,
    due=_about(_maybe(WHEN), "Null while it is paused."),
    status=_one_of(status.value for status in Status),
    clause=TEXT,
    party=TEXT,
    start=WHEN,
    term=TEXT,
    set_by=_one_of(get_args(Source)),
    skipped=_about(list_of(WHEN), "Days off that were not counted."),
    done=_maybe(WHEN),
    missed=FLAG,
    provisional=_about(FLAG, "It rests on a calendar that is not yet published."),
    explanation=TEXT,
)
_REFUSAL = {"code": TEXT, "message": TEXT, "remedy": TEXT, "clause": _maybe(TEXT), "field": _maybe(TEXT)}
_LINES = _rows(title=TEXT, formula=TEXT, clause=TEXT, amount=MONEY, total=MONEY)
_ACT = {
    "number": WHOLE,
    "signed": WHEN,
    "signed_by": _maybe(TEXT),
    "approved_by": _maybe(TEXT),
    "form": TEXT,
    "indemnity": MONEY,
    "outstanding": MONEY,
    "calculation": _LINES,
}
_AWARDED = {"by": TEXT, "reference": TEXT, "due": WHEN, "penalty": MONEY, "fine": MONEY, "costs": MONEY, "total": MONEY}
_PERIOD = {"from": WHEN, "through": WHEN, "days": WHOLE, "base": MONEY, "amount": MONEY, "formula": TEXT}
_PENALTY = _fields(
    kind=TEXT,
    clause=TEXT,
    days=WHOLE,
    amount=_about(MONEY, "All that has accrued, paid or not."),
    provisional=FLAG,
    ceiling=_maybe(MONEY),
    moratorium=_about(_maybe(TEXT), "A note, where the delay spans a moratorium."),
    paid=MONEY,
    waived=MONEY,
    owed=MONEY,
    next_day=MONEY,
    periods=_rows(**_PERIOD, percent=_maybe(TEXT), year_days=_maybe(WHOLE)),
)
_PAYEE = {"role": TEXT, "name": TEXT, "share": _maybe(TEXT), "amount": MONEY, "clause": _maybe(TEXT), "purpose": TEXT}
_REVIEWED = {"by": _about(WHOLE, "The step's place in the journal."), "confirmed": FLAG, "confirmed_by": _maybe(TEXT)}
_PAYEE_CHANGE = dict.fromkeys(("was_name", "name", "was_account", "account", "was_email"), _maybe(TEXT))
# Each is there only once there is something to say: a loss, a payment, an act or an award.
_SETTLEMENT = {
    "indemnity": MONEY,
    "calculation": _LINES,
    "payees": list_of(_fields({"outstanding": MONEY}, **_PAYEE)),
    "outstanding": MONEY,
    "paid": MONEY,
    "overpaid": MONEY,
    "payments": _rows(at=WHEN, payee=TEXT, name=_maybe(TEXT), amount=MONEY, reference=_maybe(TEXT), advance=FLAG),
    "bounces": _about(_rows(at=WHEN, paid_at=WHEN, amount=MONEY, fault=TEXT), "Payments that came back."),
    "supplement": _about(_fields(amount=MONEY, calculation=_LINES), "What a further act would grant."),
    "penalty": _PENALTY,
    "acts": _rows(**_ACT),
    "awards": _about(_rows(**_ACT, **_AWARDED), "Of a court or the ombudsman."),
    "exposure": _about(_rows(name=TEXT, title=TEXT, amount=MONEY, formula=TEXT, clause=TEXT), "For supervisors."),
}
_ASSESSMENT = {
    "as_of": WHEN,
    "idle_since": _maybe(WHEN),
    "next_steps": list_of(TEXT),
    "allowed_steps": list_of(TEXT),
    "blocked_steps": _by_name(_fields(**_REFUSAL)),
    "deadlines": _about(_by_name(ref("Deadline")), "Of those that repeat, the earliest still open, else the latest."),
    "all_deadlines": list_of(ref("Deadline")),
    "decision_restarts": WHOLE,
    "milestones": _by_name(_fields(on=_maybe(WHEN), term=TEXT, clause=TEXT, provisional=FLAG, earliest=FLAG)),
    "documents": _rows(name=TEXT, title=TEXT, status=TEXT, since=WHEN, clause=_maybe(TEXT)),
    "deferrals": _rows(
        ground=TEXT,
        reference=_maybe(TEXT),
        pauses={"anyOf": [TEXT, list_of(TEXT)]},
        clause=TEXT,
        starts=WHEN,
        ends=_maybe(WHEN),
        outcome=_maybe(TEXT),
    ),
    "cover": _fields(in_force=FLAG, reason=_maybe(TEXT), clause=_maybe(TEXT)),
    "left_of_sum_insured": _maybe(MONEY),
    "reserve": MONEY,
    "reserve_history": _rows(at=WHEN, amount=MONEY, cause=TEXT, reason=_maybe(TEXT)),
    "recoveries": _rows(liable=TEXT, demanded=MONEY, recovered=MONEY, outcome=_maybe(TEXT), clause=TEXT),
    "disputes": _rows(forum=TEXT, reference=TEXT, claimed=_maybe(MONEY), ended=_maybe(WHEN), outcome=_maybe(TEXT)),
    "cancelled": _maybe(_fields(reason=_maybe(TEXT), duplicate_of=_maybe(TEXT))),
    "returns": _rows(found=WHEN, owed=MONEY, returned=MONEY),
    "lifted_breaches": _rows(deadline=TEXT, due=WHEN, clause=TEXT, penalty=MONEY, **_REVIEWED),
    "payee_changes": _rows(role=TEXT, **_PAYEE_CHANGE, **_REVIEWED),
    "warnings": list_of(TEXT),
}
_TASK = {
    "id": WHOLE,
    "title": TEXT,
    "due": _about(WHEN, "A day in the office's zone."),
    "assignee": TEXT,
    "status": _one_of(get_args(TaskStatus)),
    "overdue": FLAG,
    "created_at": WHEN,
    "created_by": TEXT,
    "changed_at": WHEN,
    "changed_by": _about(TEXT, "For a task that is not open, who ended it."),
}
_BOOKING = {"scheduled_for": WHEN, "place": _maybe(TEXT), "inspector": _maybe(TEXT)}
_ENTRY = _fields(
    step=TEXT, at=WHEN, entry=WHOLE, recorded_at=WHEN, recorded_by=_maybe(TEXT), voided=FLAG, amended=FLAG
) | {"additionalProperties": True, "description": "With the step's own fields; see `Step`."}
_LETTER = {"id": WHOLE, "kind": TEXT, "recipient": TEXT, "subject": TEXT, "status": TEXT, "attempts": WHOLE}
_STORED = {
    "version": TEXT,
    "edition": _about(TEXT, "Of the rulebook."),
    "restricted": _about(FLAG, "To its handler and the supervisors."),
    "erased": _about(_maybe(_fields(at=WHEN, by=TEXT)), "When its personal data was erased, and by whom."),
    "likely_duplicates": _rows(id=TEXT, number=TEXT),
    "journal": list_of(_ENTRY),
    "letters": _rows(**_LETTER, error=_maybe(TEXT), created_at=WHEN, sent_at=_maybe(WHEN)),
    "papers": _rows(id=WHOLE, kind=TEXT, title=TEXT, issued_at=WHEN),
    "messages": _rows(
        **dict.fromkeys(("channel", "direction", "kind", "name", "address", "subject", "text", "quoted"), TEXT),
        **dict.fromkeys(("by", "struck_by", "set_aside"), _maybe(TEXT)),
        id=WHOLE,
        at=WHEN,
        letter=_maybe(WHOLE),
        files=_rows(name=TEXT, size=WHOLE, attachment=_maybe(WHOLE), status=_maybe(TEXT)),
    ),
    "tasks": list_of(ref("Task")),
    "inspection": _about(_maybe(_fields(**_BOOKING)), "The one that is booked and not yet recorded."),
}
_LISTED = {
    "notified_on": WHEN,
    "deadline": _about(_maybe(TEXT), "The name of the insurer's most urgent one."),
    "clause": _maybe(TEXT),
    "due": _maybe(WHEN),
    "working_days_left": _maybe(WHOLE),
    "days_idle": _maybe(WHOLE),
    "indemnity": _maybe(MONEY),
    "outstanding": MONEY,
    "reserve": MONEY,
    "penalty": MONEY,
    "lifted": WHOLE,
    "cancelled": FLAG,
    "to_confirm": FLAG,
    "penalty_taken_off": MONEY,
}
_EVENT = {
    "cursor": WHOLE,
    "claim_id": TEXT,
    "claim_number": TEXT,
    "entry": _about(_maybe(WHOLE), "Null for the registration."),
    "step": TEXT,
    "recorded_at": WHEN,
    "recorded_by": _maybe(TEXT),
    "data": _ANY,
}
_NEXT_PAGE = {"next_offset": _maybe(WHOLE), "next_cursor": _maybe(TEXT)}
ANSWERS = {
    "Contact": _fields(
        id=WHOLE,
        channel=_one_of(["email", "call", "post"]),
        direction=_one_of(["in", "out"]),
        **dict.fromkeys(["at", "by", "name", "address", "subject", "text"], TEXT),
        **dict.fromkeys(["reference", "error", "struck_by"], _maybe(TEXT)),
        status=_one_of(["queued", "sent", "failed", "cancelled", None]),
        files=_rows(id=WHOLE, name=TEXT, size=WHOLE),
    ),
    "SavedText": _fields(
        **dict.fromkeys(["name", "title", "language", "to", "subject", "text"], TEXT),
        **dict.fromkeys(["built_in", "on_letterhead"], FLAG),
    ),
    "SavedTextList": _fields(items=list_of(ref("SavedText"))),
    "StoredPolicy": _fields(id=WHOLE, policy=_about(_ANY, "As a case gives it."), claims=WHOLE),
    "PolicyPage": _fields(items=list_of(ref("StoredPolicy")), **_NEXT_PAGE),
    "Object": _ANY,
    "Deadline": _DEADLINE,
    "Claim": _fields(_SETTLEMENT, **_STANDING, **_ASSESSMENT, **_STORED),
    "ClaimPage": _fields(items=_rows(**_STANDING, **_LISTED), total=WHOLE, **_NEXT_PAGE),
    "EventPage": _fields(items=_rows(**_EVENT), next_cursor=WHOLE),
    "Task": _fields(**_TASK),
    "TaskList": _fields(items=list_of(ref("Task"))),
    "TaskPage": _fields(items=_rows(**_TASK, claim_id=TEXT, number=TEXT), **_NEXT_PAGE),
    "InspectionList": _fields(items=_rows(**_BOOKING, claim_id=TEXT, number=TEXT)),
    "Error": _fields(
        {"problems": _rows(field=TEXT, message=TEXT), "refused": _fields(index=WHOLE, step=TEXT, **_REFUSAL)},
        error=TEXT,
    ),
}
