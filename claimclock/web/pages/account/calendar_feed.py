"""A user's deadlines as an iCalendar feed. It may pass through an outside calendar service, so it names nobody."""

from datetime import UTC

from fastapi import APIRouter, HTTPException, Response
from icalendar import Calendar, Event

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.text import Language, Text
from claimclock.states.assessment import Assessment
from claimclock.states.deadlines import Deadline
from claimclock.states.explanations import DEADLINE_TITLES, explain
from claimclock.store import lists, tokens
from claimclock.store.users import Staff
from claimclock.web.pages.visit import Anyone

router = APIRouter()
MOST_CLAIMS = 500


@router.get("/feed/{secret}.ics")
def calendar_feed(visit: Anyone, secret: str) -> Response:
    store, calendar = visit.store, Calendar()
    with store.db.read() as connection:
        if not (user := tokens.user_for(connection, "feed", secret, visit.now)):
            raise HTTPException(404)
        mine = lists.Filter(("open",), handlers=tuple(Staff(connection, visit.today).covered_by(user.login)))
        # A list row has only the nearest deadline, and a calendar needs them all.
        rows = lists.list_claims(store, connection, mine, visit.now, MOST_CLAIMS)
        claims = [store.load(connection, row.id) for row in rows]
    language = user.language or store.settings.language
    calendar.add("prodid", "-//Claimclock//Deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", Text("Claimclock: мои сроки", "Claimclock: my deadlines").to(language))
    for stored in claims:
        assessment = store.assess(stored, visit.now)
        for each in assessment.deadlines:
            if each.is_ticking and each.party == "insurer" and each.due:
                event = _event(assessment, each, each.due, language)
                event.add("uid", f"{stored.row.id}-{each.name}-{each.number}@claimclock")
                event.add("url", f"{store.settings.base_url}/claims/{stored.row.id}")
                calendar.add_component(event)
    return Response(calendar.to_ical(), media_type="text/calendar")


def _event(assessment: Assessment, deadline: Deadline, due: Moment, language: Language) -> Event:
    event = Event()
    event.add("summary", f"{assessment.facts.report.number}: {DEADLINE_TITLES[deadline.name].to(language)}")
    event.add("description", explain(assessment.facts, deadline).to(language))
    event.add("dtstamp", assessment.now.astimezone(UTC))
    event.add("dtstart", due.time.astimezone(UTC) if due.time else due.day)
    if not due.time:
        event.add("dtend", due.day + DAY)
    event.add("transp", "TRANSPARENT")
    return event
