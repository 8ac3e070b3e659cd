"""Every sample case, erased: nothing typed is left, and no date or sum has moved."""

import json
import re
from datetime import date
from typing import Annotated, Any, Literal, get_args, get_origin
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from claimclock.basics.dates import end_of
from claimclock.basics.errors import BadInput
from claimclock.states import erasure
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import Claim, run_case
from claimclock.states.opening import Opening
from claimclock.states.refusals import Refused
from claimclock.states.report import assessment_json
from claimclock.states.steps import STEPS, read_step
from claimclock.store.all_tables import metadata
from claimclock.store.claims import CALCULATION, REVIEW
from tests.domain.sample import LAW, LIBRARY, SAMPLE, case_of
from tests.domain.test_cases import CASES
from tests.support.cases import case, ready_for_the_act

# The same text always gets the same stand-in. Any text field that is not classified gets one too.
STOOD_IN = {"name", "account", "payee", "replaces", "liable", "reference"}
# Of a bank or a representative, which go whole; and an amendment's, which is made anew from the erased claim.
GONE_WITH_THEIR_MODEL = {"bic", "correspondent", "authority", "policy", "claim"}
TABLES = {
    "rewritten": "claims claim_words journal policies payment_orders statement_lines file_changes imports messages",
    "deleted": "attachments blobs previews papers outbox notices message_files tasks task_requests inspections tokens "
    "offered_details portfolio_uploads",
    "numbers, dates and sums": "posted postings accruals open_deadlines access_log exported_claims restrictions "
    "unfinished_erasures",
    "nothing of claimants": "marks editions publications kept_tables letter_texts order_files statements users "
    "sign_in_attempts second_factors recovery_codes second_factor_demands identities",
}
FIGURE = re.compile(r"-?\d+\.\d\d|\d{4}-\d\d-\d\d.*")
NOT_COMPARED = {"blocked_steps", "allowed_steps", "next_steps", "reference", "reason", "payee_changes"}
BANK = {"account": "0" * 20, "bic": "0" * 9, "name": "Банк: личное"}
HEIRS = [{"name": "Личное Первый", "inn": "500100732259"}, {"name": "Личное Второй", "account": "личное 2"}]
UNTIDY = case(
    holder={"name": "Личное Имя", "bank": BANK, "representative": {"name": "Личное Лицо", "phone": "+7 900 0000000"}},
    address="личное",
    claim={"description": "личное"},
    steps=[
        {"at": "2025-03-04"} | each
        for each in (
            {"step": "request_documents", "documents": ["Паспорт: личное", "Справка: личное"]},
            {"step": "receive_documents", "documents": ["паспорт: ЛИЧНОЕ"]},
            *ready_for_the_act()[:3],
            {"step": "assess_loss", "items": [{"name": "Шкаф: личное", "amount": "900"}]},
            {"step": "sign_act", "for_approval": True},
            {"step": "approve"},
            {"step": "amend", "reason": "личное", "policy": {"holder": {"bank": {"name": "Другое личное"}}}},
            {"step": "confirm", "index": 8},
            {"step": "amend", "reason": "личное", "policy": {"holder": {"email": "private@example.org"}}},
            {"step": "change_payee", "cause": "inheritance", "reference": "личное", "payees": HEIRS},
            {"step": "record_payment", "amount": "400", "payee": "личное первый", "reference": "личное 1"},
            {"step": "record_payment", "amount": "400", "payee": "Личное Второй", "reference": "личное 2"},
            {"step": "correct", "index": 12, "reason": "личное"}
            | {"replacement": {"step": "record_payment", "amount": "450", "payee": "Личное Первый"}},
            *({"step": "record_dispute", "forum": "court", "reference": f"Личное {n}"} for n in (1, 2)),
            {"step": "end_dispute", "outcome": "settled", "reference": "ЛИЧНОЕ 2"},
            *({"step": "name_liable", "liable": f"Сосед личное {n}"} for n in (1, 2)),
            {"step": "record_recovery", "amount": "100", "liable": "сосед личное 2"},
            {"step": "end_recovery", "outcome": "written_off", "reason": "личное", "liable": "Сосед личное 1"},
        )
    ],
)


def test_every_table_is_classified_for_erasure():
    assert sorted(metadata.tables) == sorted(" ".join(TABLES.values()).split())


def text_fields(kind, name, seen):
    if kind in (str, Any):
        yield name
    elif isinstance(kind, type) and issubclass(kind, BaseModel):
        if kind not in seen:
            seen.add(kind)
            for own, field in kind.model_fields.items():
                yield from text_fields(field.annotation, own, seen)
    elif get_origin(kind) is not Literal:
        for part in get_args(kind)[: 1 if get_origin(kind) is Annotated else None]:
            yield from text_fields(part, name, seen)


def test_every_text_field_of_a_step_is_classified_for_erasure():
    seen = set()
    found = {name for model in (Opening, *STEPS.values()) for name in text_fields(model, "", seen)}
    classified = erasure.KEPT | erasure.NAMED | erasure.DROPPED | erasure.BLANKED | STOOD_IN | GONE_WITH_THEIR_MODEL
    assert found == classified - {"bank", "representative"}


def figures(shown, path=""):
    """Dates, sums, counts, flags and statuses, each with its place."""
    if isinstance(shown, dict | list):
        for name, part in shown.items() if isinstance(shown, dict) else enumerate(shown):
            yield from () if name in NOT_COMPARED else figures(part, f"{path}/{name}")
    elif not isinstance(shown, str) or FIGURE.fullmatch(shown) or path.endswith(("state", "status", "clause", "role")):
        yield path, shown


def typed_in(data, name=""):
    if isinstance(data, dict | list):
        for own, part in data.items() if isinstance(data, dict) else ((name, each) for each in data):
            yield from typed_in(part, own)
    elif isinstance(data, str) and name in erasure.DROPPED | erasure.BLANKED | STOOD_IN and len(data) > 11:
        yield data


def accepted_cases():
    for entry in (*CASES, {"title": "untidy", "case": UNTIDY, "as_of": "2025-12-01"}):
        try:
            case = Case.read(entry.get("case") or case_of(**entry))
            now = end_of(date.fromisoformat(entry.get("as_of", SAMPLE["as_of"])), ZoneInfo(case.policy.timezone))
            claim = run_case(case, LIBRARY.get(case.policy.rulebook), LAW, now, leave_out_later=True)
        except (Refused, BadInput):
            continue
        yield entry["title"], claim, now, case.other_claims


def test_an_erased_case_keeps_its_dates_and_sums_and_nothing_that_was_typed():
    count = 0
    for count, (title, claim, now, others) in enumerate(accepted_cases(), 1):  # noqa: B007

        def shown(claim, now=now, others=others):
            return dict(figures(assessment_json(Assessment(claim, now, others))))

        def assessed(claim, now=now, others=others):
            return run_case(Case.read(claim.as_case(others)), claim.rulebook, LAW, now)

        bare = erasure.erased(claim)
        for entry in bare.entries:
            entry.step = read_step(entry.step.as_json())
        stored = Claim(Opening.read(bare.registered.as_json()), bare.rulebook, LAW, bare.opened_at, bare.entries)
        assert shown(stored) == shown(claim), title
        assert shown(assessed(stored)) == shown(assessed(claim)), title
        left = json.dumps(stored.as_case(), ensure_ascii=False)
        for entry in bare.entries:
            left += CALCULATION.dump_json(entry.calculation).decode() if entry.calculation else ""
            left += REVIEW.dump_json(entry.review).decode() if entry.review else ""
        assert [text for text in typed_in(claim.as_case()) if text in left and text != "beneficiary"] == [], title
    assert count > 200 and title == "untidy" and "ЛИЧНОЕ" not in left.upper()
