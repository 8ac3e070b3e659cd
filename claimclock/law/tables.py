"""The calendar and the key rate together, with what an operator has added to them."""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.files import read_file
from claimclock.basics.models import Model
from claimclock.basics.text import joined
from claimclock.law.calendar import Calendar, CalendarFile
from claimclock.law.key_rate import KeyRate, KeyRateFile
from claimclock.law.statutes import DATA, StatutesFile

CALENDAR_FILE, KEY_RATE_FILE, STATUTES_FILE = "calendar.yaml", "key-rate.yaml", "statutes.yaml"
M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class Law:
    calendar: Calendar
    key_rate: KeyRate
    turned_on: frozenset[str] = frozenset()  # Of the statutes that are off by default.


def load_law(folder: Path | None = None) -> Law:
    """The built-in tables, extended by the operator's files in `folder` where they exist."""
    rates = [built_in_key_rate()]
    additions = None
    if folder and (folder / KEY_RATE_FILE).exists():
        rates.append(read_table(KeyRateFile, folder / KEY_RATE_FILE))
    if folder and (folder / CALENDAR_FILE).exists():
        additions = read_table(CalendarFile, folder / CALENDAR_FILE)
    chosen = folder / STATUTES_FILE if folder else None
    turned_on = read_table(StatutesFile, chosen).turn_on if chosen and chosen.exists() else ()
    return Law(Calendar(additions), KeyRate(*rates), frozenset(turned_on))


def built_in_key_rate() -> KeyRateFile:
    return read_table(KeyRateFile, DATA / KEY_RATE_FILE)


def read_table(model: type[M], path: Path) -> M:
    try:
        return model.read(read_file(path))
    except BadInput as error:
        raise ClaimclockError(joined([path, error.text], ": ")) from None
