"""Russia's production calendar, with an operator's additions."""

from datetime import date
from functools import lru_cache
from typing import Annotated, Self

from pydantic import Field, model_validator

from claimclock.basics.dates import DAY, FIRST_YEAR, LAST_YEAR
from claimclock.basics.errors import Invalid
from claimclock.basics.models import Day, Model, Number
from claimclock.basics.text import Text

# The years for which `holidays` has the government's transfers. For later ones it silently has none.
PUBLISHED_YEARS = range(2013, 2028)
# `holidays` misses the Monday off for Saturday 8 March 2014.
_MISSED_DAYS_OFF = {date(2014, 3, 10)}
# Labour Code 112.
_FIXED_HOLIDAYS = (*((1, day) for day in range(1, 9)), (2, 23), (3, 8), (5, 1), (5, 9), (6, 12), (11, 4))


class CalendarFile(Model):
    published_years: tuple[Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)], ...] = ()
    days_off: tuple[Day, ...] = ()
    working_days: tuple[Day, ...] = ()
    regions: dict[Number, tuple[Day, ...]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _no_day_is_both(self) -> Self:
        if both := set(self.days_off) & set(self.working_days):
            raise Invalid(Text("{day} указан и как выходной", "{day} is also a day off", day=min(both)), "working_days")
        return self


class Calendar:
    def __init__(self, additions: CalendarFile | None = None, region: str | None = None) -> None:
        self.additions = additions or CalendarFile()
        self.published_years = frozenset([*PUBLISHED_YEARS, *self.additions.published_years])
        self._regional = self.additions.regions.get(region or "", ())
        self._days_off: dict[int, frozenset[date]] = {}
        self.shift = lru_cache(maxsize=4096)(self._shift)
        self._regions: dict[str, Calendar] = {}

    def in_region(self, region: str | None) -> "Calendar":
        if region is None:
            return self
        if region not in self._regions:
            self._regions[region] = Calendar(self.additions, region)
        return self._regions[region]

    def is_published(self, year: int) -> bool:
        return year in self.published_years

    def is_working(self, day: date) -> bool:
        days_off = self._days_off.get(day.year) or self._load(day.year)
        return day not in days_off

    def is_holiday(self, day: date) -> bool:
        """A public holiday of the Labour Code, unlike a weekend or a day off that was moved."""
        return (day.month, day.day) in _FIXED_HOLIDAYS

    def on_or_after(self, day: date) -> date:
        while not self.is_working(day):
            day += DAY
        return day

    def _shift(self, day: date, working_days: int) -> date:
        """The Nth working day after `day`, or before it for a negative N."""
        step = DAY if working_days > 0 else -DAY
        for _ in range(abs(working_days)):
            day += step
            while not self.is_working(day):
                day += step
        return day

    def between(self, start: date, end: date) -> int:
        """Working days after `start` through `end`; negative if `end` comes first."""
        if end < start:
            return -self.between(end, start)
        return sum(self.is_working(start + DAY * offset) for offset in range(1, (end - start).days + 1))

    def _load(self, year: int) -> frozenset[date]:
        first = date(year, 1, 1)
        days = [first + DAY * offset for offset in range((date(year + 1, 1, 1) - first).days)]
        off = {day for day in days if day.weekday() >= 5} | {date(year, *holiday) for holiday in _FIXED_HOLIDAYS}
        if year in PUBLISHED_YEARS:
            import holidays  # Slow to import, and commands that count no days never need it.

            federal = holidays.country_holidays("RU", years=year)
            off = (off | set(federal) | _MISSED_DAYS_OFF) - federal.weekend_workdays
        off = (off | set(self.additions.days_off)) - set(self.additions.working_days)
        self._days_off[year] = frozenset(off | set(self._regional))
        return self._days_off[year]
