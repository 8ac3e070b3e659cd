"""The law above the rules: whom each statute covers, from when, and those that an operator turns on."""

import pytest

from claimclock.law.tables import load_law
from claimclock.states.assessment import Assessment
from claimclock.states.refusals import Refused
from claimclock.states.report import assessment_json
from tests.domain.sample import LAW, claim_of, moscow

NOW = moscow("2025-06-30T12:00")
COMPANY = {"name": "ООО «Пример»", "kind": "company"}
COMPLAINT = {"step": "receive_complaint", "at": "2025-03-06"}
IN_2022 = {
    "policy": {"starts": "2022-01-01"},
    "claim": {"occurred_at": "2022-03-01", "notified_at": "2022-03-01"},
    "steps": [
        {"step": "receive_documents", "at": "2022-03-02", "documents": "all"},
        {"step": "record_inspection", "at": "2022-03-02"},
        {"step": "assess_loss", "at": "2022-03-02", "amount": "100000"},
        {"step": "sign_act", "at": "2022-03-11"},
        {"step": "record_payment", "at": "2022-10-05", "amount": "100000"},
    ],
}


@pytest.fixture
def all_on(tmp_path):
    (tmp_path / "statutes.yaml").write_text("turn_on: [basic_standards, moratorium_2022]")
    return load_law(tmp_path)


def seen(law=LAW, **changes):
    return assessment_json(Assessment(claim_of("rossiya-household", NOW, law, **changes), NOW))


def test_a_beneficiary_who_is_a_person_has_a_persons_term():
    reply = seen(policy={"holder": COMPANY, "beneficiary": {"name": "Анна Примерова"}}, steps=[COMPLAINT])
    assert (reply["deadlines"]["complaint_reply"]["clause"]) == "Law 123-FZ 16"


def test_a_statute_does_not_reach_a_complaint_from_before_it_was_in_force():
    steps = [*IN_2022["steps"], COMPLAINT | {"at": "2024-06-28"}, COMPLAINT | {"at": "2024-07-01"}]
    result = seen(**IN_2022 | {"policy": {"starts": "2022-01-01", "holder": COMPANY}, "steps": steps})
    assert [each["due"] for each in result["all_deadlines"] if each["name"] == "complaint_reply"] == ["2024-07-22"]


def test_a_reply_is_extended_once_and_only_in_time():
    def extended(*days):
        steps = [COMPLAINT, *({"step": "extend_complaint", "at": day, "reason": "Запрос"} for day in days)]
        return seen(policy={"holder": COMPANY}, steps=steps)["deadlines"]["complaint_reply"]["due"]

    assert extended("2025-03-27") == "2025-04-10"
    for days in (["2025-03-28"], ["2025-03-20", "2025-03-21"]):
        with pytest.raises(Refused, match="extend"):
            extended(*days)


def test_the_basic_standards_are_off_until_turned_on(all_on):
    refusal = {"step": "refuse", "at": "2025-04-01", "ground": "exclusion", "clause": "12.10", "reason": "Нарушение"}
    steps, names = (
        [{"step": "receive_application", "at": "2025-03-04"}, refusal],
        ("missing_documents_notice", "refusal_letter"),
    )
    assert not seen(steps=steps)["deadlines"].keys() & set(names)
    assert not seen(all_on, policy={"holder": COMPANY}, steps=steps)["deadlines"].keys() & set(names)
    deadlines = seen(all_on, steps=steps)["deadlines"]
    assert [(deadlines[name]["due"], deadlines[name]["missed"]) for name in names] == [
        ("2025-03-25", True),
        ("2025-04-04", True),
    ]


def test_a_penalty_that_spans_the_moratorium_says_so_and_skips_it_only_if_turned_on(all_on):
    off, on = seen(**IN_2022)["penalty"], seen(all_on, **IN_2022)["penalty"]
    assert (off["days"], off["amount"], on["days"], on["amount"]) == (198, "1980.00", 14, "140.00")
    assert "not applied" in off["moratorium"] and "No penalty accrues" in on["moratorium"]
    assert seen(after="signed")["penalty"]["moratorium"] is None


def test_one_claims_own_term_reaches_no_other_under_the_same_rulebook():
    def decision_term(**changes):
        claim = claim_of("rossiya-household", NOW, after="ready", **changes)
        (rule,) = [each.rule for each in Assessment(claim, NOW).deadlines if each.name == "decision"]
        return str(rule.term), rule.source

    agreed = {"step": "agree_term", "at": "2025-03-05", "deadline": "decision", "term": "40 days"}
    for _ in range(2):
        assert decision_term(steps=[agreed]) == ("40 days", "agreement")
        assert decision_term(policy={"terms": {"decision": "3 days"}}) == ("3 days", "contract")
        assert decision_term() == ("10 working days", "rulebook")
