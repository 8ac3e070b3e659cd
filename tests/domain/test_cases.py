"""Runs the lists in cases/. An expectation names only the fields that matter; null means absent."""

import json
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from claimclock.basics.dates import end_of
from claimclock.basics.errors import BadInput
from claimclock.basics.files import parse_json, read_file
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import run_case
from claimclock.states.refusals import Refused
from claimclock.states.report import assessment_json
from tests.domain.sample import LAW, LIBRARY, SAMPLE, case_of

KEYS = {"title", "as_of", "expect", "case", "rulebook", "policy", "claim", "after", "loss", "steps", "other_claims"}
CASES = [entry for path in sorted(Path(__file__).with_name("cases").glob("*.yaml")) for entry in read_file(path)]


def outcome(entry):
    try:
        case = Case.read(entry.get("case") or case_of(**entry))
        now = end_of(date.fromisoformat(entry.get("as_of", SAMPLE["as_of"])), ZoneInfo(case.policy.timezone))
        claim = run_case(case, LIBRARY.get(case.policy.rulebook), LAW, now, leave_out_later=True)
    except Refused as refused:
        assert refused.refusal.message.to("ru") != refused.refusal.message.to("en")
        return {"refused": refused.as_json("en")}
    except BadInput as error:
        return {"bad_input": [problem.field for problem in error.problems]}
    result = assessment_json(Assessment(claim, now, case.other_claims))
    return result | {
        "working": [f"{line['clause']}: {line['amount']}" for line in result.get("calculation", [])],
        "reserves": [each["amount"] for each in result["reserve_history"]],
        "estimates": {each["name"]: each["amount"] for each in result["exposure"]},
    }


def cut_to(want, got):
    if isinstance(want, dict) and isinstance(got, list):
        got = {each["name"]: each for each in got}
    if isinstance(want, dict) and isinstance(got, dict):
        return {key: cut_to(value, got.get(key)) for key, value in want.items()}
    if isinstance(want, list) and isinstance(got, list) and len(want) == len(got):
        return [cut_to(*pair) for pair in zip(want, got, strict=True)]
    return json.dumps(got) if isinstance(got, bool) else got


@pytest.mark.parametrize("entry", CASES, ids=[entry["title"] for entry in CASES])
def test_case(entry):
    assert entry.keys() <= KEYS
    want = {"refused": None, "bad_input": None, **entry["expect"]}
    assert cut_to(want, parse_json(json.dumps(outcome(entry)))) == want
