"""Whatever a server holds, its export passes `assess` with the server's own dates and sums."""

import json
import tarfile
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest
import yaml

import claimclock
from claimclock.authoring import moving, publishing
from claimclock.basics.text import Text
from claimclock.law.tables import load_law
from claimclock.rulebooks.library import BUILT_IN, Library
from claimclock.rulebooks.source import Source
from claimclock.settings import Settings
from claimclock.states.assessment import Assessment
from claimclock.states.case import MOST_STEPS, Case
from claimclock.states.claim import Claim, run_case
from claimclock.states.exports import export
from claimclock.states.journal import Entry
from claimclock.states.refusals import Refusal
from claimclock.states.report import assessment_json
from claimclock.states.steps import STEPS, read_step
from claimclock.store.claims import Store
from tests.support.cases import case, paid_and_closed, ready_for_the_act, unpaid_act

SAME = ("state", "deadlines", "indemnity", "outstanding", "penalty", "paid", "payees")


def assert_passes(exported, shown, folder, now=None):
    for name, text in (
        ("a.json", json.dumps(exported, indent=2)),
        ("a.yaml", yaml.dump(exported, Dumper=yaml.CSafeDumper, allow_unicode=True, sort_keys=False)),
    ):
        (folder / name).write_text(text)
        again = claimclock.assess(folder / name, now, config_dir=folder).json
        assert {key: again.get(key) for key in SAME} == {key: shown.get(key) for key in SAME}


async def exported(department, claim, folder):
    case_file = (await department.http("handler").get(f"/api/v1/claims/{claim}/case")).json()
    assert_passes(case_file, department.show(claim), folder)
    return case_file


async def test_an_ordinary_claim_is_an_ordinary_case_file(department, tmp_path):
    assert list(await exported(department, await department.register(unpaid_act()), tmp_path)) == [
        "policy",
        "claim",
        "steps",
    ]


async def test_acts_signed_around_another_claims_keep_their_sums(department, tmp_path):
    policy = {"number": "ОБЩИЙ", "sum_insured": "300000"}
    first = await department.register(unpaid_act(**policy))
    second = await department.register(case(steps=ready_for_the_act(amount="60000"), **policy))
    await department.take(second, "sign_act")
    await department.take(first, "assess_loss", amount="290000")
    assert "as_recorded" not in await exported(department, second, tmp_path)
    await exported(department, first, tmp_path)
    await department.take(first, "sign_act")
    await exported(department, first, tmp_path)


async def test_it_carries_its_own_edition_and_steps_that_today_would_be_refused(department, tmp_path, monkeypatch):
    claim, now = await department.register(unpaid_act()), department.services.clock()
    text = (BUILT_IN / "rossiya-household.yaml").read_text()
    moved = await department.register(unpaid_act())
    book = publishing.publish(
        department.store, Source(text.partition("\nexamples:")[0].replace("working days", "days"), "a.yaml"), now, None
    )
    await department.desk.take(moved, moving.step_to(book.edition, "Новая редакция"), department.caller("supervisor"))
    assert "as_recorded" in await exported(department, moved, tmp_path)
    never = Refusal("stricter", Text("Нельзя.", "Not any more."), Text("Ждите.", "Wait."))
    monkeypatch.setattr(STEPS["sign_act"], "check", lambda _step, _attempt: never)
    case_file = await exported(department, claim, tmp_path)
    assert claimclock.assess(case_file, "2025-03-05").state == "deciding"
    edited = case_file | {"policy": case_file["policy"] | {"sum_insured": "5000"}}
    with pytest.raises(claimclock.Refused, match="Not any more"):
        claimclock.assess(edited)
    again = case_file | {"claim": case_file["claim"] | {"number": "ДРУГОЙ"}}
    assert (await department.http("handler").post("/api/v1/claims", json=again)).json()["refused"]["code"] == "stricter"
    with pytest.raises(claimclock.BadInput, match="as_recorded: is spoiled, or from a newer"):
        claimclock.assess(case_file | {"as_recorded": case_file["as_recorded"] | {"format": "2"}})


def test_the_longest_journal_with_long_backdated_notes_and_direction_marks(tmp_path):
    now, book = datetime(2031, 1, 1, tzinfo=UTC), Library().get("rossiya-household")
    short = run_case(Case.read(paid_and_closed()), book, load_law(), now)
    *done, closing = short.entries
    notes = [
        {"step": "note", "text": "\u202eя" + "ж" * 400, "at": date(2030, 1, 1) - timedelta(day % 1500)}
        for day in range(MOST_STEPS - len(done))
    ]
    steps = [*map(read_step, notes), closing.step.model_copy(update={"at": date(2030, 6, 1)})]
    entries = [*done, *(Entry(index, step, now) for index, step in enumerate(steps, len(done)))]
    stored = Assessment(Claim(short.registered, book, short.law, now, entries), now)
    assert_passes(export(stored), assessment_json(stored, "en"), tmp_path, now)


@pytest.mark.parametrize(
    "release", sorted(Path(__file__).parents[1].glob("releases/*/expected.json")), ids=lambda path: path.parent.name
)
def test_every_claim_that_a_release_stored(release, tmp_path):
    expected = json.loads(release.read_text())
    with tarfile.open(release.with_name("data.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    store, then = Store(Settings(data_dir=tmp_path)), datetime.fromisoformat(expected["as_of"])
    with store.db.read() as connection:
        for claim in expected["claims"]:
            stored = store.assess(store.load(connection, claim), then)
            assert_passes(export(stored), assessment_json(stored, "en"), tmp_path, then)
