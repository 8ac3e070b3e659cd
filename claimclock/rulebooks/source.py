"""A rulebook as it was written: its values before any check, and the line on which each one stands."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import yaml
from pydantic import BaseModel

from claimclock.basics.errors import BadInput, ClaimclockError, Problem
from claimclock.basics.files import MOST_DEPTH, MOST_VALUES, parse
from claimclock.basics.text import Text, joined

MOST_FAULTS = 200
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Fault(NamedTuple):
    line: int
    field: str
    cause: Text

    def at(self, place: object) -> Text:
        """As compilers write it, so that an editor can jump to the line."""
        return joined(filter(None, [f"{place}:{self.line}", self.field, self.cause]), ": ")


class BrokenRulebook(ClaimclockError):
    """Its text is the first fault; `faults` has them all, in the order of the file."""

    def __init__(self, place: object, faults: list[Fault], written: str = "") -> None:
        more = Text(
            "(и ещё {n}; все покажет claimclock rulebook check)",
            "(and {n} more; claimclock rulebook check lists them all)",
            n=len(faults) - 1,
        )
        super().__init__(joined([faults[0].at(place), *[more] * (len(faults) > 1)]))
        self.place, self.faults, self.written = place, faults, written


class Source:
    """`place` is what messages call it: a path, or an uploaded file's name."""

    def __init__(self, text: str, place: object) -> None:
        self.text, self.place = text, place
        try:
            self.data: Any = parse(text)
        except BadInput as error:
            named = re.search(r"at line (\d+)", str(error.text))
            line = int(named[1]) if named else next(iter(self._layout.repeated), 1)
            raise BrokenRulebook(place, [Fault(line, "", error.text)], text) from None

    def broken(self, problems: Iterable[Problem]) -> BrokenRulebook:
        faults = dict.fromkeys(Fault(self.line_of(field), field, cause) for field, cause in problems)
        return BrokenRulebook(self.place, sorted(faults, key=lambda fault: fault.line)[:MOST_FAULTS], self.text)

    def line_of(self, field: str) -> int:
        """For a field that is missing, the line of what should hold it."""
        while field and field not in self._layout.lines:
            field = field[: max(field.rfind("."), field.rfind("["), 0)]
        return self._layout.lines.get(field, 1)

    @cached_property
    def _layout(self) -> "_Layout":
        return _Layout(self.text)


class _Layout:
    """A second pass over the text, made only for a file with a fault. It goes as far as the text can be read."""

    def __init__(self, text: str) -> None:
        self.lines: dict[str, int] = {}
        self.repeated: list[int] = []
        with suppress(yaml.YAMLError, UnicodeError, StopIteration):
            # JSON may be indented with tabs, which YAML forbids.
            self._events = yaml.parse(text.replace("\t", " "), _LOADER)
            self._read(next(each for each in self._events if isinstance(each, yaml.NodeEvent)), "", 0)

    def _read(self, event: Any, field: str, depth: int) -> None:
        if depth > MOST_DEPTH or len(self.lines) + len(self.repeated) > MOST_VALUES:
            raise yaml.YAMLError
        if not isinstance(event, yaml.CollectionStartEvent):
            return
        is_mapping, index = isinstance(event, yaml.MappingStartEvent), 0
        while not isinstance(child := next(self._events), yaml.CollectionEndEvent):
            inner = path(field, getattr(child, "value", "") if is_mapping else index)
            line = child.start_mark.line + 1 if child.start_mark else 1
            if inner in self.lines:
                self.repeated.append(line)
            self.lines.setdefault(inner, line)
            self._read(next(self._events) if is_mapping else child, inner, depth + 1)
            index += 1


def path(parent: str, part: str | int) -> str:
    return f"{parent}[{part}]" if isinstance(part, int) else f"{parent}.{part}" if parent else part


def parts_of(node: Any) -> dict[Any, Any]:
    """What a model, a mapping or a list holds. Anything else holds nothing."""
    if isinstance(node, BaseModel):
        return node.__dict__
    return node if isinstance(node, dict) else dict(enumerate(node)) if type(node) in (list, tuple) else {}


def found(node: Any, pattern: str, parent: str = "") -> Iterator[tuple[str, Any]]:
    """Each field that fits a pattern such as `deadlines.*.start`, with its value.

    `node` is a model, or values that may be of any wrong shape, so that one fault does not hide another.
    """
    first, _, rest = pattern.partition(".")
    parts = parts_of(node)
    for key in parts if first == "*" else [first]:
        if (value := parts.get(key)) is not None:
            yield from found(value, rest, path(parent, key)) if rest else [(path(parent, key), value)]


def names(node: Any, *patterns: str, parent: str = "") -> Iterator[tuple[str, str]]:
    """As `found`, for fields that hold one name or a list of names."""
    for field, value in (each for pattern in patterns for each in found(node, pattern, parent)):
        listed = [(field, value)] if isinstance(value, str) else found(value, "*", field)
        yield from ((place, name) for place, name in listed if isinstance(name, str))


def value_at(node: Any, pattern: str) -> Any:
    return next((value for _, value in found(node, pattern)), None)
