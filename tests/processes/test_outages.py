"""The database, Temporal or the mail server is away for a while, or Claimclock itself is."""

import asyncio
import ssl
from datetime import UTC, datetime, timedelta

import psycopg
import pytest
from temporalio.worker import Replayer

from claimclock.activities.messages import Caller, Recording, Review, Submission
from claimclock.activities.recording import ClaimActivities
from claimclock.settings import Settings
from claimclock.states.case import Case
from claimclock.store.claims import Store
from claimclock.templates.letters import Letters
from claimclock.temporal.client import data_converter
from claimclock.temporal.embedded import free_port
from claimclock.worker import WORKFLOWS
from claimclock.workflows.claim import ClaimWorkflow
from tests.support.cases import HOLDER, case, ready_for_the_act, unpaid_act
from tests.support.certificates import make_certificate, server_context
from tests.support.mail import eventually
from tests.support.processes import has_timer, insist, register

PAYMENT = {"step": "record_payment", "amount": "1000"}


async def assert_away_then_caught_up(site, server, claim, come_back):
    http, steps = site.http(server), f"/api/v1/claims/{claim}/steps"
    refused, health = await asyncio.gather(
        http.post(steps, json=PAYMENT, headers={"Idempotency-Key": "k"}), http.get("/healthz")
    )
    assert (refused.status_code, refused.headers["Retry-After"], health.status_code) == (503, "5", 503)
    await come_back()
    shown = await insist(http, steps, PAYMENT, "k")
    assert (shown["outstanding"], len(shown["journal"])) == ("199000.00", 6)
    assert len(await site.mail.wait_for("payment")) == 1


async def test_while_the_database_is_away_callers_get_503_and_all_catches_up(site, postgres, postgres_url):
    def admit(allowed):
        name = psycopg.conninfo.conninfo_to_dict(postgres_url)["dbname"]
        with psycopg.connect(postgres.get_uri(), autocommit=True) as admin:
            admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS {allowed}")
            admin.execute("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s", [name])

    site.settings["database_url"] = postgres_url
    await site.add_staff()
    server = await site.serve()
    claim = await register(site.http(server), unpaid_act())
    await site.mail.wait_for("breach", count=2)
    admit(False)
    handle = await site.workflow(claim)
    # A timer that fires now finds no database either, and must set another.
    assert (await handle.execute_update(ClaimWorkflow.refresh)).wake_at
    await assert_away_then_caught_up(site, server, claim, lambda: asyncio.to_thread(admit, True))


async def test_while_temporal_is_away_callers_get_503_reading_works_and_all_catches_up(site, outside_temporal):
    await site.add_staff()
    server = await site.serve()
    claim = await register(site.http(server), unpaid_act())
    await site.mail.wait_for("breach", count=2)
    await outside_temporal.stop()
    assert (await site.http(server).get(f"/api/v1/claims/{claim}")).json()["state"] == "paying"
    await assert_away_then_caught_up(site, server, claim, outside_temporal.start)


async def test_a_mail_server_that_is_down_slow_busy_or_refusing_blocks_no_step(site):
    port, mail = free_port(), site.mail
    await site.add_staff()
    http = site.http(await site.serve(smtp_url=f"smtp://127.0.0.1:{port}", smtp_timeout=1))

    async def letter_of(claim, **wanted):
        async def matches():
            letter = (await http.get(f"/api/v1/claims/{claim}")).json()["letters"][0]
            return all(letter[name] and value in letter[name] for name, value in wanted.items()) and letter

        return await eventually(matches)

    async def claim_of(address):
        now = datetime.now(UTC).isoformat()
        return await register(
            http, case(notified=now, claim={"occurred_at": now}, holder={"name": "А", "email": address})
        )

    down = await claim_of("down@example.org")
    await letter_of(down, status="queued", error="onnect")
    async with mail.listening(port):
        await letter_of(down, status="sent")

        hang = asyncio.Event()
        mail.gate = hang.wait
        slow = await claim_of("slow@example.org")
        await letter_of(slow, status="queued", error="imed out")
        assert (await http.post(f"/api/v1/claims/{slow}/steps", json={"step": "receive_application"})).is_success
        mail.gate = None
        await letter_of(slow, status="sent")

        mail.replies = {"busy@example.org": ["451 later"], "gone@example.org": ["550 no such user"]}
        busy, gone = await claim_of("busy@example.org"), await claim_of("gone@example.org")
        assert (await letter_of(busy, status="sent"))["attempts"] == 2
        assert (await letter_of(gone, status="failed", error="550 no such user"))["attempts"] == 1

    assert [each.to for each in mail.received("acknowledgement")] == [
        f"{name}@example.org" for name in ("down", "slow", "busy")
    ]
    assert [row["id"] for row in (await http.get("/api/v1/claims?view=undelivered")).json()["items"]] == [gone]
    doctor = await site.run("doctor")
    assert doctor.returncode == 1 and "1 × 550 no such user" in doctor.stdout


async def test_after_a_week_down_each_breach_is_reported_once_and_no_stale_reminder_goes(site):
    """The week is passed in: the claims' own activities ran eight days ago, and left reminders in the outbox."""
    await site.add_staff()
    store, then = Store(Settings(**site.settings)), datetime.now(UTC) - timedelta(days=8)
    activities = ClaimActivities(store, Letters())
    for number in range(5):
        given = {"number": f"У-{number}", "occurred_at": then.isoformat()}
        sample = case(
            "rossiya-mortgage", ready_for_the_act(at=None), then.isoformat(), given, terms={"decision": "20 hours"}
        )
        submission = Submission(body=Case.read(sample).as_json(), caller=Caller(login="handler"), key=str(number))
        activities.register_claim(Recording(claim_id=f"claim{number}", submission=submission, now=then))
        assert activities.review_claim(Review(claim_id=f"claim{number}", now=then + timedelta(hours=19))).has_mail
    store.db.close()

    server = await site.serve()
    await site.mail.wait_for("breach", "handler@example.org")
    await server.stop()
    http = site.http(await site.serve())
    await http.post(
        "/api/v1/claims/claim0/steps",
        json={"step": "refuse", "ground": "exclusion", "clause": "9.2", "reason": "Образец"},
    )
    await site.mail.wait_for("refusal", HOLDER)

    assert site.mail.received("reminder") == []
    for recipient in ("handler@example.org", "supervisor@example.org"):
        [breach] = site.mail.received("breach", recipient)
        assert [breach.text.count(f"- У-{number},") for number in range(5)] == [1] * 5


async def test_a_new_calendar_year_moves_running_timers_and_their_histories_replay(site):
    await site.add_staff()
    http, now = site.http(await site.serve(stall_insurer_days=3000)), datetime.now(UTC).isoformat()
    sample = case(
        "rossiya-mortgage", ready_for_the_act(at=None), now, {"occurred_at": now}, terms={"decision": "3 years"}
    )
    claim = await register(http, sample)
    handle = await site.workflow(claim)
    before, wake = (
        (await http.get(f"/api/v1/claims/{claim}")).json()["deadlines"]["decision"],
        await handle.query("plan"),
    )
    assert before["provisional"]
    year, due = int(before["due"][:4]), datetime.fromisoformat(before["due"]).date()
    days_off = [str(due + timedelta(days=offset)) for offset in range(-6, 1)]
    years = list(range(year - 4, year + 2))
    (site.data / "calendar.yaml").write_text(f"published_years: {years}\ndays_off: {days_off}")

    async def moved():
        return await handle.query("plan") != wake and await has_timer(handle)

    await eventually(moved)
    after = (await http.get(f"/api/v1/claims/{claim}")).json()["deadlines"]["decision"]
    assert after["due"] > before["due"] and not after["provisional"]
    assert (await http.get("/api/v1/claims")).json()["items"][0]["due"] == after["due"]
    replayer = Replayer(workflows=WORKFLOWS, data_converter=data_converter(Settings(data_dir=site.data)))
    assert (await replayer.replay_workflow(await handle.fetch_history())).replay_failure is None


@pytest.fixture
async def tls_front(site, temporal_address):
    """Temporal behind TLS that asks for a client certificate."""
    context, authority = server_context(site.folder)
    context.verify_mode = ssl.CERT_REQUIRED
    context.load_verify_locations(authority[0])
    context.set_alpn_protocols(["h2"])

    async def pipe(reader, writer):
        try:
            while data := await reader.read(65536):
                writer.write(data)
        except OSError:
            pass
        finally:
            writer.close()

    async def relay(reader, writer):
        inner = await asyncio.open_connection(*temporal_address.split(":"))
        await asyncio.gather(pipe(reader, inner[1]), pipe(inner[0], writer))

    front = await asyncio.start_server(relay, "127.0.0.1", 0, ssl=context)
    yield f"127.0.0.1:{front.sockets[0].getsockname()[1]}", authority
    front.close()


async def test_an_outside_temporal_is_reached_over_mutual_tls_with_an_api_key(site, tls_front):
    address, authority = tls_front
    certificate, key = make_certificate(site.folder, "client", authority)
    site.settings |= {"temporal_address": address, "task_queue": "over-tls", "temporal_api_key": "sample-key"}
    site.settings |= {
        "temporal_tls_cert": certificate,
        "temporal_tls_key": key,
        "temporal_tls_server_name": "localhost",
    }
    untrusted = await site.run("worker")
    assert untrusted.returncode == 2 and "Temporal is unreachable" in untrusted.stderr

    site.settings["temporal_tls_ca"] = authority[0]
    await site.add_staff()
    claim = await register(site.http(await site.serve()), unpaid_act())
    await site.mail.wait_for("acknowledgement")
    assert (await site.workflow(claim))._client.api_key == "sample-key"
