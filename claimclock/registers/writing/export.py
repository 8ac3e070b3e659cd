"""A list of claims as a register, which imports again to the same deadlines and sums."""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from typing import Any

from claimclock.basics.dates import Moment
from claimclock.basics.errors import TooLarge
from claimclock.basics.text import Language, Text, joined
from claimclock.registers import limits, whole_claim
from claimclock.registers.columns import COLUMNS, DERIVED, REQUIRED, STEP_OF
from claimclock.registers.reading import choices
from claimclock.registers.step_columns import shown
from claimclock.registers.writing.refused_rows import look_of
from claimclock.registers.writing.spreadsheet import Download, Form, Head, Look, Page, Value, download
from claimclock.registers.writing.template import REGISTER
from claimclock.states.assessment import Assessment
from claimclock.states.state import STATE_TITLES
from claimclock.states.warnings import still_unknown
from claimclock.store import lists
from claimclock.store.claims import Store, Stored
from claimclock.store.uses import Uses

CLAIMS_A_READ = 500
# Written even when empty, so that the file can be carried on by hand.
USUAL = (
    "number", *REQUIRED, "ends", "handler", "receive_application", "record_inspection", "receive_documents",
    "assess_loss", "amount", "sign_act", "record_payment", "paid", "close",
)  # fmt: skip
_FIRST = ("number", "policy_number", "holder")
_WIDE = {
    "holder": 28,
    "rulebook": 22,
    "peril": 34,
    "email": 24,
    "description": 40,
    "reason": 40,
    "state": 22,
    "ground": 34,
    "deadline": 26,
}
_DERIVED_LOOKS: dict[str, Look] = {"state": "text", "deadline": "text", "due": "date", "breaches": "whole"}


def head_of(name: str) -> Head:
    if name in DERIVED:
        return Head(DERIVED[name], _DERIVED_LOOKS.get(name, "money"), _WIDE.get(name, 18))
    return Head(COLUMNS[name].title, look_of(name), _WIDE.get(name, 18))


def export_claims(
    store: Store, chosen: lists.Filter, now: datetime, form: Form = "xlsx", language: Language = "ru"
) -> Download:
    with store.db.read() as connection:
        if lists.count_claims(store, connection, chosen, now) > limits.MOST_ROWS:
            cause = Text(
                "в списке больше {most} дел; выгрузите его по частям",
                "the list has more than {most} claims; export it in parts",
                most=limits.MOST_ROWS,
            )
            raise TooLarge.at("", cause)
        policy_of = {row.id: row.policy for row in lists.each_claim(store, connection, chosen, now)}
    written = {
        stored.row.id: (_cells(store.assess(stored, now)), whole_claim.to_cells(stored.claim, stored.others))
        for stored in _policy_by_policy(store, policy_of)
    }
    rows = [written[claim_id] for claim_id in policy_of]
    used = {*USUAL}.union(*(cells for cells, _ in rows))
    names = [*_FIRST, *DERIVED, *(name for name in COLUMNS if name in used and name not in _FIRST)]
    whole, parts = COLUMNS["details"].title, max((len(parts) for _, parts in rows), default=1)
    heads = [*map(head_of, names), *(Head(joined([whole, part + 1]) if part else whole) for part in range(parts))]
    listed = ([*map(cells.get, names), *parts] for cells, parts in rows)
    stem = f"register-{now.astimezone(store.settings.zone):%Y-%m-%d}"
    return download(stem, form, [Page(REGISTER, heads, listed)], language)


def _policy_by_policy(store: Store, policy_of: dict[str, int]) -> Iterator[Stored]:
    """A read ends only between policies, so that a policy's claims agree on what each has used."""
    policies = groupby(sorted(policy_of, key=policy_of.__getitem__), policy_of.__getitem__)
    left = len(policy_of)
    while left:
        with store.db.read() as connection:
            enough = left - CLAIMS_A_READ
            for policy, claim_ids in policies:
                uses = Uses.of_policy(connection, policy)
                for claim_id in claim_ids:
                    yield store.load(connection, claim_id, uses=uses)
                    left -= 1
                if left <= enough:
                    break


def _cells(assessment: Assessment) -> dict[str, Value]:
    facts, deadline, taken = assessment.facts, assessment.next_deadline, shown(assessment.claim)
    policy, rulebook = facts.policy, facts.rulebook
    roots: dict[str, Any] = {"policy": policy, "claim": facts.report} | {
        name: each.step for name, each in taken.items()
    }
    cells: dict[str, Any] = {name: each.at.value for name, each in taken.items()}
    for name, column in COLUMNS.items():
        root, *path = column.path.split(".")
        if name not in STEP_OF and (value := roots.get(root)):
            for part in path:
                value = getattr(value, part, None)
            if value or (name == "lender_debt" and value is not None):
                cells[name] = _cell(name, value)
    cells |= {
        "occurred_at": facts.occurred.value,
        "discovered_at": facts.report.discovered_at and facts.discovered.value,
        "notified_at": facts.notified.value,
        "peril": rulebook.perils[facts.report.peril].title,
        "handler": facts.handler,
        "documents": "documents" in cells and joined(map(rulebook.document_title, cells["documents"]), "; "),
        "state": Text("Аннулировано", "Cancelled") if facts.cancelled else STATE_TITLES[assessment.state],
        "deadline": deadline and deadline.title,
        "due": deadline and isinstance(deadline.due, Moment) and deadline.due.value,
        "breaches": len(assessment.breaches),
        "calculated": assessment.indemnity,
        "paid_in_all": None if facts.cancelled else facts.paid(),
        "outstanding": facts.unpaid(),
        "penalty": assessment.penalty_owed,
        "reserve": assessment.reserve,
    }
    for name, grounds in (("ground", rulebook.refusals), ("deferral_ground", rulebook.deferral_grounds)):
        if name in cells:
            cells[name] = grounds[cells[name]].title
    # A stand-in must not pass for a fact. The whole claim's column carries it, with its mark.
    for name in still_unknown(facts):
        cells.pop(name, None)
    return {name: value for name, value in cells.items() if value is not None and value is not False}


def _cell(name: str, value: Any) -> Any:
    if name in choices.FIXED:
        return None if (name, value) == ("form", "money") else choices.fixed_title(name, value)
    if name == "deductible":
        return value.amount if value.percent is None else f"{value.percent:f}%"
    if name == "penalty_rate":
        return f"{value:f}%"
    if name.endswith("_term"):
        return value.text
    if (name, value) in (("currency", "RUB"), ("timezone", "Europe/Moscow")):
        return None
    return Text("да", "yes") if value is True else value
