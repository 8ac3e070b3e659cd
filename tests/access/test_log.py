"""What the access log is told, and how it is read."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from typer.testing import CliRunner

from claimclock.activities.messages import Round
from claimclock.activities.upkeep import UpkeepActivities
from claimclock.authoring.starter import starter
from claimclock.cli.app import build_app
from claimclock.settings import Settings
from claimclock.store import access_log, files, tokens
from claimclock.store.access_log import Access, Search
from claimclock.store.claims import Store
from claimclock.templates.letters import Letters
from claimclock.web.pages.display.access_words import subject_words
from tests.pages.reader import Reader
from tests.support.cases import case, unpaid_act


def logged(store, **asked):
    with store.db.read() as connection:
        return access_log.entries(connection, Search(**asked), 1000)[::-1]


async def test_each_read_download_export_and_refusal_names_its_user_and_claim(department_on_each_database):
    department = department_on_each_database
    store, now = department.store, department.services.clock()
    claim, other = await department.register(unpaid_act()), await department.register(case())
    with store.db.write() as connection:
        row = store.load(connection, claim).row
        file = files.attach(connection, row.serial, "", "Паспорт Анны.txt", b"a", None, now)
        link = tokens.issue(connection, "link", now, claim=row.serial)
    handler, program = Reader(department, "handler"), department.http("supervisor")
    for address in ("", "?tab=money", f"/files/{file}", f"/files/{file}", "/dossier.zip", "/files/999"):
        await handler.http.get(f"/claims/{claim}{address}")
    await handler.http.get("/claims.csv?view=penalty")
    await handler.http.post(f"/claims/{claim}/restriction")
    for address in (f"/claims/{claim}", f"/claims/{other}", f"/claims/{claim}/case", "/events"):
        await program.get(f"/api/v1{address}")
    await Reader(department).open(f"/status/{link}")
    assert [(each.login, each.action, each.subject, each.claims) for each in logged(store, claim=row)] == [
        ("handler", "read", "GET /claims/{id}", 0),
        *[("handler", "download", f"GET /claims/{{id}}/files/{file}", 0)] * 2,
        ("handler", "export", "GET /claims/{id}/dossier.zip", 0),
        ("handler", "export", "GET /claims.csv", 1),
        ("handler", "denied", "POST /claims/{id}/restriction", 0),
        ("supervisor", "read", "GET /api/v1/claims/{id}", 0),
        ("supervisor", "export", "GET /api/v1/claims/{id}/case", 0),
        ("supervisor", "export", "GET /api/v1/events", 2),
        (None, "read", "GET /status/{secret}", 0),
    ]
    assert {each.address for each in logged(store)} == {"127.0.0.1"}
    department.services.clock = lambda: now + timedelta(minutes=6)
    await handler.open(f"/claims/{claim}")
    assert len(logged(store, login="handler", action="read")) == 2


async def test_changes_to_rulebooks_tables_and_restrictions_are_logged_and_shown(department, reader):
    claim, admin = await department.register(case()), reader("admin")
    csrf = {"csrf": (await admin.open("/account")).form().values["csrf"]}
    await admin.http.post("/publish", data=csrf | {"text": starter("ours")})
    await admin.http.post("/rulebooks/ours/withdraw", data=csrf)
    await admin.http.post("/tables/days", data=csrf | {"days_off": "15.06.2027"})
    for wanted in ("yes", "yes", "no"):
        await admin.http.post(f"/claims/{claim}/restriction", data=csrf | {"restricted": wanted})
    actions = [each.action for each in logged(department.store, login="admin") if each.action != "read"]
    assert actions == ["rulebook_changed", "rulebook_changed", "tables_changed", "restrict", "unrestrict"]
    page = await reader("supervisor").open("/access-log", action="rulebook_changed", since="01.01.2025")
    assert "ours: сняты с публикации" in page.text and "ключевая ставка" not in page.text
    for name, wrong in (("claim", "нет"), ("since", "вчера"), ("action", "x")):
        assert (await admin.open("/access-log", **{name: wrong})).status == 422
    assert (await admin.open("/access-log", login="\0", before="9" * 40, through="9999-12-31")).status < 500


def test_the_command_filters_and_pages_and_old_entries_can_be_dropped(tmp_path, monkeypatch):
    monkeypatch.setenv("CLAIMCLOCK_DATA_DIR", str(tmp_path))
    store, first = Store(Settings(access_log_days=2)), datetime(2026, 3, 1, 21, 30, tzinfo=UTC)
    for day, login in enumerate(("anna", "boris\n", "anna", "anna")):
        access_log.note(store.db, Access(first + timedelta(day), login, "sign_in_failed", "192.0.2.1"))

    def run(*arguments):
        return CliRunner().invoke(build_app(), ["access-log", *arguments], catch_exceptions=False).stdout

    def days(*arguments):
        shown = json.loads(run("--json", *arguments))
        return [each["at"][8:10] for each in shown["items"]], shown["next_before"]

    assert days("--user", "anna", "--limit", "2") == (["05", "04"], 3)
    assert days("--user", "anna", "--before", "3") == (["02"], None)
    assert days("--since", "2026-03-03", "--through", "2026-03-04") == (["04", "03"], None)
    assert "boris?" in run("--lang", "ru") and "Неудачный вход" in run("--lang", "ru")
    UpkeepActivities(store, Letters(tmp_path)).send_digests(Round(now=first + timedelta(days=4)))
    assert days() == (["05", "04"], None)


async def test_a_database_that_takes_no_writes_stops_no_reader_and_the_entry_is_in_the_servers_log(department, caplog):
    claim = await department.register(case())
    with department.store.db.write():
        assert (await department.http("handler").get(f"/api/v1/claims/{claim}")).status_code == 200
    [line] = [each for each in caplog.records if each.message == "access not stored"]
    assert (line.login, line.action, line.claim) == ("handler", "read", claim)


@pytest.mark.parametrize(
    ("action", "subject", "russian"),
    [
        (
            "user_changed",
            "name: role handler to admin, limit none to 5.00, name",
            "name: роль исполнитель → администратор, лимит не задан → 5.00, имя",
        ),
        (
            "user_changed",
            "code: token 7 issued, read-only, never expires",
            "code: выдан токен № 7, только чтение, бессрочный",
        ),
        ("user_changed", "a: linked to the provider's subject {0}", "a: связан с корпоративной учётной записью {0}"),
        ("sign_in_failed", "throttled: code", "слишком много попыток: код"),
        ("download", "GET /claims/{id}/papers/3", "документ № 3"),
        ("read", "GET /api/v1/claims/{id}", "GET /api/v1/claims/{id}"),
    ],
)
def test_the_page_gives_a_subject_in_russian_and_leaves_names_alone(action, subject, russian):
    words = subject_words(action, subject)
    assert (words.to("ru"), words.to("en")) == (russian, subject)
