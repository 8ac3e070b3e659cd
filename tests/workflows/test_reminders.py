"""Who is told what, and what nobody is told."""

import re

import pytest

from claimclock.states.refusals import Refused
from claimclock.store import outbox
from claimclock.worker import ChangeMonitor
from claimclock.workflows.common import DIGESTS
from tests.support.cases import HOLDER, case, ready_for_the_act
from tests.workflows.conftest import START, stop_digests, timeline
from tests.workflows.test_lives import HANDLER, SUPERVISOR, ready_claim


async def test_fifty_claims_due_on_one_day_make_one_reminder_and_one_breach_letter(office, clock):
    for number in range(50):
        ready = case(
            "rossiya-mortgage", ready_for_the_act(at=None), START, {"number": f"У-{number}"}, holder={"name": "А"}
        )
        await office.register(ready)
    await clock.skip_to("2053-03-07T12:00")

    assert timeline(office, HANDLER) == [("03-05 09", "reminder"), ("03-06 09", "reminder"), ("03-07 00", "breach")]
    for mail in [*office.mail.received("reminder"), *office.mail.received("breach")]:
        assert all(f"- У-{number}," in mail.text for number in range(50))


async def test_a_term_in_hours_is_not_left_to_the_morning(office, clock):
    await clock.skip_to("2053-03-03T20:00")
    await office.register(case("yuzhuralzhaso-2015", notified="2053-03-03T20:00", terms={"inspection": "12 hours"}))
    await clock.skip_to("2053-03-04T08:30")
    assert timeline(office, HANDLER) == [("03-03 20", "reminder"), ("03-04 08", "breach")]


async def test_the_claimant_is_reminded_only_of_what_is_still_missing(office, clock):
    claim = await office.register(case(notified=START))
    await clock.skip_to("2053-03-05T12:00")
    await office.take(claim, "receive_application")
    await clock.skip_to("2053-03-11T12:00")
    [reminder] = office.mail.received("documents_reminder")
    await office.take(claim, "receive_documents", documents="all")
    await stop_digests(office)
    await clock.skip_to("2053-04-20T12:00")

    titles = {item["name"]: office.store.reference.library().get("rossiya-household").documents[item["name"]].title.ru
              for item in office.show(claim)["documents"]}  # fmt: skip
    assert all(title in office.mail.received("acknowledgement")[0].text for title in titles.values())
    assert f"{reminder.sent:%m-%d %H}" == "03-11 09"
    assert titles["application"] not in reminder.text
    assert re.search(rf"{titles['inventory']} \(п\. [\d.]+\), срок — по 13.03.2053 \(п\. 11.1.5\)", reminder.text)
    assert len(office.mail.received("documents_reminder")) == 1


async def test_a_reminder_held_up_by_the_mail_server_is_dropped_once_the_step_is_done(office, clock):
    claim = await ready_claim(office, clock, "rossiya-mortgage")
    await clock.skip_to("2053-03-06T08:00")
    office.mail.replies[HANDLER] = ["451 try later"] * 100
    await clock.skip_to("2053-03-06T09:05")
    assert office.mail.refused
    await office.take(claim, "sign_act")
    office.mail.replies.clear()
    await clock.skip_to("2053-03-07T12:00")

    assert office.mail.received("reminder") == []
    with office.store.db.read() as connection:
        assert outbox.counts(connection) == {"queued": 0, "troubled": 0}


async def test_an_absent_handlers_reminders_go_to_the_deputy_for_those_days_only(office, clock):
    claim = await ready_claim(office, clock, "rossiya-mortgage")
    office.add_user("deputy")
    office.change_user("handler", absent_from="2053-03-05", absent_through="2053-03-06", deputy="deputy")
    await clock.skip_to("2053-03-06T12:00")
    during_absence = await office.register(case("maks-146.2", notified="2053-03-06T11:00"))
    await clock.skip_to("2053-03-07T12:00")

    assert timeline(office, "deputy@example.org") == [("03-06 09", "reminder")]
    assert timeline(office, HANDLER) == [("03-07 09", "reminder")]
    assert (office.show(claim)["handler"], office.show(during_absence)["handler"]) == ("handler", "deputy")


async def test_an_act_above_the_limit_waits_for_a_second_person_while_the_clock_runs(office, clock):
    office.change_user("handler", authority_limit="199999.99")
    claim = await ready_claim(office, clock, "rossiya-mortgage")
    await clock.skip_to("2053-03-06T14:00")
    await office.take(claim, "sign_act")
    with pytest.raises(Refused, match="Nobody approves their own"):
        await office.take(claim, "approve")
    await clock.skip_to("2053-03-10T12:00")
    assert (office.show(claim)["state"], office.mail.received("decision")) == ("approval", [])
    await office.take(claim, "approve", by="supervisor")
    await clock.skip_to("2053-03-12T12:00")

    assert timeline(office, SUPERVISOR) == [
        ("03-06 14", "approval"),
        ("03-07 09", "approval"),
        ("03-08 00", "breach"),
        ("03-10 09", "approval"),
    ]
    shown = office.show(claim)
    assert (shown["deadlines"]["decision"]["status"], shown["acts"][0]["approved_by"]) == ("late", "supervisor")
    assert timeline(office, HOLDER)[-1] == ("03-10 12", "decision")


async def test_a_closed_claim_still_reminds_before_the_recoverys_limitation_runs_out(office, clock):
    steps = [
        *ready_for_the_act(at="2050-05-04"),
        {"step": "sign_act", "at": "2050-05-04"},
        {"step": "record_payment", "at": "2050-05-04", "amount": "200000"},
        {"step": "name_liable", "at": "2050-05-04", "liable": "Сосед"},
        {"step": "close", "at": "2050-05-04"},
    ]
    await office.register(case(steps=steps, notified="2050-05-04T10:00"))
    await clock.skip_to("2053-04-08T12:00")

    reminder = office.mail.received("reminder", HANDLER)[-1]
    assert f"{reminder.sent:%m-%d}" == "04-04"
    assert "Исковая давность по суброгации: срок — по 05.05.2053" in reminder.text


async def test_running_claims_follow_a_change_to_the_calendar(office, clock):
    claim = await ready_claim(office, clock, "rossiya-mortgage")
    (office.store.settings.config / "calendar.yaml").write_text("{published_years: [2053], days_off: [2053-03-06]}")
    await ChangeMonitor(office.desk).check()
    await clock.skip_to("2053-03-11T12:00")

    assert office.show(claim)["deadlines"]["decision"]["due"] == "2053-03-10"
    assert timeline(office, HANDLER) == [("03-05 09", "reminder"), ("03-10 09", "reminder"), ("03-11 00", "breach")]


async def test_admins_are_warned_weekly_before_the_calendar_and_the_key_rate_run_out(office, clock):
    (office.store.settings.config / "calendar.yaml").write_text("published_years: [2053]")
    (office.store.settings.config / "key-rate.yaml").write_text("confirmed_through: 2053-10-28")
    first_run = (await office.routine(DIGESTS).describe()).run_id
    await clock.skip_to("2053-10-28T12:00")

    assert (await office.routine(DIGESTS).describe()).run_id != first_run, "months of digests continue as new"
    first, second = office.mail.received("warning", "admin@example.org")
    assert (f"{first.sent:%m-%d}", f"{second.sent:%m-%d}") == ("10-20", "10-27")
    assert "календаря на 2054 год" in first.text
    assert "подтверждена по 28.10.2053" in second.text
