"""A term such as `10 working days`, and the day or time at which it ends (Civil Code 191-193)."""

import re
from calendar import monthrange
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta, tzinfo
from enum import StrEnum
from functools import lru_cache
from typing import Annotated, NamedTuple

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from claimclock.basics.dates import DAY, Moment, midnight
from claimclock.basics.errors import Invalid, quoted
from claimclock.basics.text import Text, counted
from claimclock.law.calendar import Calendar


class Unit(StrEnum):
    WORKING_DAYS = "working days"
    BANKING_DAYS = "banking days"
    DAYS = "days"
    DAYS_WITHOUT_HOLIDAYS = "days without holidays"
    WEEKS = "weeks"
    MONTHS = "months"
    YEARS = "years"
    HOURS = "hours"
    WORKING_HOURS = "working hours"


_IN_HOURS = (Unit.HOURS, Unit.WORKING_HOURS)
_IN_WORKING_TIME = (Unit.WORKING_DAYS, Unit.BANKING_DAYS, Unit.WORKING_HOURS)


class _Spelling(NamedTuple):
    pattern: str
    russian: tuple[str, str, str]
    longest: int


_UNITS = {
    Unit.WORKING_DAYS: _Spelling(
        r"(working|business) days?|wd|раб\w*\.? ?д\w*\.?|р\.? ?д\.?",
        ("рабочий день", "рабочих дня", "рабочих дней"),
        2500,
    ),
    Unit.BANKING_DAYS: _Spelling(
        r"banking days?|банк\w*\.? д\w*\.?", ("банковский день", "банковских дня", "банковских дней"), 2500
    ),
    Unit.DAYS: _Spelling(
        r"(calendar )?days?|(кал\w*\.? )?(день|дня|дней|дн\.?)|сут(ки|ок)", ("день", "дня", "дней"), 3660
    ),
    Unit.DAYS_WITHOUT_HOLIDAYS: _Spelling(
        r"(calendar )?days? without holidays|(кал\w*\.? )?(день|дня|дней),? "
        r"(без|кроме|не считая|за исключением) (нерабочих )?праздни\w+( дней)?",
        ("день без праздников", "дня без праздников", "дней без праздников"),
        3660,
    ),
    Unit.WEEKS: _Spelling(r"weeks?|недел[яиь]", ("неделя", "недели", "недель"), 520),
    Unit.MONTHS: _Spelling(r"months?|месяц(а|ев)?|мес\.?", ("месяц", "месяца", "месяцев"), 120),
    Unit.YEARS: _Spelling(r"years?|года?|лет", ("год", "года", "лет"), 10),
    Unit.HOURS: _Spelling(r"hours?|час(а|ов)?|ч\.?", ("час", "часа", "часов"), 8760),
    Unit.WORKING_HOURS: _Spelling(
        r"working hours?|раб\w*\.? час(а|ов)?|час(а|ов)? рабочих дней",
        ("час рабочих дней", "часа рабочих дней", "часов рабочих дней"),
        8760,
    ),
}


class Term(NamedTuple):
    length: int
    unit: Unit

    @property
    def in_hours(self) -> bool:
        return self.unit in _IN_HOURS

    @property
    def counts_working_time(self) -> bool:
        return self.unit in _IN_WORKING_TIME

    @property
    def text(self) -> Text:
        return counted(self.length, _UNITS[self.unit].russian, (re.sub(r"s\b", "", self.unit, count=1), self.unit))

    def __str__(self) -> str:
        return str(self.text)


class Pause(NamedTuple):
    """Days that are not counted: from `starts` up to, but not including, `ends`."""

    starts: date
    ends: date


def parse_term(value: object) -> Term:
    if isinstance(value, Term):
        return value
    if found := re.fullmatch(r"([0-9]{1,5}) ?(\D+)", " ".join(str(value).lower().split())[:80]):
        for unit, spelling in _UNITS.items():
            if re.fullmatch(spelling.pattern, found[2]):
                if int(found[1]) > spelling.longest:
                    longest = Term(spelling.longest, unit).text
                    raise Invalid(Text("срок не длиннее, чем {most}", "must be at most {most}", most=longest))
                return Term(int(found[1]), unit)
    raise Invalid(
        Text(
            "{value} — не срок; пишите так: 10 рабочих дней, 30 дней, 24 часа",
            "{value} is not a term; write a number and one of: {units}",
            value=quoted(value),
            units=list(Unit),
        )
    )


TermField = Annotated[
    Term,
    PlainValidator(parse_term),
    PlainSerializer(str, return_type=str),
    WithJsonSchema({"type": "string", "examples": ["10 working days"]}),
]


def add_months(day: date, months: int) -> date:
    """The same day number, or the month's last day if it has none (Civil Code 192)."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def last_day(term: Term, start: date, calendar: Calendar, pauses: tuple[Pause, ...] = ()) -> date:
    """The last day of a term in days or longer."""
    counts = _counted_days(calendar, pauses, term.counts_working_time)
    day = start
    skips_holidays = term.unit is Unit.DAYS_WITHOUT_HOLIDAYS
    for _ in range(_length_in_days(term, start)):
        day += DAY
        while not counts(day) or (skips_holidays and calendar.is_holiday(day)):
            day += DAY
    can_end = _counted_days(calendar, pauses, working_only=True)
    while not can_end(day):
        day += DAY
    return day


def last_moment(term: Term, start: datetime, calendar: Calendar, pauses: tuple[Pause, ...] = ()) -> datetime:
    """The end of a term in hours, in the zone of `start`."""
    counts = _counted_days(calendar, pauses, term.counts_working_time)
    zone, day = start.tzinfo or UTC, start.date()
    # In UTC, where a change of clocks stretches no day.
    left, cursor = timedelta(hours=term.length), start.astimezone(UTC)
    while True:
        next_midnight = midnight(day + DAY, zone).astimezone(UTC)
        if counts(day):
            if cursor + left <= next_midnight:
                return (cursor + left).astimezone(zone)
            left -= next_midnight - cursor
        day, cursor = day + DAY, next_midnight


def due(
    term: Term, start: Moment, calendar: Calendar, zone: tzinfo, pauses: tuple[Pause, ...] = (), *, lenient: bool
) -> Moment:
    """When a term ends. A bare date starts hours at the end of its day if `lenient`, else at its start."""
    if not term.in_hours:
        return _due_day(term, start.day, calendar, pauses)
    begins = start.end(zone) if lenient else start.start(zone)
    return _due_time(term, begins.timestamp(), zone, calendar, pauses)


@lru_cache(maxsize=1024)
def _due_time(term: Term, timestamp: float, zone: tzinfo, calendar: Calendar, pauses: tuple[Pause, ...]) -> Moment:
    """By timestamp, since the two times of an hour that the clocks repeat are equal as datetimes."""
    end = last_moment(term, datetime.fromtimestamp(timestamp, zone), calendar, pauses)
    return Moment(end.date(), end)


@lru_cache(maxsize=65536)
def _due_day(term: Term, start: date, calendar: Calendar, pauses: tuple[Pause, ...]) -> Moment:
    return Moment(last_day(term, start, calendar, pauses))


def skipped_days(term: Term, start: date, end: date, calendar: Calendar, pauses: tuple[Pause, ...] = ()) -> list[date]:
    """The days off that the count passed over or, for a term in calendar days, that moved its last day."""
    if term.unit is Unit.HOURS:
        return []
    unpaused = _counted_days(calendar, pauses, working_only=False)
    first = 0 if term.in_hours else 1
    days = [day for offset in range(first, (end - start).days + 1) if unpaused(day := start + DAY * offset)]
    if not term.counts_working_time:
        holidays = list(filter(calendar.is_holiday, days)) if term.unit is Unit.DAYS_WITHOUT_HOLIDAYS else []
        counted_days = [day for day in days if day not in holidays]
        days = sorted([*holidays, *counted_days[max(_length_in_days(term, start) - 1, 0) :]])
    return [day for day in days if day < end and not calendar.is_working(day)]


def _length_in_days(term: Term, start: date) -> int:
    match term.unit:
        case Unit.WEEKS:
            return 7 * term.length
        case Unit.MONTHS:
            return (add_months(start, term.length) - start).days
        case Unit.YEARS:
            return (add_months(start, 12 * term.length) - start).days
    return term.length


def _counted_days(calendar: Calendar, pauses: tuple[Pause, ...], working_only: bool) -> Callable[[date], bool]:
    if working_only and not pauses:
        return calendar.is_working

    def counts(day: date) -> bool:
        if working_only and not calendar.is_working(day):
            return False
        return not pauses or not any(pause.starts <= day < pause.ends for pause in pauses)

    return counts
