"""Options and output that the commands share."""

import json
import os
import sys
from datetime import UTC, date, datetime, tzinfo
from enum import StrEnum
from typing import Annotated, Any

import typer

from claimclock.basics.dates import DateOrder, Moment, end_of, parse_when
from claimclock.basics.errors import BadInput, ClaimclockError, Invalid, Unavailable
from claimclock.basics.text import Language, Text

REFUSED, MISTAKE = 1, 2


class Lang(StrEnum):
    en = "en"
    ru = "ru"


class Order(StrEnum):
    dmy = "dmy"
    mdy = "mdy"


_language: Language = "en"


def _remember(chosen: Lang) -> Lang:
    global _language
    _language = chosen.value
    return chosen


def language() -> Language:
    return _language


JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON for programs.")]
LangOption = Annotated[
    Lang, typer.Option("--lang", envvar="CLAIMCLOCK_CLI_LANGUAGE", callback=_remember, help="Language of the output.")
]
AsOfOption = Annotated[str | None, typer.Option(metavar="DATE", help="Take the end of this day as the present.")]
EncodingOption = Annotated[str | None, typer.Option(help="For a file that is not UTF-8, UTF-16 or Windows-1251.")]
OrderOption = Annotated[Order | None, typer.Option("--date-order", help="Settles dates such as 03/05/2026.")]


def date_order(chosen: Order | None) -> DateOrder | None:
    return chosen.value if chosen else None


def read_when(option: str, written: str | None) -> date | None:
    try:
        return None if written is None else parse_when(written)
    except Invalid as error:
        raise BadInput.at(option, error.cause) from None


def present(as_of: date | None, zone: tzinfo) -> datetime:
    if as_of is None:
        return datetime.now(UTC)
    return Moment.of(as_of, zone).time or end_of(as_of, zone)


def say(text: Text | str) -> None:
    print(text.to(_language) if isinstance(text, Text) else text, flush=True)


def print_json(data: Any) -> None:
    print(json.dumps(data, ensure_ascii=False), flush=True)


def complain(error: ClaimclockError | OSError) -> int:
    """Say what went wrong in one line, and give the exit code."""
    if isinstance(error, BrokenPipeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    if isinstance(error, OSError):
        words = ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
    else:
        words = (error.for_operator if isinstance(error, Unavailable) else error.text).to(_language)
    print("claimclock:", " ".join(words.split("\n")), file=sys.stderr)
    return REFUSED if hasattr(error, "refusal") else MISTAKE
