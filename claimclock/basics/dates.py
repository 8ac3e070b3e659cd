"""Dates and times as people write them, and the moment that is either."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from typing import Literal, NamedTuple

from claimclock.basics.errors import Invalid, quoted
from claimclock.basics.text import Either, Text

DateOrder = Literal["dmy", "mdy"]
FIRST_YEAR, LAST_YEAR = 1990, 2099
DAY = timedelta(days=1)

_MONTH_NAMES = (
    "январь января january", "февраль февраля february", "март марта march", "апрель апреля april",
    "май мая may", "июнь июня june", "июль июля july", "август августа august",
    "сентябрь сентября september", "октябрь октября october", "ноябрь ноября november", "декабрь декабря december",
)  # fmt: skip
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}[0-9:.+Z-]{0,22})?")
_DOTTED = re.compile(r"([0-9]{2})\.([0-9]{2})\.([0-9]{4})(?: ([0-9]{1,2})(:[0-9]{2}(?::[0-9]{2})?))?")
_CLOCK = re.compile(
    r"(?:t|,? (?:в |at )?)(\d{1,2}):(\d{2})(?::(\d{2})(?:[.,]\d{1,9})?)? ?(am|pm)? ?(z|utc|[+-]\d{2}(?::?\d{2})?)?$"
)
_YEAR_WORD = re.compile(r" ?(г\.?|года)$")
_YEAR_FIRST = re.compile(r"(\d{4})[-./](\d{1,2})[-./](\d{1,2})|(\d{4})(\d{2})(\d{2})")
_YEAR_LAST = re.compile(r"(\d{1,2})([-./])(\d{1,2})\2(\d{4}|\d{2})\.?")
_DAY_THEN_NAME = re.compile(r"[«\"]?(\d{1,2})[»\"]?(?:st|nd|rd|th)?[ .-]([a-zа-я]+)\.?,?[ .-](\d{4}|\d{2})")
_NAME_THEN_DAY = re.compile(r"([a-z]+)\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})")


class Moment(NamedTuple):
    """A day in the policy's zone, with the time where it is known."""

    day: date
    time: datetime | None = None

    @classmethod
    def of(cls, value: date, zone: tzinfo) -> "Moment":
        if not isinstance(value, datetime):
            return _bare(value)
        local = value.astimezone(zone) if value.tzinfo else datetime.combine(value, value.time(), zone)
        return cls(local.date(), local)

    @property
    def value(self) -> date:
        return self.time or self.day

    def before(self, other: "Moment") -> bool:
        """A bare date is compared by day."""
        (day, clock), (other_day, other_clock) = self, other
        if clock is None or other_clock is None or day != other_day:
            return day < other_day
        # Times of one zone compare by the wall clock, which a change of clocks upsets.
        if clock.utcoffset() == other_clock.utcoffset():
            return clock < other_clock
        return clock.timestamp() < other_clock.timestamp()

    def or_later(self, other: "Moment | None") -> "Moment":
        return other if other and self.before(other) else self

    def start(self, zone: tzinfo) -> datetime:
        return self.time or midnight(self.day, zone)

    def end(self, zone: tzinfo) -> datetime:
        return self.time or midnight(self.day + DAY, zone)


@cache
def _bare(day: date) -> Moment:
    """The years that a date may have bound this cache."""
    return Moment(day)


def midnight(day: date, zone: tzinfo) -> datetime:
    return datetime.combine(day, time.min, zone)


def end_of(day: date, zone: tzinfo) -> datetime:
    return datetime.combine(day, time.max, zone)


def elapse(start: datetime, length: timedelta) -> datetime:
    """Add real time, which a change of clocks does not stretch."""
    return (start.astimezone(UTC) + length).astimezone(start.tzinfo)


def parse_when(value: object, order: DateOrder | None = None) -> date:
    """A date, or a datetime if a time is given. `order` settles dates such as 03/05/2026."""
    if isinstance(value, str):
        try:
            value = _read(value, order)
        except Invalid:
            raise
        except ValueError:
            raise Invalid(
                Text("{value}: такой даты или времени нет", "{value} is no real date or time", value=quoted(value))
            ) from None
    if not isinstance(value, date):
        raise Invalid(Text("нужна дата, например 05.03.2026", "must be a date, such as 2026-03-05"))
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise Invalid(
            Text("год должен быть от {a} до {b}", "the year must be from {a} to {b}", a=FIRST_YEAR, b=LAST_YEAR)
        )
    return value


def parse_day(value: object, order: DateOrder | None = None) -> date:
    when = parse_when(value, order)
    return when.date() if isinstance(when, datetime) else when


def _read(written: str, order: DateOrder | None) -> date:
    if _ISO.fullmatch(written):
        return date.fromisoformat(written) if len(written) == 10 else datetime.fromisoformat(written)
    if found := _DOTTED.fullmatch(written):
        iso = f"{found[3]}-{found[2]}-{found[1]}"
        return datetime.fromisoformat(f"{iso}T{found[4]:0>2}{found[5]}") if found[4] else date.fromisoformat(iso)
    words = " ".join(written.lower().split())[:80]
    clock = _CLOCK.search(words)
    day = _read_day(_YEAR_WORD.sub("", words[: clock.start()] if clock else words), written, order)
    if not clock:
        return day
    hour, minute, second, half, offset = clock.groups()
    if half and not 1 <= int(hour) <= 12:
        raise ValueError(hour)
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    zone = "Z" if offset in ("z", "utc") else offset or ""
    return datetime.fromisoformat(f"{day}T{hours:02}:{minute}:{second or '00'}{zone}")


def _read_day(words: str, written: str, order: DateOrder | None) -> date:
    if found := _YEAR_FIRST.fullmatch(words):
        return date(*(int(part) for part in found.groups() if part))
    if found := _YEAR_LAST.fullmatch(words):
        day, month = int(found[1]), int(found[3])
        if found[2] != "." and _month_is_first(day, month, written, order):
            day, month = month, day
        return date(_year(found[4]), month, day)
    if (found := _DAY_THEN_NAME.fullmatch(words)) and found[2] in _MONTHS:
        return date(_year(found[3]), _MONTHS[found[2]], int(found[1]))
    if (found := _NAME_THEN_DAY.fullmatch(words)) and found[1] in _MONTHS:
        return date(int(found[3]), _MONTHS[found[1]], int(found[2]))
    raise Invalid(
        Text(
            "{value} — не дата; пишите так: 05.03.2026 или 05.03.2026 14:30",
            "{value} is not a date; write it as 2026-03-05 or 2026-03-05T14:30",
            value=quoted(written),
        )
    )


def _month_is_first(first: int, second: int, written: str, order: DateOrder | None) -> bool:
    if order:
        return order == "mdy"
    if first != second and first <= 12 and second <= 12:
        raise Invalid(
            Text(
                "{value}: непонятно, где день, а где месяц; пишите ДД.ММ.ГГГГ{option}",
                "{value} is ambiguous: day or month may come first; write YYYY-MM-DD{option}",
                option=Either(Text(" или задайте --date-order dmy или mdy", ", or give --date-order dmy or mdy")),
                value=quoted(written),
            )
        )
    return second > 12


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= FIRST_YEAR % 100 else 2000)
