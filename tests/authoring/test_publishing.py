"""Publishing in the pages and by command, a broken file beside the others, and moving open claims."""

import asyncio
import json
from datetime import UTC, datetime

import pytest

from claimclock.authoring import publishing
from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.operations.backup import back_up, restore
from claimclock.rulebooks.source import Source
from claimclock.settings import Settings
from claimclock.states.refusals import Refused
from claimclock.store.claims import Store
from tests.authoring.support import PAYOUT, edited
from tests.pages.reader import Reader, steps_of
from tests.support.cases import case, unpaid_act

NOW = datetime(2025, 9, 1, tzinfo=UTC)
FIRST = edited()
SECOND = edited((PAYOUT, PAYOUT.replace("5 working", "2 working")), ("  water: {", "  flood: {"))


def publish(store, text):
    return publishing.publish(store, Source(text, "ours.yaml"), NOW, None)


def put(folder, name, text):
    (folder / "rulebooks").mkdir(exist_ok=True, parents=True)
    (folder / "rulebooks" / f"{name}.yaml").write_text(text, encoding="utf-8")
    return folder / "rulebooks" / f"{name}.yaml"


def payout_due(department, claim):
    return department.show(claim)["deadlines"]["payout"]["due"]


async def checked_in_the_page(admin, text):
    form = (await admin.open("/publish", lang="en")).form()
    form.action += "?lang=en"
    return await admin.send(form, files={"file": ("anything.txt", text.encode("cp1251"))})


def test_a_new_rulebook_passes_check_and_is_never_overwritten(command, tmp_path):
    assert command("rulebook", "new", "ours")[:2] == (0, f"{tmp_path}/rulebooks/ours.yaml\n")
    assert command("rulebook", "check", "ours") == (0, "ours: ok\n", "")
    assert [command("rulebook", "new", name)[0] for name in ("ours", "maks-146.2", "../up", "Наши")] == [2] * 4
    assert command("rulebook", "new", "ours", "--folder", tmp_path / "rulebooks")[0] == 2


def test_a_broken_file_fails_only_what_names_it(command, tmp_path):
    put(tmp_path, "draft", "name: [draft\n")
    put(tmp_path, "maks-146.2", edited(("start: act,", "start: paid,"), name="maks-146.2"))
    (tmp_path / "rulebooks/gone.yaml").symlink_to(tmp_path / "nowhere")
    code, out, err = command("rulebook", "list", "--json")
    assert (code, len(err.splitlines())) == (0, 3)
    assert {"rossiya-household", "maks-146.2"} & {each["name"] for each in json.loads(out)} == {"rossiya-household"}
    for rulebook, expected in (("rossiya-household", 0), ("maks-146.2", 2)):
        (tmp_path / "case.json").write_text(json.dumps(case(rulebook)))
        code, _, err = command("assess", tmp_path / "case.json")
        assert code == expected
    assert "maks-146.2.yaml:23: deadlines.payout.start: a loop" in err


def test_a_published_rulebook_wins_until_it_is_withdrawn(command, tmp_path):
    store = Store(Settings(data_dir=tmp_path))
    put(tmp_path, "ours", FIRST)
    (tmp_path / "next.yaml").write_text(SECOND, encoding="utf-8")
    (tmp_path / "case.json").write_text(json.dumps(unpaid_act(rulebook="ours")))

    def due():
        return json.loads(command("assess", tmp_path / "case.json", "--json")[1])["deadlines"]["payout"]["due"]

    assert command("rulebook", "publish", tmp_path / "next.yaml")[0] == 0
    assert due() == "2025-03-13"
    assert "has no effect" in command("rulebook", "list")[2]
    assert [command("rulebook", "withdraw", "ours")[0] for _ in range(2)] == [0, 2]
    assert (due(), store.reference.library().warnings()) == ("2025-03-18", [])
    store.db.close()


def test_a_register_finds_a_published_rulebook_and_loses_only_the_rows_of_a_broken_one(command, tmp_path):
    store = Store(Settings(data_dir=tmp_path))
    publish(store, FIRST)
    store.db.close()
    put(tmp_path, "draft", "name: [draft\n")
    rows = [
        f"{name},П-{name},Анна Примерова,2025-01-01,2025-12-31,1000000,fire,2025-03-03,2025-03-03"
        for name in ("ours", "draft")
    ]
    head = "rulebook,policy_number,holder,starts,ends,sum_insured,peril,occurred_at,notified_at"
    (tmp_path / "register.csv").write_text("\n".join([head, *rows]), encoding="utf-8")
    _, out, err = command("audit", tmp_path / "register.csv", "--json")
    assert ("П-ours" in out, "draft.yaml:2" in out, "unknown rulebook" in out + err) == (True, True, False), out + err


def test_a_backup_holds_what_was_published(tmp_path):
    store, elsewhere = Store(Settings(data_dir=tmp_path / "old")), Settings(data_dir=tmp_path / "new")
    book = publish(store, FIRST)
    back_up(store, tmp_path / "backup.zip", NOW)
    restore(elsewhere, tmp_path / "backup.zip", replace=False)
    restored = Store(elsewhere)
    assert (restored.reference.library().get("ours"), publishing.source_in_use(restored, "ours").text) == (book, FIRST)
    for each in (store, restored):
        each.db.close()


async def test_a_broken_file_shuts_no_page_and_admins_are_told(department):
    put(department.store.settings.config, "draft", "name: [draft\n")
    admin, supervisor = Reader(department, "admin"), Reader(department, "supervisor")
    for address in ("/board", "/claims", "/register", "/imports", "/rulebooks"):
        page = await supervisor.open(address)
        assert (page.status, "draft.yaml" in page.text) == (200, False), address
    assert "draft.yaml:2" in (await admin.open("/")).text
    assert await department.register(case())
    with pytest.raises(ClaimclockError, match=r"draft\.yaml:2"):
        await department.register(case("draft"))


async def test_an_admin_checks_compares_and_publishes(department):
    admin = Reader(department, "admin")
    refused = await checked_in_the_page(admin, edited(("late_notice:", "late_notce:"), ("start: act,", "start: <b>,")))
    assert (refused.status, "Problems: 2" in refused.text, "<b>," in refused.html) == (422, True, False)
    assert "late_notce" in refused.form().values["text"][0]
    first = await checked_in_the_page(admin, FIRST)
    assert "ours" not in department.store.reference.library().names
    assert (await admin.send(first.form())).path == "/rulebooks/ours"
    assert (await admin.http.get("/rulebooks/ours/file")).text == FIRST

    claim = await department.register(unpaid_act(rulebook="ours"))
    await department.register(case("ours", claim={"peril": "water"}))
    second = await checked_in_the_page(admin, SECOND)
    for words in ("pay within 2 working days", "Payout: 18 Mar 2025, overdue → 13 Mar 2025", "Penalty:", "cannot move"):
        assert words in second.text
    publish(department.store, edited(("3 working days", "4 working days")))
    again = await admin.send(second.form())
    assert again.status == 409
    assert [(await admin.send(again.form())).status for _ in range(2)] == [200, 200]
    assert payout_due(department, claim) == "2025-03-18"
    assert payout_due(department, await department.register(unpaid_act(rulebook="ours"))) == "2025-03-13"


async def test_only_a_supervisor_moves_a_claim_and_can_move_it_back(department):
    first = publish(department.store, FIRST)
    claim = await department.register(unpaid_act(rulebook="ours"))
    put(department.store.settings.config, "ours", SECOND)
    publishing.withdraw(department.store, "ours", NOW, None)
    second = department.store.reference.library().get("ours")
    other = await department.register(case())
    with pytest.raises(Refused):
        await department.take(claim, "change_edition", edition=second.edition, reason="New rules")
    for each, edition in ((claim, "0" * 16), (claim, first.edition), (other, first.edition)):
        with pytest.raises(BadInput):
            await department.take(each, "change_edition", by="supervisor", edition=edition, reason="New rules")
    for book, due in ((second, "2025-03-13"), (first, "2025-03-18")):
        await department.take(claim, "change_edition", by="supervisor", edition=book.edition, reason="New rules")
        assert payout_due(department, claim) == due


async def test_a_supervisor_moves_the_claims_as_they_were_shown(department):
    publish(department.store, FIRST)
    one, two, three = [await department.register(unpaid_act(rulebook="ours")) for _ in range(3)]
    publish(department.store, SECOND)
    supervisor = Reader(department, "supervisor")
    form = (await supervisor.open("/rulebooks/ours/claims")).form()
    assert (await supervisor.send(form, claim=one)).status == 422
    await supervisor.send(form, claim=one, reason="New rules")
    assert [payout_due(department, each) for each in (one, two)] == ["2025-03-13", "2025-03-18"]
    await department.take(three, "note", text="Meanwhile")
    assert "Дело изменилось" in (await supervisor.send(form, all="1", reason="New rules")).text
    assert [steps_of(department, each).count("change_edition") for each in (one, two, three)] == [1, 1, 0]
    assert (await supervisor.open(f"/claims/{one}")).status == 200


async def test_commands_on_a_machine_with_no_shared_folder(department, command, tmp_path):
    store = department.store
    there = {
        "data_dir": tmp_path / "another machine",
        "database_url": store.db.url.render_as_string(hide_password=False),
        "temporal_address": department.desk.client.service_client.config.target_host,
        "temporal_namespace": department.desk.client.namespace,
        "task_queue": store.settings.task_queue,
    }

    async def run(*words):
        return await asyncio.to_thread(command, *words, **there)

    publish(store, FIRST)
    claim = await department.register(unpaid_act(rulebook="ours"))
    await department.register(case("ours", claim={"peril": "water"}))
    (tmp_path / "next.yaml").write_text(SECOND, encoding="utf-8")
    compared = json.loads((await run("rulebook", "diff", tmp_path / "next.yaml", "--json"))[1])
    assert "deadlines.payout" in [each["what"] for each in compared["against"][0]["differences"]]
    assert [(bool(each["changes"]), bool(each["obstacle"])) for each in compared["claims"]] == [(1, 0), (0, 1)]
    assert (await run("rulebook", "publish", tmp_path / "next.yaml", "--user", "supervisor"))[0] == 2
    assert (await run("rulebook", "publish", tmp_path / "next.yaml", "--user", "admin"))[0] == 0
    assert (await run("rulebook", "check", "ours"))[:2] == (0, "ours: ok\n")
    assert "18 Mar 2025, overdue → 13 Mar 2025" in (await run("rulebook", "diff", "ours"))[1]
    code, out, _ = await run("rulebook", "move", "ours", "--all", "--reason", "New rules")
    assert (code, out.count(": moved"), out.count("cannot move")) == (1, 1, 1)
    assert payout_due(department, claim) == "2025-03-13"
