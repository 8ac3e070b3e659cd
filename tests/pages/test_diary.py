"""Tasks and booked inspections in the pages and the calendar feed."""

from datetime import UTC, date, datetime

import pytest
from icalendar import Calendar

from claimclock.store import tokens
from tests.support.cases import case

PLACE = "ул. Образцовая, д. 1"


def booked(when="2060-03-05T10:00", inspector="Эксперт", **policy):
    step = {"step": "schedule_inspection", "scheduled_for": when, "place": PLACE, "inspector": inspector}
    return case(steps=[step | {"at": "2025-03-04"}], claim={"handler": "handler"}, **policy)


@pytest.fixture
def feed(department, reader):
    async def read(login="handler"):
        with department.store.db.write() as connection:
            secret = tokens.issue(connection, "feed", department.services.clock(), login=login)
        return Calendar.from_ical((await reader().http.get(f"/feed/{secret}.ics")).content)

    return read


def starts(calendar, words):
    return [event["dtstart"].dt for event in calendar.events if words in event["summary"]]


async def test_a_task_goes_from_the_claims_page_to_my_work_and_the_feed(department, reader, feed):
    claim, handler, title = await department.register(case()), reader("handler"), "Позвонить <b>{соседу}</b>; ещё, раз"
    form = (await handler.open(f"/claims/{claim}", tab="tasks")).form("/tasks")
    wrong = await handler.send(form, title=title, due="31.02.2060")
    assert (wrong.status, "Срок: " in wrong.text, wrong.form("/tasks").values["title"]) == (422, True, [title])
    for _ in range(2):
        await handler.send(wrong.form("/tasks"), due="2060-03-05")
    assert starts(await feed(), title) == [date(2060, 3, 5)]
    assert title in (await reader("admin").open("/tasks", assignee="*")).text

    work = await handler.open("/")
    assert work.text.count(title) == 1
    after = await handler.send(work.form("/tasks/1"))
    assert (after.path, title in after.text, starts(await feed(), title)) == ("/", False, [])


async def test_two_people_change_different_parts_of_a_task(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    await department.http("admin").post(f"/api/v1/claims/{claim}/tasks", json={"title": "Call", "due": "2060-03-05"})
    form = next(
        each for each in (await handler.open(f"/claims/{claim}", tab="tasks")).forms if "was_due" in each.values
    )
    await department.http("admin").post(f"/api/v1/claims/{claim}/tasks/1", json={"due": "2060-04-01"})
    await handler.send(form, title="Write")
    assert [(each["title"], each["due"]) for each in department.show(claim)["tasks"]] == [("Write", "2060-04-01")]


async def test_a_deputy_and_then_a_supervisor_see_the_tasks_of_someone_who_is_gone(department, reader):
    claim = await department.register(case())
    await department.http("handler").post(f"/api/v1/claims/{claim}/tasks", json={"title": "Зайти", "due": "2060-03-05"})

    async def seen_by():
        return [login for login in ("admin", "supervisor") if "Зайти" in (await reader(login).open("/")).text]

    assert await seen_by() == []
    department.change_user("handler", absent_from="2025-01-01", absent_through="2099-01-01", deputy="admin")
    assert await seen_by() == ["admin"]
    department.change_user("handler", absent_from=None, absent_through=None, deputy=None, active=False)
    assert await seen_by() == ["supervisor"]


async def test_a_booked_inspection_shows_until_it_is_recorded(department, reader, feed):
    claim, handler = await department.register(booked(inspector="admin", timezone="Asia/Omsk")), reader("handler")
    for address in ("/", f"/claims/{claim}?tab=journal", "/inspections?day=2060-03-01"):
        text = (await handler.open(address)).text
        assert PLACE in text and "10:00" in text and "в офисе 07:00" in text, address
    for login in ("handler", "admin"):
        assert starts(await feed(login), "Выезд") == [datetime(2060, 3, 5, 4, tzinfo=UTC)]
    assert PLACE not in (await feed()).to_ical().decode().replace("\r\n ", "").replace("\\", "")

    moved = await department.take(claim, "schedule_inspection", scheduled_for="2060-03-09")
    assert starts(await feed(), "Выезд") == [date(2060, 3, 9)]
    await department.take(claim, "correct", index=moved, reason="Mistake")
    assert department.show(claim)["inspection"]["scheduled_for"] == "2060-03-05T10:00:00+06:00"
    await department.take(claim, "record_inspection")
    assert starts(await feed(), "Выезд") == [] and PLACE not in (await handler.open("/")).text


async def test_each_days_inspections_are_listed_by_inspector(department, reader):
    for when, inspector in (
        ("05T15:00", "Борисов Б. Б."), ("05T09:00", "борисов б.б."), ("05", None), ("05T12:00", "Алова"),
        ("06", "Алова"),
    ):  # fmt: skip
        await department.register(booked(f"2060-03-{when}", inspector))
    await department.register(booked("2025-03-05"))
    text = (await reader("handler").open("/inspections", day="2060-03-05")).text
    place = 0
    for words in ("05.03.2060", "Алова", "12:00", "борисов", "09:00", "15:00", "не указан", "06.03.2060", "Алова"):
        place = text.index(words, place)
    assert "Борисов" not in text
    assert "осмотр не записан 05.03.2025" in (await reader("handler").open("/inspections")).text
    assert (await reader("handler").open("/inspections", day="never")).status == 422


async def test_the_feed_has_hearings_an_award_and_a_rulebooks_own_duty(department, feed):
    steps = [
        {
            "step": "record_dispute",
            "forum": "court",
            "reference": "2-1",
            "hearings": ["2060-03-05T10:00", "2060-04-05"],
        },
        {"step": "record_award", "by": "court", "reference": "2-2", "due": "2060-05-05", "indemnity": "1000"},
    ]
    for step in steps:
        await department.register(case(steps=[step], claim={"handler": "handler"}), by="supervisor")
    days = [event["dtstart"].dt for event in (await feed()).events]
    assert {datetime(2060, 3, 5, 7, tzinfo=UTC), date(2060, 4, 5), date(2060, 5, 5)} <= set(days)

    own = await department.register(
        case("invented-home", steps=[{"step": "record_event", "event": "inquiry_sent"}], claim={"handler": "handler"})
    )
    calendar, deadline = await feed(), department.show(own)["deadlines"]["inquiry_notice"]
    title = "Извещение о запросе"
    assert starts(calendar, title) == [date.fromisoformat(deadline["due"])]
    assert len({event["uid"] for event in calendar.events}) == len(calendar.events)


async def test_an_empty_feed_still_has_the_one_component_that_the_format_requires(feed):
    calendar = await feed()
    assert [each.name for each in calendar.walk()] == ["VCALENDAR", "VTIMEZONE", "STANDARD"]
    assert calendar.timezones[0].to_tz(lookup_tzid=False).utcoffset(datetime(2025, 1, 1, tzinfo=UTC)).seconds == 0
