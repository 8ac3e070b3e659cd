"""`rulebook check` gives every fault with its line; loading refuses only what cannot be used."""

import json
import sqlite3
import tarfile
from contextlib import closing, suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from claimclock.authoring.check import checked
from claimclock.basics.files import parse, read_file
from claimclock.rulebooks.library import BUILT_IN
from claimclock.rulebooks.reading import read_rulebook
from claimclock.rulebooks.source import BrokenRulebook, Source, parts_of
from claimclock.states.steps import STEPS
from tests.authoring.support import EVENTS, PAYOUT, duty, edited, faults, laid_over
from tests.domain.sample import LAW, ROOT

HERE = Path(__file__).parent
DEFERRAL = "deferrals:\n  wait: {title: {ru: Ждём, en: Wait}, clause: '1', awaits: case, pauses: %s}\nrefusals:\n"


def deadlines(*lines):
    return "deadlines:\n", EVENTS + "".join(lines)


def payout(rule):
    return PAYOUT, f"  payout: {{clause: '9.2', {rule}}}\n"


UNUSABLE = [
    (payout("term: 5 days, start: complet"), "deadlines.payout.start", "did you mean 'complete'"),
    (payout("term: 5 dais, start: act"), "deadlines.payout.term", "is not a term"),
    (payout("trem: 5 days, start: act"), "deadlines.payout.trem", "did you mean 'term'"),
    (payout("term: 5 days, start: record_payment"), "deadlines.payout.start", "a loop"),
    (payout("term: 5 days, start: act, for_peril: {fier: null}"), "deadlines.payout.for_peril.fier", "'fire'"),
    (
        payout("term: 5 days, start: act, variants: [{when: {happened: askd}, term: 9 days}]"),
        "deadlines.payout.variants[0].when.happened",
        "no moment, step or event",
    ),
    (("start: complete, clause", "start: sign_act, clause"), "deadlines.decision.start", "a loop"),
    (("start: complete, clause", "start: decision_due, clause"), "deadlines.decision.start", "a loop"),
    (deadlines(duty("own", "asked", "asked")), "deadlines.own.start", "a loop"),
    (deadlines(duty("own", "act", "sign_act")), "deadlines.own.start", "a loop"),
    (deadlines(duty("own", "request", "request_documents")), "deadlines.own.start", "a loop"),
    (deadlines(duty("own", "asked", "[act, tld]")), "deadlines.own.ends[1]", "did you mean 'told'"),
    (("  notice: {", "  notise: {"), "deadlines.notise.title", "did you mean 'notice'"),
    (("refusals:\n", DEFERRAL % "payot"), "deferrals.wait.pauses", "did you mean 'payout'"),
    (("refusals:\n", DEFERRAL % "Payout"), "deferrals.wait.pauses", "small Latin letters"),
    (("{ru: Пожар, en: Fire}", "Пожар"), "perils.fire.title", "needs ru and en"),
    (("ru: Пожар,", "ru: Пожар, взрыв,"), "perils.fire.title", "in quotes"),
    (("  water: {", "  Water: {"), "perils.Water", "small Latin letters"),
    ((', clause: "8.2"', ""), "documents.policy.clause", "is required"),
    (("[application, policy]", "[application, polis]"), "common_documents[1]", "did you mean 'policy'"),
]
SLIPS = [
    (payout("term: 5 days, start: act, for_peril: {water: null}"), "deadlines.payout.for_peril.water", "no term"),
    (payout("start: act, variants: [{when: {peril: fire}, term: 5 days}]"), "deadlines.payout", "peril water"),
    (payout("term: 5 days, start: act, limits: [{term: 9 days}]"), "deadlines.payout.term", "beside limits"),
    (("  late_notice:", "  late_notce:"), "refusals.late_notce", "did you mean 'late_notice'"),
    (("  nothing_payable:", "  nothing_payabel:"), "refusals.nothing_payabel", "did you mean 'nothing_payable'"),
    (("deadlines:\n", EVENTS.replace("asked", "sign_act")), "events.sign_act", "already the name"),
    (("deadlines:\n", EVENTS.replace("asked", "complete")), "events.complete", "already the name"),
    (("refusals:\n", DEFERRAL % "repair"), "deferrals.wait.pauses", "would pause nothing"),
]


@pytest.mark.parametrize(("change", "field", "words"), UNUSABLE + SLIPS)
def test_a_fault_is_told_once_with_its_line(change, field, words):
    text = edited(change)
    ((found, cause, line),) = faults(text)
    assert (found, words in cause) == (field, True), cause
    assert line not in map(str.strip, edited().split("\n"))
    if (change, field, words) in SLIPS:
        assert read_rulebook(Source(text, "ours.yaml"), STEPS).name == "ours"
    else:
        with pytest.raises(BrokenRulebook, match=r"^ours\.yaml:\d+: "):
            read_rulebook(Source(text, "ours.yaml"), STEPS)


def test_no_fault_hides_another():
    text = edited(
        ("request_clause:", "request_clase:"),
        ("subrogation:", "colour: red\nshape: round\nsubrogation:"),
        payout("term: soon, start: akt"),
        ("  late_notice:", "  late_notce:"),
        ("  nothing_payable:", "  other:"),
        deadlines(duty("one", "asked", "told"), duty("two", "told", "asked")),
    )
    found = faults(text)
    assert [field for field, _, _ in found] == [
        "request_clase", "deadlines.one.start", "deadlines.two.start", "deadlines.payout.term",
        "deadlines.payout.start", "refusals", "refusals.late_notce", "colour", "shape",
    ]  # fmt: skip
    assert found[1][1].endswith("(through two)")


def test_documents_may_go_back_and_forth():
    there, back = duty("ask", "receive_documents", "request_documents"), duty("send", "request", "receive_documents")
    assert faults(edited(deadlines(there, back, duty("more", "complete", "request")))) == []


@pytest.mark.parametrize(
    ("change", "line"),
    [(("request_clause", "title: again\nrequest_clause"), "title: again"), (("  payee:", "\tpayee:"), 'payee: "9.5"')],
)
def test_text_that_is_not_yaml_has_its_line_too(change, line):
    assert [each[2] for each in faults(edited(change))] == [line]


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        (("payout: 2025-09-17", "payout: 2025-09-18"), "due.payout", "expected '2025-09-18', got '2025-09-17'"),
        (("payout: 2025-09-17", "payout: null"), "due.payout", "expected nothing"),
        (("payout: 2025-09-17", "payot: null"), "due.payot", "did you mean 'payout'"),
        (("indemnity: 200000", "indemnity: 200000.01"), "expect.indemnity", "got '200000.00'"),
        (("indemnity: 200000", "indemnty: 200000"), "expect.indemnty", "did you mean 'indemnity'"),
        (("indemnity: 200000", "overdue: yes"), "expect.overdue", "got 'false'"),
        (("receive_documents", "receive_application"), "steps[2]", "the step is refused"),
        (("10: sign_act", "10: sing_act"), "steps[2].step", "did you mean 'sign_act'"),
        (("event: 2025-09-01", "event: 2025-09-01\n    peril: flood"), "peril", "unknown peril"),
        (("event: 2025-09-01", "evnt: 2025-09-01"), "evnt", "did you mean 'event'"),
    ],
)
def test_an_example_that_fails_is_a_fault(change, field, words):
    ((found, cause, _),) = faults(edited(change, examples=True))
    assert (found, words in cause) == (f"examples[0].{field}", True), cause


def test_an_expectation_may_be_spelt_as_people_write():
    written = "indemnity: '200 000,00', documents: {policy: {status: received}}, overdue: нет"
    assert (
        faults(edited(("indemnity: 200000", written), ("payout: 2025-09-17", "payout: 17.09.2025"), examples=True))
        == []
    )


def test_examples_are_no_part_of_the_edition():
    bare, with_examples = (checked(Source(edited(examples=each), ""), LAW) for each in (False, True))
    assert (bare, bare.edition, bare.as_json()) == (with_examples, with_examples.edition, with_examples.as_json())


@pytest.mark.parametrize("file", sorted(BUILT_IN.iterdir()), ids=lambda file: file.stem)
def test_each_built_in_rulebook_has_examples_that_hold(file):
    assert len(read_file(file)["examples"]) >= 3
    assert faults(file.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize("entry", read_file(HERE / "duties.yaml"), ids=lambda entry: entry["title"])
def test_provisions_of_other_insurers(entry):
    example = {key: value for key, value in entry.items() if key != "rulebook"}
    book = laid_over(read_file(HERE / "sample.yaml"), entry["rulebook"]) | {"examples": [example]}
    assert faults(json.dumps(book, indent=1)) == []


def holders(node):
    for key, value in parts_of(node).items():
        yield node, key
        yield from holders(value)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.data(), st.sampled_from([None, "", "x", "5", [], ["x"], [[]], [None], {}, {"x": None}, [{"x": {}}]]))
def test_any_value_in_any_place_is_a_fault_or_fine_and_never_a_crash(data, value):
    book = parse((BUILT_IN / "invented-home.yaml").read_text(encoding="utf-8"))
    places = list(holders(book))
    holder, key = places[data.draw(st.integers(0, len(places) - 1))]
    holder[key] = value
    with suppress(BrokenRulebook):
        assert checked(Source(json.dumps(book), ""), LAW).edition


def test_every_edition_that_the_first_release_stored_loads_as_a_file_with_its_hash(tmp_path):
    with tarfile.open(ROOT / "tests/releases/0.1.0/data.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    with closing(sqlite3.connect(next(tmp_path.rglob("claimclock.db")))) as database:
        editions = dict(database.execute("SELECT edition, rulebook FROM editions"))
    assert editions
    assert [read_rulebook(Source(text, ""), STEPS).edition for text in editions.values()] == list(editions)
