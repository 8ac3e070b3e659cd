"""What admins have entered and what the Bank of Russia has answered, on top of the built-in tables and the files."""

from datetime import date
from decimal import Decimal

from pydantic import Field

from claimclock.basics.models import Day, Model, Percent
from claimclock.law.calendar import Calendar, CalendarFile
from claimclock.law.key_rate import KeyRate, KeyRateFile
from claimclock.law.tables import Law


class Fetched(Model):
    """The Bank's own word on every day of a period: the rate on its first day, and each change."""

    rates: dict[Day, Percent]
    through: Day


class KeptTables(Model):
    fetched: Fetched | None = None
    rates: dict[Day, Percent] = Field(default_factory=dict)
    confirmed_through: Day | None = None
    calendar: CalendarFile = Field(default_factory=CalendarFile)

    def on_top_of(self, law: Law) -> Law:
        if self == KeptTables():
            return law
        return Law(Calendar(self._days(law.calendar.additions)), self._key_rate(law.key_rate), law.turned_on)

    def _key_rate(self, earlier: KeyRate) -> KeyRate:
        rates: dict[date, Decimal] = dict(earlier.rates)
        through = max(earlier.confirmed_through, self.confirmed_through or date.min)
        if self.fetched:
            first, last = min(self.fetched.rates), self.fetched.through
            rates = {day: rate for day, rate in rates.items() if not first <= day <= last} | self.fetched.rates
            through = max(through, last)
        rates |= self.rates
        days = sorted(rates)
        # A rate that repeats the one before it would split a line of the interest's calculation for nothing.
        changes = {
            day: rates[day]
            for was, day in zip([None, *days], days, strict=False)
            if not was or rates[was] != rates[day]
        }
        return KeyRate(KeyRateFile(confirmed_through=through, rates=changes))

    def _days(self, earlier: CalendarFile) -> CalendarFile:
        own = self.calendar
        return CalendarFile(
            published_years=(*earlier.published_years, *own.published_years),
            days_off=(*(day for day in earlier.days_off if day not in own.working_days), *own.days_off),
            working_days=(*(day for day in earlier.working_days if day not in own.days_off), *own.working_days),
            regions={
                region: (*earlier.regions.get(region, ()), *own.regions.get(region, ()))
                for region in earlier.regions | own.regions
            },
        )
