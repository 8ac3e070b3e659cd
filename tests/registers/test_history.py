"""A register tells of the past: it asks for no confirmation, and what was already done is not turned away."""

import json
from decimal import Decimal

import pytest

from claimclock.registers.writing.export import export_claims
from claimclock.store.lists import Filter
from tests.registers.support import NOW, audited, counts, faults, imported, notes, register, row, shown

MORTGAGE = row(rulebook="rossiya-mortgage", lender="Образец-банк")
UNDECIDED = {"sign_act": None}


def payees(store):
    return {each["role"]: each["amount"] for each in shown(store)["У-1"]["payees"]}


def exported(*steps, more=(), **policy):
    """A row whose journal is in the column 'Whole claim', with `more` cells."""
    cells = row()
    terms = {name: cells[name] for name in ("rulebook", "starts", "ends", "sum_insured")}
    report = {name: cells[name] for name in ("number", "peril", "occurred_at", "notified_at")}
    gathered = [
        {"step": "receive_application", "at": "2025-03-04"},
        {"step": "record_inspection", "at": "2025-03-04"},
        {"step": "receive_documents", "at": "2025-03-04", "documents": "all"},
        {"step": "assess_loss", "at": "2025-03-05", "amount": "200000"},
        {"step": "sign_act", "at": "2025-03-11"},
    ]
    terms |= {"number": "П-1", "holder": {"name": "Анна Примерова"}, **policy}
    whole = {"policy": terms, "claim": report, "steps": [*gathered, *steps], "edition": "1"}
    own = {"policy_number": "П-1", "holder": "Анна Примерова", "rulebook": terms["rulebook"], **dict(more)}
    return register(
        {name: cells[name] for name in ("starts", "sum_insured", *report)} | own | {"details": json.dumps(whole)}
    )


def test_a_step_that_lifts_a_stored_breach_waits_for_nobody(store):
    imported(store, register(row()))
    assert shown(store)["У-1"]["overdue"]
    assert counts(imported(store, register(row(record_payment="2025-03-12")))) == (0, 1, 0, 0)
    claim = shown(store)["У-1"]
    assert not claim["overdue"] and all(each["confirmed"] for each in claim["lifted_breaches"])


def test_an_exported_confirmation_is_passed_over(store):
    content = exported(
        {"step": "record_payment", "at": "2025-03-12", "amount": "200000"}, {"step": "confirm", "index": 5}
    )
    assert counts(imported(store, content)) == (1, 0, 0, 0)
    assert shown(store)["У-1"]["lifted_breaches"] == []


def test_a_debt_that_a_later_register_gives_goes_into_the_act(store):
    imported(store, register(MORTGAGE | UNDECIDED))
    later = register(MORTGAGE | {"lender_debt": "150000"})
    assert counts(imported(store, later)) == (0, 1, 0, 0)
    assert payees(store) == {"lender": "150000.00", "holder": "50000.00"}
    assert counts(imported(store, later)) == (0, 0, 1, 0)


def test_a_debt_of_zero_survives_an_export(store, new_store):
    imported(store, register(MORTGAGE | UNDECIDED | {"lender_debt": "0"}))
    content, other = export_claims(store, Filter(), NOW, "csv", "en").content, new_store()
    assert "Debt to the lender" in content.decode()
    imported(other, content)
    assert "sign_act" in shown(other)["У-1"]["allowed_steps"]


def test_an_act_with_no_debt_given_goes_in_with_a_note(store):
    assert "No debt to the lender" in notes(audited(register(MORTGAGE)))
    imported(store, register(MORTGAGE | UNDECIDED))
    assert shown(store)["У-1"]["blocked_steps"]["sign_act"]["code"] == "lender_debt_unknown"
    assert counts(imported(store, register(MORTGAGE))) == (0, 1, 0, 0)
    assert payees(store) == {"holder": "200000.00"}


@pytest.mark.parametrize(
    "cells",
    [
        {
            "ground": "missing_documents",
            "rulebook": "rossiya-mortgage",
            "receive_documents": None,
            "request_documents": "2025-03-04",
            "receive_application": None,
        },
        {"ground": "below_deductible", "amount": "4000", "deductible": "5000", "mitigation": "900"},
    ],
    ids=lambda cells: cells["ground"],
)
def test_a_refusal_that_was_made_too_hastily_stands(cells):
    found = audited(register(row(**UNDECIDED, refuse="2025-03-05", **cells)))
    assert (faults(found), len(found.findings)) == ([], 1)


def test_an_earlier_releases_export_goes_in():
    order = {"step": "record_payment", "at": "2025-03-12", "amount": "100000", "reference": "7"}
    higher = {"step": "assess_loss", "at": "2025-03-13", "amount": "300000"}
    content = exported(
        order,
        order,
        higher,
        {"step": "close", "at": "2025-03-14"},
        rulebook="rossiya-mortgage",
        lender={"name": "Образец-банк"},
    )
    found = audited(content)
    assert faults(found) == [] and found.findings[0].paid == Decimal(200000)


def test_an_import_does_not_itself_close_a_claim_whose_supplement_is_unsigned():
    paid = {"step": "record_payment", "at": "2025-03-12", "amount": "200000"}
    higher = {"step": "assess_loss", "at": "2025-03-13", "amount": "300000"}
    complaint = {"receive_complaint": "2025-03-14", "answer_complaint": "2025-03-14"}
    states = [audited(exported(*steps, more=complaint)).findings[0].state for steps in ([paid], [paid, higher])]
    assert states == ["closed", "paid"]
