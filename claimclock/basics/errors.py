"""Mistakes that a person can mend, each said in one line."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from claimclock.basics.text import Language, Name, Text, joined, option

QUOTED_LENGTH = 60


class ClaimclockError(Exception):
    """An error that is shown to the user as it is, with no traceback."""

    def __init__(self, text: Text | str) -> None:
        super().__init__(text)
        self.text = text if isinstance(text, Text) else Text(text, text)


class NotFound(ClaimclockError):
    pass


class Forbidden(ClaimclockError):
    pass


class Conflict(ClaimclockError):
    pass


class Stale(Conflict):
    """The claim has changed since the version that the caller acted on."""


class Unavailable(ClaimclockError):
    """The database or Temporal is away; the same call may work later."""

    # The driver's own words, which only commands and logs show.
    reason = ""
    # It works, and is taken up with something else.
    is_busy = False

    @property
    def for_operator(self) -> Text:
        return joined([self.text, self.reason], ": ") if self.reason else self.text


class Problem(NamedTuple):
    field: str
    cause: Text

    @property
    def text(self) -> Text:
        if self.field.startswith("--"):
            name, dot, rest = self.field[2:].partition(".")
            return joined([option(name), dot + rest, ": ", self.cause], "")
        return joined([Name(self.field), self.cause], ": ") if self.field else self.cause

    def as_json(self, language: Language) -> dict[str, str]:
        return {"field": self.field, "message": self.cause.to(language)}


class BadInput(ClaimclockError):
    def __init__(self, *problems: Problem) -> None:
        super().__init__(joined((problem.text for problem in problems), "; "))
        self.problems = problems

    @classmethod
    def at(cls, field: str, cause: Text) -> "BadInput":
        return cls(Problem(field, cause))

    @classmethod
    def of(cls, error: ValidationError) -> "BadInput":
        return cls(*(_problem(details) for details in error.errors(include_url=False)[:20]))

    def within(self, parent: str) -> "BadInput":
        return type(self)(*(Problem(".".join(filter(None, [parent, field])), cause) for field, cause in self.problems))


class TooLarge(BadInput):
    pass


class Invalid(ValueError):
    """Raised by a parser or a validator; `field` is relative to the value being read."""

    def __init__(self, cause: Text, field: str = "") -> None:
        super().__init__(cause)
        self.cause, self.field = cause, field


def quoted(value: object) -> Text:
    words = " ".join(str(value)[: QUOTED_LENGTH * 2].split()).encode(errors="replace").decode()
    return Text("«{words}»", "'{words}'", words=words if len(words) <= QUOTED_LENGTH else words[:QUOTED_LENGTH] + "…")


def unknown(what: Text, name: object, known: Iterable[str]) -> Text:
    """Say that `name` is not one of `known`, and offer the nearest."""
    names = list(known)
    nearest = get_close_matches(str(name)[:QUOTED_LENGTH].lower(), names, n=1, cutoff=0.5)
    if nearest:
        hint = Text("возможно, имелось в виду {name}", "did you mean {name}?", name=quoted(nearest[0]))
    elif names:
        hint = Text("есть: {names}", "known: {names}", names=names)
    else:
        hint = Text("других тоже нет", "there are none")
    return Text("{what} {name}; {hint}", "{what} {name}; {hint}", what=what, name=quoted(name), hint=hint)


_NOT_A_MAPPING = ("нужен набор полей вида «имя: значение»", "must be a mapping of fields")
_NOT_A_LIST = ("нужен список", "must be a list")
_NOT_WHOLE = ("нужно целое число", "must be a whole number")
_CAUSES = {
    "missing": ("обязательное поле", "is required"),
    "string_type": ("нужен текст", "must be text"),
    "string_unicode": ("текст содержит недопустимые символы", "holds characters that are not valid Unicode"),
    "string_too_short": ("не может быть пустым", "must not be empty"),
    "string_too_long": ("не длиннее {max_length} знаков", "must be at most {max_length} characters"),
    "too_short": ("нужен хотя бы один элемент", "must not be empty"),
    "too_long": ("не больше {max_length} элементов", "must have at most {max_length} items"),
    "literal_error": ("допустимо: {expected}", "must be {expected}"),
    "enum": ("допустимо: {expected}", "must be {expected}"),
    "greater_than_equal": ("не меньше {ge}", "must be at least {ge}"),
    "less_than_equal": ("не больше {le}", "must be at most {le}"),
    "int_parsing": _NOT_WHOLE,
    "int_type": _NOT_WHOLE,
    "list_type": _NOT_A_LIST,
    "tuple_type": _NOT_A_LIST,
    "dict_type": _NOT_A_MAPPING,
    "model_type": _NOT_A_MAPPING,
}


def _problem(details: ErrorDetails) -> Problem:
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part[:QUOTED_LENGTH]}" for part in details["loc"])
    path, context = path.removesuffix(".[key]").lstrip("."), details.get("ctx", {})
    if isinstance(error := context.get("error"), Invalid):
        return Problem(".".join(filter(None, [path, error.field])), error.cause)
    if details["type"] not in _CAUSES:
        return Problem(path, Text("недопустимое значение ({why})", "{why}", why=details["msg"]))
    ru, en = _CAUSES[details["type"]]
    return Problem(path, Text(ru.format_map(context).replace("' or '", "' или '"), en.format_map(context)))
