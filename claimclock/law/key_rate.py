"""The Bank of Russia's key rate by day."""

from bisect import bisect_right
from datetime import date
from decimal import Decimal

from pydantic import Field

from claimclock.basics.models import Day, Model, Percent


class KeyRateFile(Model):
    confirmed_through: Day
    rates: dict[Day, Percent] = Field(default_factory=dict)


class KeyRate:
    """Later tables add to earlier ones and win on the same date."""

    def __init__(self, *tables: KeyRateFile) -> None:
        self.rates = {day: percent for table in tables for day, percent in table.rates.items()}
        self.changes = sorted(self.rates)
        self.confirmed_through = max(table.confirmed_through for table in tables)

    def on(self, day: date) -> Decimal | None:
        """None before the table begins."""
        position = bisect_right(self.changes, day)
        return self.rates[self.changes[position - 1]] if position else None
