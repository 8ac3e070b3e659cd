"""A user's deadlines, inspections and tasks as an iCalendar feed.

It may pass through an outside calendar service, so it gives no names or addresses. A task's title goes as it was typed.
"""

from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from fastapi import APIRouter, HTTPException, Response
from icalendar import Calendar, Event, Timezone, TimezoneStandard
from sqlalchemy import Connection

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.text import Text
from claimclock.states.explanations import explain
from claimclock.store import inspections, lists, tasks, tokens
from claimclock.store.restrictions import Sight
from claimclock.store.users import Staff
from claimclock.web.pages.visit import Anyone, Visit

router = APIRouter()
MOST_CLAIMS = 500
INSPECTION_LASTS = timedelta(hours=1)


class Entry(NamedTuple):
    uid: str
    claim_id: str
    number: str
    when: Moment
    title: Text
    description: Text | None = None
    lasts: timedelta | None = None  # Only an appointment takes up the user's time.


@router.get("/feed/{secret}.ics")
def calendar_feed(visit: Anyone, secret: str) -> Response:
    settings, calendar = visit.store.settings, Calendar()
    with visit.store.db.read() as connection:
        if not (user := tokens.user_for(connection, "feed", secret, visit.now)):
            raise HTTPException(404)
        staff = Staff(connection, visit.today)
        entries = [*_deadlines(visit, connection, staff, user.login), *_diary(connection, staff, user.login)]
    language = user.language or settings.language
    calendar.add("prodid", "-//Claimclock//Deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", Text("Claimclock: мои сроки", "Claimclock: my deadlines").to(language))
    for entry in entries:
        event, (day, time), link = Event(), entry.when, f"{settings.base_url}/claims/{entry.claim_id}"
        event.add("uid", f"{entry.claim_id}-{entry.uid}@claimclock")
        event.add("url", link)
        event.add("summary", f"{entry.number}: {entry.title.to(language)}")
        event.add("description", entry.description.to(language) if entry.description else link)
        event.add("dtstamp", visit.now.astimezone(UTC))
        event.add("dtstart", time.astimezone(UTC) if time else day)
        if not time or entry.lasts:
            event.add("dtend", time.astimezone(UTC) + entry.lasts if time and entry.lasts else day + DAY)
        event.add("transp", "OPAQUE" if time and entry.lasts else "TRANSPARENT")
        calendar.add_component(event)
    if not entries:
        calendar.add_component(_utc())
    return Response(calendar.to_ical(), media_type="text/calendar")


def _deadlines(visit: Visit, connection: Connection, staff: Staff, login: str) -> Iterator[Entry]:
    store, sight = visit.store, Sight(staff.everyone[login])
    mine = lists.Filter(("open",), handlers=tuple(staff.covered_by(login)), sight=sight)
    # A list row has only the nearest deadline, and a calendar needs them all.
    for row in lists.list_claims(store, connection, mine, visit.now, MOST_CLAIMS):
        assessment = store.assess(store.load(connection, row.id), visit.now)
        for each in assessment.deadlines:
            if each.is_ticking and each.party == "insurer" and each.due:
                uid = each.key.replace(":", "-")
                yield Entry(uid, row.id, row.number, each.due, each.title, explain(assessment.facts, each))


def _diary(connection: Connection, staff: Staff, login: str) -> Iterator[Entry]:
    for each in inspections.for_user(connection, staff, login, MOST_CLAIMS):
        title = Text("Выезд на осмотр", "Inspection visit")
        yield Entry("visit", each.claim_id, each.number, each.booking.when, title, lasts=INSPECTION_LASTS)
    assignees, sight = staff.answered_for_by(login), Sight(staff.everyone[login])
    for task, claim_id, number, _ in tasks.list_tasks(connection, assignees, MOST_CLAIMS, sight=sight):
        yield Entry(f"task:{task.id}", claim_id, number, Moment(task.due), Text("{t}", "{t}", t=task.title))


def _utc() -> Timezone:
    """RFC 5545 allows no calendar without a component, and this one shows nothing."""
    zone, standard = Timezone(), TimezoneStandard()
    zone.add("tzid", "UTC")
    standard.add("dtstart", datetime.combine(date(1970, 1, 1), datetime.min.time()))
    standard.add("tzoffsetfrom", timedelta(0))
    standard.add("tzoffsetto", timedelta(0))
    zone.add_component(standard)
    return zone
