"""Booked inspections by day, so that the diary replays no journal."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, Connection, select

from claimclock.basics.dates import Moment
from claimclock.states.claim import Claim
from claimclock.states.facts import Facts
from claimclock.states.steps import Correct, ScheduleInspection
from claimclock.store.diary_tables import inspections
from claimclock.store.restrictions import Sight
from claimclock.store.tables import claims
from claimclock.store.users import Staff


class Booking(NamedTuple):
    """`when` is in the policy's zone."""

    when: Moment
    place: str | None
    inspector: str | None

    def as_json(self) -> dict[str, str | None]:
        return {"scheduled_for": self.when.value.isoformat(), "place": self.place, "inspector": self.inspector}


class ListedInspection(NamedTuple):
    booking: Booking
    claim_id: str
    number: str
    holder: str
    handler: str | None


def booking_of(facts: Facts) -> Booking | None:
    """An inspection that has a day, and has not been recorded, missed or waived."""
    plan = facts.planned_inspection
    if not plan or not plan.scheduled_for or facts.closed or facts.cancelled or facts.decision.dropped:
        return None
    return Booking(Moment.of(plan.scheduled_for, facts.zone), plan.place, plan.inspector)


def relist(connection: Connection, serial: int, claim: Claim) -> None:
    if not any(isinstance(entry.step, ScheduleInspection | Correct) for entry in claim.entries):
        return
    connection.execute(inspections.delete().where(inspections.c.claim == serial))
    if booking := booking_of(claim.facts):
        (day, at), place, inspector = booking
        row = {"claim": serial, "day": day, "at": at, "place": place, "inspector": inspector}
        connection.execute(inspections.insert(), row)


def between(connection: Connection, first: date, last: date, limit: int, sight: Sight) -> list[ListedInspection]:
    return _listed(connection, inspections.c.day.between(first, last) & sight.over(inspections.c.claim), limit)


def for_user(connection: Connection, staff: Staff, login: str, limit: int) -> list[ListedInspection]:
    """On the claims of the user and of those they stand in for, and wherever one of them is the inspector."""
    logins = staff.covered_by(login)
    names: Sequence[str] = [*logins, *(staff.everyone[each].name for each in logins)]
    theirs = claims.c.handler.in_(logins) | inspections.c.inspector.in_(names)
    return _listed(connection, theirs & Sight(staff.everyone[login]).over(inspections.c.claim), limit)


def _listed(connection: Connection, which: ColumnElement[bool], limit: int) -> list[ListedInspection]:
    about = (claims.c.id, claims.c.number, claims.c.holder, claims.c.handler, claims.c.zone)
    order = (inspections.c.day, inspections.c.at.nulls_last(), inspections.c.claim)
    found = []
    for row in connection.execute(select(inspections, *about).join(claims).where(which).order_by(*order).limit(limit)):
        when: date | datetime = row.at or row.day
        booking = Booking(Moment.of(when, ZoneInfo(row.zone)), row.place, row.inspector)
        found.append(ListedInspection(booking, row.id, row.number, row.holder, row.handler))
    return found
