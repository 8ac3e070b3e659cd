"""What differs between two editions of a rulebook."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from claimclock.authoring import sentences
from claimclock.basics.text import Text
from claimclock.rulebooks.schema import Rulebook
from claimclock.rulebooks.source import path


class Difference(NamedTuple):
    """None is a value that the edition lacks."""

    what: Text | str
    was: object
    now: object


def between(old: Rulebook, new: Rulebook) -> list[Difference]:
    """A duty or the penalty is given as its sentences; anything else, key by key."""
    said_before, said_now = _sentences(old), _sentences(new)
    reworded = changed(said_before, said_now)
    explained = tuple(f"{each.what}{sign}" for each in reworded for sign in ".[")
    before, now = (dict(_flat(book.as_json(), "")) for book in (old, new))
    return reworded + [each for each in changed(before, now) if not f"{each.what}.".startswith(explained)]


def changed(was: dict[Any, Any], now: dict[Any, Any]) -> list[Difference]:
    return [Difference(key, was.get(key), now.get(key)) for key in was | now if was.get(key) != now.get(key)]


def _sentences(book: Rulebook) -> dict[str, Text]:
    return {f"deadlines.{each.name}": each.text for each in sentences.duties(book)} | {
        "penalty": sentences.penalty(book)
    }


def _flat(value: Any, field: str) -> Iterator[tuple[str, object]]:
    if isinstance(value, dict):
        for key, part in value.items():
            yield from _flat(part, path(field, key))
    elif isinstance(value, list) and any(isinstance(each, dict) for each in value):
        for index, part in enumerate(value):
            yield from _flat(part, path(field, index))
    else:
        yield field, str(value).lower() if isinstance(value, bool) else value
