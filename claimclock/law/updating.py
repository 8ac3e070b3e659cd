"""Changes to the kept tables. Each gives new tables, or raises and changes nothing."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from claimclock.basics.dates import DAY, FIRST_YEAR, LAST_YEAR
from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.models import Day, Model, Number, Percent
from claimclock.basics.text import Text
from claimclock.law.calendar import CalendarFile
from claimclock.law.kept import Fetched, KeptTables
from claimclock.law.key_rate import KeyRate
from claimclock.law.tables import Law, built_in_key_rate

# The sharpest real change, in February 2022, was a little over double. A slipped decimal point is tenfold.
SHARPEST_CHANGE = 3
# The Bank's board meets eight times a year, so nobody knows the rate further ahead.
FURTHEST_AHEAD = 92 * DAY
OVERLAP = 14 * DAY
# Our calendar may lack a year's transfers. Where the rate has changed, no working day may be missing at all.
MOST_DAYS_MISSING = 3
Days = Annotated[tuple[Day, ...], Field(max_length=366)]


class RateEntry(Model):
    day: Day | None = None
    percent: Percent | None = None
    confirmed_through: Day | None = None


class DaysEntry(Model):
    days_off: Days = ()
    working_days: Days = ()
    region: Number | None = None
    published_year: Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)] | None = None


class Removal(Model):
    """One thing that was entered or fetched. A day off in a region comes with its `region`."""

    rate: Day | None = None
    day: Day | None = None
    region: Number | None = None
    year: int | None = None
    confirmed_through: Day | None = None
    fetched_through: Day | None = None


def with_rate(kept: KeptTables, entry: RateEntry, key_rate: KeyRate, today: date) -> KeptTables:
    if (entry.day is None) != (entry.percent is None) or not (entry.day or entry.confirmed_through):
        raise BadInput.at("percent" if entry.day else "day", Text("обязательное поле", "is required"))
    first, last = key_rate.changes[0], today + FURTHEST_AHEAD
    for name, day in (("day", entry.day), ("confirmed_through", entry.confirmed_through)):
        if day and not first <= day <= last:
            cause = Text(
                "нужна дата с {first} по {last}", "must be from {first} through {last}", first=first, last=last
            )
            raise BadInput.at(name, cause)
    rates = kept.rates
    if entry.day and entry.percent is not None:
        if implausible := _implausible(key_rate.on(entry.day - DAY), entry.percent):
            raise BadInput.at("percent", implausible)
        rates = rates | {entry.day: entry.percent}
    through = entry.confirmed_through or kept.confirmed_through
    return kept.model_copy(update={"rates": rates, "confirmed_through": through})


def with_days(kept: KeptTables, entry: DaysEntry) -> KeptTables:
    if not (entry.days_off or entry.working_days or entry.published_year):
        raise BadInput.at("days_off", Text("укажите хотя бы один день", "give at least one day"))
    if entry.region and (entry.working_days or entry.published_year):
        raise BadInput.at("region", Text("для региона вносят только выходные", "a region takes only days off"))
    was, off, working = kept.calendar, set(entry.days_off), set(entry.working_days)
    if entry.region:
        region = next((each for each in was.regions if each.casefold() == entry.region.casefold()), entry.region)
        changes: dict[str, object] = {"regions": was.regions | {region: sorted({*was.regions.get(region, ()), *off})}}
    else:
        changes = {
            "days_off": sorted(set(was.days_off) - working | off),
            "working_days": sorted(set(was.working_days) - off | working),
            "published_years": sorted({*was.published_years, *filter(None, [entry.published_year])}),
        }
    return kept.model_copy(update={"calendar": CalendarFile.read(dict(was) | changes)})


def without(kept: KeptTables, gone: Removal) -> KeptTables:
    """A region stays when its last day goes, since policies name it."""
    was, federal = kept.calendar, None if gone.region else gone.day
    calendar = CalendarFile(
        published_years=tuple(year for year in was.published_years if year != gone.year),
        days_off=tuple(day for day in was.days_off if day != federal),
        working_days=tuple(day for day in was.working_days if day != federal),
        regions={
            region: tuple(day for day in days if (region, day) != (gone.region, gone.day))
            for region, days in was.regions.items()
        },
    )
    return KeptTables(
        fetched=None if kept.fetched and kept.fetched.through == gone.fetched_through else kept.fetched,
        rates={day: rate for day, rate in kept.rates.items() if day != gone.rate},
        confirmed_through=None if kept.confirmed_through == gone.confirmed_through else kept.confirmed_through,
        calendar=calendar,
    )


def first_day_to_ask(kept: KeptTables) -> date:
    """A little before the last day that is certain, so that the answer can be checked against what is known."""
    return _certain(kept)[0] - OVERLAP


def with_answer(kept: KeptTables, answer: dict[date, Decimal], law: Law, today: date) -> KeptTables:
    """`answer` has the rate of each of the Bank's working days. It replaces what was entered for its new days."""
    through, known = _certain(kept)
    if not answer:
        raise ClaimclockError(Text("в ответе нет ни одной ставки", "the answer holds no rates"))
    if (latest := max(answer)) > today:
        raise ClaimclockError(
            Text("в ответе есть будущая дата {day}", "the answer has the future date {day}", day=latest)
        )
    for day in sorted(answer):
        if through - OVERLAP <= day <= through and answer[day] != known.on(day):
            cause = Text(
                "на {day} в ответе {theirs}%, а известна ставка {ours}%",
                "the answer gives {theirs}% for {day}, where the rate is known to be {ours}%",
                day=day,
                theirs=answer[day],
                ours=known.on(day),
            )
            raise ClaimclockError(cause)
    if latest < through:
        raise ClaimclockError(Text("ответ обрывается на {day}", "the answer stops short, at {day}", day=latest))
    if latest == through:
        return kept
    days = {through: known.on(through) or Decimal(0)} | {day: answer[day] for day in sorted(answer) if day > through}
    changes = dict(kept.fetched.rates) if kept.fetched and kept.fetched.through == through else {through: days[through]}
    for before, day in pairwise(days):
        has_changed = days[day] != days[before]
        if law.calendar.between(before, day - DAY) > (0 if has_changed else MOST_DAYS_MISSING):
            missing = ("в ответе нет рабочих дней между {a} и {b}", "the answer lacks working days between {a} and {b}")
            raise ClaimclockError(Text(*missing, a=before, b=day))
        if implausible := _implausible(days[before], days[day]):
            raise ClaimclockError(implausible)
        changes |= {day: days[day]} if has_changed else {}
    entered = {day: rate for day, rate in kept.rates.items() if not through < day <= latest}
    return kept.model_copy(update={"fetched": Fetched(rates=changes, through=latest), "rates": entered})


def _certain(kept: KeptTables) -> tuple[date, KeyRate]:
    """The rate as far as it is built in or fetched. What people typed is no check on the Bank."""
    built_in = built_in_key_rate()
    if not kept.fetched or kept.fetched.through <= built_in.confirmed_through:
        return built_in.confirmed_through, KeyRate(built_in)
    rates = built_in.rates | kept.fetched.rates
    return kept.fetched.through, KeyRate(built_in.model_copy(update={"rates": rates}))


def _implausible(was: Decimal | None, now: Decimal) -> Text | None:
    if not was or was / SHARPEST_CHANGE <= now <= was * SHARPEST_CHANGE:
        return None
    return Text(
        "ставка {now}% после {was}% неправдоподобна", "a rate of {now}% after {was}% is not credible", now=now, was=was
    )
