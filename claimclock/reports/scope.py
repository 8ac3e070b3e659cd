"""What a report is asked about: a period, whose knowledge of it, and perhaps one handler, rulebook or peril."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal, get_args

from sqlalchemy import ColumnElement, Select, Table, false, select

from claimclock.basics.dates import DAY, parse_day
from claimclock.basics.errors import BadInput, Invalid, unknown
from claimclock.basics.text import Text
from claimclock.states.postings import NOBODY
from claimclock.store.posting import STILL_KNOWN
from claimclock.store.report_tables import postings
from claimclock.store.restrictions import WHOLE, Sight
from claimclock.store.tables import claims

Known = Literal["now", "then"]
Dimension = Literal["handler", "rulebook", "peril"]
DIMENSIONS: tuple[Dimension, ...] = get_args(Dimension)
KNOWN_TITLES: dict[Known, Text] = {
    "now": Text("по сегодняшним данным", "as known now"),
    "then": Text("по данным на конец периода", "as it stood then"),
}
# Stands for `NOBODY` where an empty value would mean everyone. No login can be this.
UNASSIGNED = "-"
MOST_PARTS = 12
Grain = Literal["day", "week", "month", "quarter", "year"]
_MONTHS: dict[Grain, int] = {"month": 1, "quarter": 3, "year": 12}


@dataclass(frozen=True)
class Scope:
    since: date
    through: date
    known: Known = "now"
    only: Mapping[Dimension, str] = field(default_factory=dict)
    # Figures count every claim. This says which may be listed behind them.
    sight: Sight = WHOLE

    @classmethod
    def read(cls, given: Mapping[str, str | None], today: date, sight: Sight = WHOLE) -> "Scope":
        """By default, this year so far. A period that is not over ends today."""
        through = min(read_day(given, "through") or today, today)
        since, known = read_day(given, "since") or date(through.year, 1, 1), given.get("known") or "now"
        if since > today:
            raise BadInput.at("since", Text("этот день ещё не наступил", "is in the future"))
        if since > through:
            raise BadInput.at("through", Text("раньше начала периода", "is before the period's first day"))
        if known not in ("now", "then"):
            raise BadInput.at("known", unknown(Text("неизвестное значение", "unknown value"), known, KNOWN_TITLES))
        only = {name: value for name in DIMENSIONS if (value := given.get(name))}
        return cls(since, through, "then" if known == "then" else "now", only, sight)

    def as_query(self) -> dict[str, str]:
        period = {"since": self.since.isoformat(), "through": self.through.isoformat(), "known": self.known}
        return period | {str(name): value for name, value in self.only.items()}

    def narrowed(self, dimension: Dimension, key: str) -> "Scope":
        return replace(self, only={**self.only, dimension: key})

    def conditions(self, table: Table, known_on: date | None = None) -> list[ColumnElement[bool]]:
        """The rows of this handler, rulebook and peril that the journal showed on the right day."""
        if self.known == "now":
            found = [table.c.known_until == STILL_KNOWN]
        else:
            day = known_on or self.through
            found = [table.c.known_from <= day, table.c.known_until > day]
        for name, key in self.only.items():
            found.append(table.c[name] == (NOBODY if key == UNASSIGNED else key) if key.isprintable() else false())
        return found

    def claims_in_journal(self) -> Select[Any]:
        """For the access log. It errs by naming a claim whose every figure in the period is nil."""
        p = postings.c
        active = (p.day >= self.since) | p.claim.in_(
            select(claims.c.serial).where(claims.c.closed_on.is_(None) | (claims.c.closed_on >= self.since))
        )
        return select(p.claim).where(
            *self.conditions(postings), p.day <= self.through, active, self.sight.over(p.claim)
        )

    def parts(self) -> tuple[Grain, list[tuple[date, date]]]:
        """The period in the shortest steps of which a chart has room for all; failing that, in years."""
        for grain in get_args(Grain):
            if len(parts := list(self._parts(grain))) <= MOST_PARTS:
                break
        return grain, parts

    def _parts(self, grain: Grain) -> Iterator[tuple[date, date]]:
        first = self.since
        while first <= self.through:
            if months := _MONTHS.get(grain):
                years, month = divmod((first.month - 1) // months * months + months, 12)
                following = date(first.year + years, month + 1, 1)
            else:
                following = first + DAY * (1 if grain == "day" else 7 - first.weekday())
            yield first, min(following - DAY, self.through)
            first = following


def read_day(given: Mapping[str, str | None], name: str) -> date | None:
    try:
        return parse_day(written) if (written := given.get(name)) else None
    except Invalid as error:
        raise BadInput.at(name, error.cause) from None
