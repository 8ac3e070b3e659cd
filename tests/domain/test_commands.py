"""`claimclock assess` and `claimclock rulebook`, with an operator's files in the data folder."""

import json
import os
import sys

import pytest

from claimclock.cli import main
from claimclock.rulebooks.library import BUILT_IN
from tests.domain.sample import ROOT, RULEBOOKS, case_of

EXAMPLES = sorted((ROOT / "examples").glob("*.yaml")) + sorted((ROOT / "examples").glob("*.json"))
EXAMPLE = ROOT / "examples/household-water.yaml"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    for name in [name for name in os.environ if name.startswith("CLAIMCLOCK_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("CLAIMCLOCK_DATA_DIR", str(tmp_path))

    def command(*words):
        monkeypatch.setattr(sys, "argv", ["claimclock", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return ended.value.code, out.splitlines(), err.splitlines()

    return command


@pytest.fixture
def write(tmp_path):
    def file(name, content):
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
        return path

    return file


@pytest.fixture
def assess(run, write):
    def assessment(case, as_of="2025-04-30"):
        code, out, err = run("assess", write("case.json", case), "--as-of", as_of, "--json")
        assert (code, err) == (0, [])
        return json.loads(out[0])

    return assessment


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_every_example_assesses_cleanly(run, path, language):
    code, out, err = run("assess", path, "--as-of", "2026-10-31", "--lang", language)
    assert (code, err) == (0, [])
    assert len(out) > 5


def test_the_first_example_gives_its_documented_figures(assess):
    result = assess(EXAMPLE.read_text(encoding="utf-8"), "2025-06-02")
    assert (result["indemnity"], result["penalty"]["amount"]) == ("142440.40", "142.44")
    assert result["next_steps"] == ["record_payment"]


def test_steps_after_the_as_of_day_are_left_out(assess):
    assert assess(case_of("maks-146.2", after="paid"), "2025-03-05")["state"] == "paying"


def test_each_file_gets_one_json_line_and_the_worst_sets_the_exit_code(run, write, tmp_path):
    refused = write("refused.json", case_of("maks-146.2", steps=[{"step": "sign_act", "at": "2025-03-04"}]))
    assert run("assess", refused, EXAMPLE, "--json")[0] == 1
    code, out, err = run("assess", tmp_path / "absent.yaml", refused, EXAMPLE, "--json")
    assert (code, len(err)) == (2, 1)
    assert [next(iter(json.loads(line))) for line in out] == ["error", "refused", "number"]


def test_an_unknown_field_is_one_line_with_the_nearest_known_name(run, write):
    code, out, err = run("assess", write("case.json", case_of("maks-146.2", policy={"premum": 1})))
    assert (code, out, len(err)) == (2, [], 1)
    assert "policy.premum" in err[0]
    assert "'premium'" in err[0]


@pytest.mark.parametrize(
    "words", [("assess", EXAMPLE, "--as-of", "31.02.2025"), ("assess", ROOT), ("rulebook", "show", "maks")]
)
def test_a_mistake_is_one_line_and_exit_code_two(run, words):
    code, _, err = run(*words)
    assert (code, len(err)) == (2, 1)


def test_the_built_in_rulebooks_are_listed_checked_and_shown(run):
    assert [each["name"] for each in json.loads(run("rulebook", "list", "--json")[1][0])] == RULEBOOKS
    assert run("rulebook", "check") == (0, [f"{name}: ok" for name in RULEBOOKS], [])
    assert all(run("rulebook", "show", name)[0] == 0 for name in RULEBOOKS)


def seventh(old, new):
    text = (BUILT_IN / "rossiya-household.yaml").read_text(encoding="utf-8")
    return text.replace("name: rossiya-household", "name: seventh").replace(old, new)


def test_a_seventh_rulebook_is_one_more_file(write, assess):
    write("rulebooks/seventh.yaml", seventh("payout: {term: 10 days", "payout: {term: 2 working days"))
    assert assess(case_of("seventh", after="signed"))["deadlines"]["payout"]["due"] == "2025-03-07"


def test_a_wrong_rulebook_is_refused_with_its_field(run, write):
    code, _, err = run("rulebook", "check", write("rulebooks/seventh.yaml", seventh("start: act", "start: akt")))
    assert (code, len(err)) == (2, 1)
    assert "deadlines.payout.start" in err[0]


def test_an_operator_publishes_a_year(write, assess):
    case = case_of("maks-146.2", after="assessed", steps=[{"step": "sign_act", "at": "2034-12-29"}])

    def payout():
        deadline = assess(case, "2035-01-01")["deadlines"]["payout"]
        return deadline["due"], deadline["provisional"]

    assert payout() == ("2035-01-22", True)
    write("calendar.yaml", "published_years: [2034, 2035]\ndays_off: [2035-01-09]")
    assert payout() == ("2035-01-23", False)


def test_regional_days_off_hold_only_for_that_regions_policies(write, assess):
    write("calendar.yaml", "regions: {Татарстан: [2025-03-06]}")
    cases = [case_of("maks-146.2", policy=policy, after="signed") for policy in ({}, {"region": "Татарстан"})]
    assert [assess(case)["deadlines"]["payout"]["due"] for case in cases] == ["2025-03-19", "2025-03-20"]


def test_an_operator_adds_a_key_rate(write, assess):
    write("key-rate.yaml", "confirmed_through: 2035-01-31\nrates: {2035-01-01: 7.3}")
    penalty = assess(case_of("maks-146.2", after="signed"), "2035-01-10")["penalty"]
    assert (penalty["periods"][-1]["amount"], penalty["provisional"]) == ("200.00", False)


def test_a_wrong_calendar_file_is_named(run, write):
    write("calendar.yaml", "days_off: [2035-02-30]")
    code, _, err = run("assess", EXAMPLE)
    assert code == 2
    assert "calendar.yaml: days_off[0]" in err[0]
