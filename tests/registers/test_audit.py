from datetime import date
from decimal import Decimal

import pytest

from claimclock.registers.writing.audit_report import audit_pages
from claimclock.registers.writing.refused_rows import refused_file
from claimclock.registers.writing.spreadsheet import download
from tests.registers.support import (
    SAMPLE,
    as_csv,
    as_xlsx,
    audited,
    faults,
    notes,
    register,
    report,
    row,
    sheets_of,
    table,
)

UNDECIDED = {"sign_act": None, "assess_loss": None, "amount": None}
REQUESTED = UNDECIDED | {"request_documents": "2025-03-06"}
UNCOVERED = UNDECIDED | {"ends": "2025-02-01", "refuse": "2025-03-06", "reason": "Не страховой случай"}


def test_each_breach_has_its_clause_and_its_penalty():
    found = report(SAMPLE.encode())
    breaches = {claim["number"]: claim["breaches"] for claim in found["claims"] if claim["breaches"]}
    # 0.01% a day of 179,300.50 for ten days.
    assert breaches["ОБР-1/25"] == [
        {"deadline": "payout", "clause": "12.8", "due": "2025-05-23", "done": None, "status": "overdue", "days": 10,
         "penalty": "179.30"}
    ]  # fmt: skip
    assert [(each["deadline"], each["status"]) for each in breaches["ОБР-3/25"]] == [("payout", "late")]
    assert [(each["deadline"], each["penalty"]) for each in breaches["ОБР-4/25"]] == [("decision", "0.00")]
    assert found["totals"] | {"breaches": 3, "overdue": 2, "penalty": "279.30", "open": 4} == found["totals"]


def test_as_of_leaves_out_later_steps_and_later_claims():
    found = audited(SAMPLE.encode(), as_of=date(2025, 4, 20))
    late = next(each for each in found.findings if each.number == "ОБР-3/25")
    assert (late.state, late.outstanding, late.penalty) == ("paying", 100000, 20)
    assert (len(found.findings), found.later, found.problems) == (4, 2, [])


def test_claims_take_from_their_policy_in_the_order_of_their_acts_and_not_of_their_rows():
    shared = {"policy_number": "П-1", "sum_insured": "300000"}
    found = audited(
        register(row("0", **shared, sign_act=None), row("1", **shared, sign_act="2025-03-12"), row("2", **shared))
    )
    assert [each.indemnity for each in found.findings] == [0, 100000, 200000]


def test_other_terms_for_one_policy_are_refused_and_an_empty_cell_takes_the_first_rows():
    first = row(policy_number="П-1", deductible="5000")
    found = audited(register(first, row("2", policy_number="п-1", deductible="7000"), row("3", policy_number="П-1")))
    assert faults(found) == [(3, "deductible", "policy.deductible.amount: row 2 has '5000.00', this row '7000.00'")]
    assert [each.indemnity for each in found.findings] == [195000, 195000]


@pytest.mark.parametrize(
    ("cells", "column", "said"),
    [
        ({"record_payment": "2025-03-10"}, "record_payment", "10 Mar 2025 is before a step that this one depends on"),
        ({"record_payment": "2025-03-12", "sign_act": None}, "sign_act", "No act is signed"),
        ({"record_payment": "2025-03-12", "paid": "200000.01"}, "paid", "above what is outstanding"),
        ({"paid": "100"}, "Payment date", "is empty, though 'Payment amount' is not"),
        ({"receive_documents": None}, "receive_documents", "Documents are outstanding"),
        ({"receive_application": "2025-03-01"}, "receive_application", "before the claim's notice"),
        ({"notified_at": "2025-03-02"}, "notified_at", "before the event"),
        ({"ends": "2025-02-01"}, "sign_act", "outside the policy's period"),
        ({"peril": "Пажар"}, "peril", "did you mean 'пожар'"),
        ({"rulebook": "rosiya-household"}, "rulebook", "did you mean 'rossiya-household'"),
        ({"rulebook": "standard-property"}, "Contract's payout term", "the policy must state them"),
        ({"indemnity": "190000"}, "indemnity", "the calculation gives 200,000.00"),
        ({"close": "2025-03-20"}, "close", "still owed"),
        ({"holder": None, "occurred_at": None}, "holder; occurred_at", "holder: is empty; occurred_at: is empty"),
        ({"email": "anna"}, "email", "not an email address"),
        ({"number": "у-2"}, "number", "row 2 has the same number"),
    ],
)
def test_a_history_that_the_guards_refuse_is_reported_and_the_other_rows_go_on(cells, column, said):
    found = audited(register(row("У-2"), row() | cells))
    ((number, at, reason),) = faults(found)
    assert (number, at) == (3, column) and said in reason
    assert [each.number for each in found.findings] == ["У-2"]


@pytest.mark.parametrize(
    ("cells", "state"),
    [
        ({"record_payment": "2025-03-12"}, "closed"),
        ({"record_payment": "2025-03-12", "paid": "50000"}, "paying"),
        ({"record_payment": "2025-03-12", "paid": "50000", "record_payment_2": "2025-03-13"}, "closed"),
        ({"record_payment": "2025-03-31", "pay_penalty": "2025-04-01"}, "closed"),
        ({"record_payment": "2025-03-12", "receive_complaint": "2025-04-01"}, "paid"),
        ({"assess_loss": None, "paid": "0", "deductible": "0", "insured_value": "0"}, "paying"),
        (UNDECIDED | {"withdraw": "2025-03-06"}, "closed"),
        (REQUESTED, "collecting"),
        (REQUESTED | {"documents": "Чек; Фото", "receive_requested": "2025-03-07"}, "deciding"),
        (UNDECIDED | {"rulebook": "yuzhuralzhaso-2015", "defer": "2025-03-05"}, "deferred"),
        (UNCOVERED, "closed"),
        (UNCOVERED | {"rulebook": "yuzhuralzhaso-2015"}, "refused"),  # Its written refusal is still owed.
        ({"starts": None, "ends": None, "period": "с 01.01.2025 по 31.12.2025", "peril": "Кража"}, "paying"),
    ],
)
def test_where_a_row_leaves_its_claim(cells, state):
    found = audited(register(row(**cells)))
    assert (faults(found), [each.state for each in found.findings]) == ([], [state])


def test_a_claim_closed_with_its_penalty_unpaid_stays_open_and_shows_the_debt():
    found = audited(register(row(record_payment="2025-03-31", close="2025-04-01")))
    assert [(each.state, each.penalty_owed) for each in found.findings] == [("paid", Decimal("200.00"))]
    assert "so it stays open. Row 2." in notes(found)


def test_what_is_assumed_is_said():
    found = audited(register(row(ends=None, notified_at=None, amount=None, indemnity="1000")))
    assert found.findings[0].indemnity == 1000
    for said in ("runs for a year", "the application's is taken", "the sum of the act is taken"):
        assert said in notes(found)


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_refused_rows_keep_their_cells_and_go_in_once_mended(save):
    found = audited(save(table(row(), row("007", record_payment="2025-03-10", Филиал="Урал", holder="-Анна"))))
    file = refused_file(found.register, found.problems, "моё.xls", "en", "xlsx")
    ((header, cells),) = sheets_of(file.content).values()
    assert file.name == "моё.refused.xlsx"
    assert header[:4] == ["Row in the file", "Column at fault", "What to mend", "number"]
    assert (cells[:2], cells[3], cells[-1]) == ([3, "record_payment"], "007", "Урал")
    again = audited(refused_file(found.register, found.problems, "", "ru").content)
    assert faults(again)[0][1:] == faults(found)[0][1:]
    cells[header.index("record_payment")] = date(2025, 3, 12)
    (claim,) = audited(as_xlsx([header, cells])).findings
    assert (claim.number, claim.holder, claim.state) == ("007", "-Анна", "closed")


def test_the_workbook_holds_the_breaches_and_the_totals():
    sheets = sheets_of(download("audit", "xlsx", audit_pages(audited(SAMPLE.encode())), "ru").content)
    assert ["Начислено пени, ₽", 279.3] in sheets["Итоги"]
    assert sheets["Нарушения"][1] == [
        2, "ОБР-1/25", "handler", "Выплата", "п.\u00a012.8", date(2025, 5, 23), "", "просрочен", 10, 179.3
    ]  # fmt: skip
    assert [cells[2] for cells in sheets["Дела"][1:3]] == ["000147", "000148"]
