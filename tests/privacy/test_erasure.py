"""Erasing stored claims, by hand and by the retention period, and exporting one person's data."""

import asyncio
import json
import re
import stat
import subprocess
import tarfile
import zipfile
from contextlib import closing
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest
from sqlalchemy import select
from temporalio.service import RPCError
from typer.testing import CliRunner

from claimclock import demo
from claimclock.activities.intake import take_mail
from claimclock.activities.tasks import TaskWriter
from claimclock.basics.errors import BadInput
from claimclock.cli.app import build_app
from claimclock.incoming.reading import read_mail
from claimclock.operations.backup import back_up
from claimclock.reports.scope import Scope
from claimclock.reports.summary import make_report
from claimclock.settings import Settings
from claimclock.states.erasure import ERASED
from claimclock.states.journal import Entry
from claimclock.states.refusals import Refused
from claimclock.states.steps import Close
from claimclock.states.tasks import NewTask
from claimclock.store import claims, files, tables, tokens
from claimclock.store.access_tables import access_log
from claimclock.store.all_tables import metadata
from claimclock.store.claims import Store
from claimclock.store.privacy.erasing import erase, plan_erasure
from claimclock.store.privacy.mentions import people_of
from claimclock.store.privacy.retention import erase_expired
from claimclock.store.report_tables import posted
from claimclock.store.rows import fold
from claimclock.temporal.forgetting import clear_text_in
from tests.pages.reader import Reader, file
from tests.processes.conftest import site  # noqa: F401
from tests.registers.support import NOW, as_xlsx, imported, register, row, table
from tests.store.test_upgrade import RELEASED
from tests.support.cases import case, paid_and_closed, ready_for_the_act, unpaid_act
from tests.support.mail import eventually

ZLATA = {"name": "Злата Редкофамильная", "email": "zlata@example.org", "account": "счёт 40817-ЗЛАТЫ"}


def all_rows(store):
    with store.db.read() as connection:
        found = {each.name: connection.execute(select(each)).all() for each in metadata.sorted_tables}
    cells = ((name, cell) for name, rows in found.items() for each in rows for cell in each)
    return [(name, cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)) for name, cell in cells]


def tables_with(store, *texts):
    return {(name, text) for name, cell in all_rows(store) for text in texts if text in cell}


def files_with(folder, word):
    """By another process: closing a database's file in this one would drop SQLite's locks on it."""
    forms = [f"-e{each}" for each in (word, word.upper(), word.lower(), fold(word))]
    found = subprocess.run(["grep", "-rlaF", *forms, folder], capture_output=True, text=True)
    return [Path(each).name for each in found.stdout.splitlines()]


def close_unguarded(store, connection, stored, now):
    """So that sample claims that are open, and have the most in them, can be erased too."""
    claims.append(connection, stored.row.serial, [Entry(len(stored.claim.entries), Close(at=now), now)])
    claims.rewrite_row(connection, stored.row, store.assess(store.load(connection, stored.row.id), now), {})


def erase_now(store, claim):
    now = datetime.now(UTC)
    return erase(store, plan_erasure(store, claim, now), "admin", now)


async def command(department, monkeypatch, *words):
    for name in ("data_dir", "temporal_address", "task_queue"):
        monkeypatch.setenv(f"CLAIMCLOCK_{name.upper()}", str(getattr(department.store.settings, name)))
    return await asyncio.to_thread(CliRunner().invoke, build_app(words[0]), list(map(str, words)))


async def test_the_demos_claims_leave_nobody_behind_and_the_same_reports(department_on_each_database):
    department = department_on_each_database
    store, now = department.store, datetime.now(UTC) + timedelta(minutes=5)
    with store.db.write() as connection:
        tokens.revoke(connection, tables.tokens.c.login.is_not(None))
        connection.execute(tables.users.delete())
    await demo.fill(department.services)
    with store.db.write() as connection:
        ids = connection.scalars(select(tables.claims.c.id)).all()
        loaded = [store.load(connection, each, for_update=True) for each in ids]
        for stored in (each for each in loaded if not each.claim.facts.closed):
            close_unguarded(store, connection, stored, now)
    people = [person for each in loaded for person in people_of(each.claim)]
    typed = {text for each in people for text in (each.name, each.email, each.phone) if text}
    typed |= {each.claim.facts.report.description for each in loaded} - {None}
    assert len({name for name, _ in tables_with(store, *typed)}) >= 8

    def standing():
        with store.db.write() as connection:
            connection.execute(posted.delete())
            uses = [claims.policy_use(connection, each.row.policy) for each in loaded]
        return uses, make_report(store, Scope.read({"since": "2020-01-01"}, now.date()), now, None).as_json("en")

    before = standing()
    for claim in ids:
        assert erase(store, plan_erasure(store, claim, now), "admin", now)
    assert tables_with(store, *typed) == set() and standing() == before
    with store.db.read() as connection:
        assert (
            connection.execute(select(tables.attachments)).all()
            == connection.execute(select(tables.papers)).all()
            == []
        )
    admin = Reader(department, "admin")
    richest = max(loaded, key=lambda each: len(each.claim.entries)).row.id
    tabs = (await admin.open(f"/claims/{richest}")).links(f"/claims/{richest}?tab=")
    for address in (*tabs, f"/claims/{richest}/dossier.zip", "/claims.csv", "/payments", "/inbox", "/board"):
        assert (await admin.http.get(address)).status_code == 200, address


async def test_the_command_erases_a_closed_claim_from_every_file_and_it_takes_nothing_more(
    department, monkeypatch, tmp_path
):
    store = department.store
    claim, other = await department.register(unpaid_act(holder=ZLATA)), await department.register(unpaid_act())
    # The task keeps its workflow running, and Temporal deletes a running one with no delay.
    TaskWriter(store, claim, "handler", datetime.now(UTC)).save(NewTask(title="Редкофамильная", due=date(2099, 1, 1)))
    for step in paid_and_closed()["steps"][-2:]:
        await department.take(claim, step)
    number = department.show(claim)["number"]
    with store.db.write() as connection:
        for serial, content in ((1, "Редкофамильная".encode()), (1, b"shared"), (2, b"shared")):
            files.attach(connection, serial, "", "скан.txt", content, "handler", NOW)

    def mail(subject, key):
        raw = f"From: zlata@example.org\r\nMessage-ID: <{key}@example.org>\r\nSubject: {subject}\r\n"
        raw += "Content-Type: text/plain; charset=utf-8\r\n\r\nРедкофамильная"
        return take_mail(store, read_mail(raw.encode()), NOW, datetime.now(UTC))

    assert [mail(number, 1)[0].claim, mail("Hello", 2)[0].claim] == [1, None]

    async def run(*words):
        return await command(department, monkeypatch, "claim", *words)

    assert isinstance((await run("erase", other, "--yes")).exception, Refused)
    assert "needs the role" in str((await run("erase", claim, "--yes", "--user", "supervisor")).exception.text)
    asked = json.loads((await run("erase", number, "--json")).stdout)
    assert (asked["erased"], asked["removes"]["files"], len(asked["cautions"])) == (None, 2, 3)
    assert department.show(claim)["holder"] == ZLATA["name"] and files_with(store.settings.data_dir, "Редкофамильная")

    done = json.loads((await run("erase", number, "--yes", "--json", "--user", "admin")).stdout)
    assert (done["erased"]["by"], done["unfinished"]) == ("admin", None)
    assert "was erased on" in (await run("erase", number, "--yes")).stdout
    assert tables_with(store, "Редкофамильная", fold("Редкофамильная"), "zlata", "40817") == set()
    assert files_with(store.settings.data_dir, "Редкофамильная") == []
    back_up(store, tmp_path / "after.zip", NOW)
    assert "Редкофамильная".encode() not in zipfile.ZipFile(tmp_path / "after.zip").read("claimclock.db")
    shown = json.loads((await run("show", number, "--json", "--user", "handler")).stdout)
    assert (shown["erased"], shown["paid"], shown["allowed_steps"]) == (done["erased"], "200000.00", [])
    with store.db.read() as connection:
        assert files.get_blob(connection, files.attachments_of(connection, 2)[0].blob) == b"shared"
        logged = connection.execute(select(access_log.c.action, access_log.c.login).where(access_log.c.claim == claim))
        assert logged.all() == [("erase", "admin"), ("read", "handler")]

    async def is_forgotten():
        try:
            await department.workflow(claim).describe()
        except RPCError:
            return True

    assert await eventually(is_forgotten, 90)
    with pytest.raises(Refused, match="erased"):
        await department.take(claim, "reopen")
    handler = Reader(department, "handler")
    form = (await handler.tab(other, "files")).form(f"{other}/files")
    for form.action in (f"/claims/{claim}/files", f"/claims/{claim}/links"):
        assert (await handler.send(form, files=file())).status == 409
    assert mail(number, 1)[1] is False and tables_with(store, "Редкофамильная") == set()
    assert mail(number, 3)[0].status == "waiting"


async def test_an_admin_erases_in_the_page_and_the_policy_keeps_its_people_while_a_claim_needs_them(department):
    store, written = department.store, paid_and_closed(holder=ZLATA)
    first, second = [await department.register(written) for _ in range(2)]
    admin = Reader(department, "admin")
    asked = await admin.open("/personal-data", claim=department.show(first)["number"])
    assert department.show(second)["number"] in asked.text
    assert (await admin.send(asked.form("/erase"))).status == 422 and not department.show(first)["erased"]
    assert "Персональные данные удалены" in (await admin.send(asked.form("/erase"), confirm="yes")).text
    assert "Кто удалил: admin" in (await admin.open(f"/claims/{first}")).text
    await department.take(second, "amend", reason="Описка", policy={"holder": {"name": "Злата Инакова"}})
    assert [department.show(each)["holder"] for each in (first, second)] == [ERASED, "Злата Инакова"]
    await admin.send((await admin.open(f"/claims/{second}/erase")).form("/erase"), confirm="yes")
    assert tables_with(store, "Злата") == set()

    policy = written["policy"]
    with pytest.raises(BadInput, match="give it again"):
        await department.register(case(**policy | {"holder": {"name": ERASED}}))
    assert department.show(await department.register(case(**policy)))["left_of_sum_insured"] == "600000.00"
    assert ("policies", "Злата") in tables_with(store, "Злата")


async def test_the_retention_period_erases_by_itself_and_spares_what_may_be_needed(new_department):
    department = await new_department()
    dispute = [
        {"step": "record_dispute", "at": "2025-03-14", "forum": "court", "reference": "2-1"},
        {"step": "end_dispute", "at": "2025-03-15", "outcome": "dismissed"},
        {"step": "close", "at": "2025-03-15"},
    ]
    more = {
        "plain": [],
        "dispute": dispute,
        "recovery": [{"step": "name_liable", "at": "2025-03-14", "liable": "Сосед"}],
        "recent": [{"step": "note", "text": "Звонили"}],
    }
    found = {"open": await department.register(unpaid_act())}
    for name, steps in more.items():
        written = paid_and_closed()
        found[name] = await department.register(written | {"steps": written["steps"] + steps})
    store, settings = department.store, department.store.settings
    assert erase_expired(store, datetime.now(UTC)) == 0
    settings.retention_days = 30
    assert erase_expired(store, datetime(2025, 4, 12, 12, tzinfo=UTC)) == 0
    await eventually(lambda: department.show(found["plain"])["erased"])
    assert department.show(found["plain"])["erased"]["by"] == "(retention)"
    assert erase_expired(store, datetime.now(UTC)) == 0
    assert [name for name, claim in found.items() if department.show(claim)["erased"]] == ["plain"]


def test_a_register_does_not_bring_an_erased_claims_people_back(tmp_path):
    store = Store(Settings(data_dir=tmp_path))
    closed = row(
        "У-0001",
        holder=ZLATA["name"],
        **{"record_payment": "2025-03-12", "record_payment.amount": "200000", "close": "2025-03-13"},
    )
    assert imported(store, as_xlsx(table(closed, closed | {"number": "У-0002", "occurred_at": "?"}))).added == 1
    assert erase_now(store, "У-0001")
    with store.db.read() as connection:
        assert connection.execute(select(tables.blobs)).all() == []
    again = imported(store, register(closed))
    assert (again.unchanged, again.refused, tables_with(store, "Злата")) == (1, 0, set())
    assert imported(store, register(closed, closed | {"number": "У-0003"})).added == 1
    with store.db.read() as connection:
        assert connection.scalars(select(tables.claims.c.holder).order_by("serial")).all() == [ERASED, ZLATA["name"]]


async def test_one_person_gets_their_own_data_and_no_co_payees(department, monkeypatch, tmp_path):
    brother = {"name": "Борис Редкофамильный", "email": ZLATA["email"], "account": "счёт 40817-БОРИСА"}
    paid = [{"step": "record_payment", "amount": "100000", "payee": each["name"]} for each in (ZLATA, brother)]
    claim = await department.register(case(steps=ready_for_the_act(), beneficiaries=[ZLATA, brother]))
    for step in ({"step": "sign_act"}, *paid):
        await department.take(claim, step)
    await department.register(case(holder={"name": ZLATA["name"], "email": "namesake@example.org"}))
    (out := tmp_path / "person.json").touch(0o644)
    words = ("person", "export", "злата  редкофамильная", out, "--email", ZLATA["email"], "--force")
    assert (await command(department, monkeypatch, *words)).exit_code == 0
    [own] = json.loads(out.read_text())["claims"]
    assert [each["amount"] for each in own["payments"]] == ["100000.00"] and own["letters"]
    assert own["details"] == [ZLATA | {"role": "beneficiary", "kind": "person"}]
    assert not re.search("БОРИСА|namesake|/status/cc", out.read_text())
    assert stat.S_IMODE(out.stat().st_mode) == 0o600

    admin = Reader(department, "admin")
    form = (await admin.open("/personal-data")).form("/export")
    assert len((await admin.send(form, name=ZLATA["name"])).response.json()["claims"]) == 2
    assert [(await admin.send(form, name=name)).status for name in ("Злата", "")] == [404, 422]
    with department.store.db.read() as connection:
        exports = select(access_log.c.subject).where(access_log.c.action == "export")
        assert connection.scalars(exports).all() == ["one person's data"] * 2


async def test_what_release_0_1_0_left_in_the_clear_goes_from_every_file_with_no_server_running(site):  # noqa: F811
    with tarfile.open(RELEASED) as archive:
        archive.extractall(site.data, filter="data")
    store = Store(Settings(data_dir=site.data))
    with closing(store.db), store.db.write() as connection:
        claim = connection.scalar(select(tables.claims.c.id).where(tables.claims.c.holder == "Захар Эталонов"))
        close_unguarded(store, connection, store.load(connection, claim), datetime.now(UTC))
    assert sorted(files_with(site.data, "Эталонов")) == ["claimclock.db", "temporal.db"]
    assert (await site.json("claim", "erase", claim, "--yes"))["unfinished"] is None
    assert files_with(site.data, "Эталонов") == []
    assert len(clear_text_in(site.data)) > 10, "the other claims keep their histories"
