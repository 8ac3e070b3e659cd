"""`claimclock serve` and the commands around it, on the embedded Temporal."""

import json
import re
import socket
from datetime import UTC, datetime, timedelta

import pytest

from claimclock.states.state import State
from claimclock.temporal.embedded import free_port
from tests.support.cases import HOLDER, case, paid_and_closed, unpaid_act
from tests.support.mail import eventually
from tests.support.processes import has_timer, register


def assert_one_line(done, words, code=2):
    assert (done.returncode, len(done.stderr.splitlines())) == (code, 1), done.stderr
    assert words in done.stderr


async def test_a_claim_its_mail_and_its_timer_outlive_a_restart(site):
    await site.add_staff()
    server = await site.serve()
    http = site.http(server)
    late = await register(http, unpaid_act(), **{"Idempotency-Key": "first"})
    await site.mail.wait_for("breach", count=2)
    almost_an_hour_ago = (datetime.now(UTC) - timedelta(minutes=59, seconds=56)).isoformat()
    claim = {"occurred_at": almost_an_hour_ago, "number": "У-срочное"}
    await register(http, case(notified=almost_an_hour_ago, claim=claim, terms={"inspection": "1 hour"}))
    temporal = server.temporal()

    assert_one_line(await site.run("serve", "--port", free_port()), "already using the data folder")
    assert await server.stop() == 0
    assert not temporal.is_running()
    http = site.http(await site.serve())

    shown = (await http.get(f"/api/v1/claims/{late}")).json()
    assert (shown["deadlines"]["payout"]["status"], len(shown["journal"])) == ("overdue", 5)
    assert shown["penalty"]["amount"] == f"{shown['penalty']['days'] * 20}.00"
    assert (await http.post(f"/api/v1/claims/{late}/steps", json={"step": "record_payment", "amount": 1})).is_success
    await site.mail.wait_for("payment", HOLDER)
    breaches = await site.mail.wait_for("breach", "supervisor@example.org", count=2)
    assert [mail.subject for mail in breaches] == [
        f"Нарушен срок: дело {name}" for name in (shown["number"], "У-срочное")
    ]
    assert "Примеров" not in server.log and HOLDER not in server.log and site.tokens["handler"] not in server.log
    assert {json.loads(line)["message"] for line in server.log.splitlines() if line.startswith("{")} >= {
        "claim registered"
    }


@pytest.mark.parametrize("ruined", [False, True], ids=["deleted", "ruined"])
async def test_with_temporals_data_lost_open_claims_get_their_timers_back_and_closed_ones_reopen(site, ruined):
    await site.add_staff()
    server = await site.serve()
    http, now = site.http(server), datetime.now(UTC).isoformat()
    open_claims = [await register(http, case(notified=now, claim={"occurred_at": now})) for _ in range(3)]
    closed = await register(http, paid_and_closed())
    await site.mail.wait_for("acknowledgement", count=4)
    await server.stop()
    for file in site.data.glob("temporal.db*"):
        file.unlink()
    if ruined:
        (site.data / "temporal.db").write_text("not a database" * 100)
    http = site.http(await site.serve())

    for claim in open_claims:
        handle = await site.workflow(claim)
        await eventually(lambda handle=handle: has_timer(handle))
    reopened = await http.post(f"/api/v1/claims/{closed}/steps", json={"step": "reopen"})
    assert (reopened.json()["state"], len(reopened.json()["journal"])) == ("paid", 8)
    assert len(site.mail.received("acknowledgement")) == 4


async def test_the_commands_register_step_show_list_and_export(site):
    await site.add_staff()
    file = site.folder / "case.json"
    file.write_text(json.dumps(unpaid_act(claim={"number": "У-1/25"})))
    assert_one_line(await site.run("claim", "register", file), "Temporal is unreachable")
    server = await site.serve(smtp_url=None)
    del site.settings["smtp_url"]

    registered = await site.run("claim", "register", file)
    assert "Awaiting payment" in registered.stdout
    assert "wait in the outbox" in registered.stdout and "wait in the outbox" in server.log
    paid = await site.json(
        "claim", "step", "у-1/25", "record_payment", "amount=12 500,50", "--at", "20.03.2025", "--user", "handler"
    )
    assert (paid["outstanding"], paid["journal"][-1]["recorded_by"]) == ("187499.50", "handler")
    assert {letter["status"] for letter in paid["letters"]} == {"queued"}
    assert_one_line(await site.run("claim", "step", "У-1/25", "close"), "is still owed", code=1)
    assert_one_line(
        await site.run("claim", "step", "У-1/25", "note", "text=x", "--at", "31.02.2025"), "at: '31.02.2025'"
    )
    assert_one_line(await site.run("claim", "show", "У-2/25"), "There is no claim")
    assert [row["number"] for row in (await site.json("claim", "list", "--overdue", "--stalled"))["items"]] == [
        "У-1/25"
    ]
    assert re.search(r"record_payment +20 Mar 2025", (await site.run("claim", "show", "У-1/25")).stdout)
    file.write_text((await site.run("claim", "export", "У-1/25")).stdout)
    assert (await site.json("assess", file))["deadlines"] == paid["deadlines"]

    await server.stop()
    await site.serve(smtp_url=site.mail.url)
    assert len(await site.mail.wait_for("payment")) == 1


@pytest.mark.parametrize(
    ("command", "settings", "words"),
    [
        ("serve", {"smtp_url": "mail.example.org"}, "CLAIMCLOCK_SMTP_URL: must look like"),
        ("serve", {"database_url": "mysql://x"}, "CLAIMCLOCK_DATABASE_URL: must look like"),
        ("serve", {"database_url": "postgresql://a:secret@127.0.0.1:{closed}/b"}, "the database is unavailable"),
        ("serve", {"temporal_address": "127.0.0.1:{closed}"}, "Temporal is unreachable at 127.0.0.1"),
        ("serve", {"payload_key": "short"}, "CLAIMCLOCK_PAYLOAD_KEY: must be at least"),
        ("serve", {"port": "{taken}"}, "already in use"),
        ("worker", {}, "set CLAIMCLOCK_TEMPORAL_ADDRESS"),
        ("doctor", {}, "there is no Claimclock data"),
    ],
)
async def test_a_plain_mistake_gets_one_line(site, command, settings, words):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ports = {"taken": taken.getsockname()[1], "closed": free_port()}
        given = {"port": free_port()} | {name: value.format(**ports) for name, value in settings.items()}
        done = await site.run(command, **given)
    assert_one_line(done, words)
    assert "secret" not in done.stderr


async def test_the_demo_covers_every_rulebook_and_state_and_touches_no_real_data(site):
    demo = site.spawn("demo", port=free_port())
    await site.until_healthy(demo)
    site.tokens["handler"] = re.search(r"Bearer ([\w-]+)", demo.log)[1]
    rows = (await site.http(demo).get("/api/v1/claims")).json()["items"]

    assert {row["state"] for row in rows} == set(State)
    assert len({row["rulebook"] for row in rows}) == 7
    assert [sum(row[flag] for row in rows) for flag in ("overdue", "stalled")] == [1, 1]
    assert await demo.stop() == 0
    assert not site.data.exists() and not site.mail.received()
