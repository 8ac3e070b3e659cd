"""From the values as written to a `Rulebook`, or else to every fault that they have."""

import json
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from claimclock.basics.errors import BadInput, Invalid, Problem, quoted
from claimclock.basics.errors import _problem as _problem_of
from claimclock.basics.files import MOST_BYTES, check_size, decode, read_bytes
from claimclock.basics.models import Model
from claimclock.basics.text import Text
from claimclock.rulebooks.consistency import loops, uncountable, undefined, unknown_moments
from claimclock.rulebooks.schema import Rulebook
from claimclock.rulebooks.source import MOST_FAULTS, BrokenRulebook, Fault, Source, parts_of, path, value_at

M = TypeVar("M", bound=Model)
_TITLE = Text(
    "нужны ru и en; текст с запятой или двоеточием возьмите в кавычки",
    "needs ru and en; put words with a comma or a colon in quotes",
)


def source_at(file: Path, encoding: str | None = None) -> Source:
    try:
        return source_of(read_bytes(file), file, encoding)
    except BadInput as error:
        raise BrokenRulebook(file, [Fault(1, "", error.text)]) from None


def source_of(content: bytes, place: object, encoding: str | None = None) -> Source:
    try:
        check_size(len(content), MOST_BYTES)
        return Source(decode(content, encoding).replace("\r\n", "\n"), place)
    except BadInput as error:
        raise BrokenRulebook(place, [Fault(1, "", error.text)]) from None


def read_rulebook(source: Source, steps: Collection[str], file: Path | None = None) -> Rulebook:
    """Raises `BrokenRulebook`. One that is used from its `file` must be named after it."""
    book, _, problems = examine(source, steps)
    problems += misnamed(source, file) if file else ()
    if problems or not book:
        raise source.broken(problems)
    return book


def examine(source: Source, steps: Collection[str]) -> tuple[Rulebook | None, Any, list[Problem]]:
    """The rulebook if it fits the schema, its values with misspelt keys put right, and all that bars its use.

    With no `steps` to go by, a start or an end may have any name.
    """
    book, data, problems = validated(Rulebook, source.data)
    if not isinstance(data, dict):
        return None, {}, problems
    if not book:
        problems += [each for check in (undefined, uncountable) for each in check(data)]
    if steps:
        problems += unknown_moments(data, steps)
    problems += loops(data)
    return book, data, _one_for_each_field(problems)


def misnamed(source: Source, file: Path) -> Iterator[Problem]:
    if isinstance(name := value_at(source.data, "name"), str) and name != file.stem:
        yield Problem("name", Text("файл должен называться {n}.yaml", "the file must be called {n}.yaml", n=name))


def validated(model: type[M], written: Any) -> tuple[M | None, Any, list[Problem]]:
    """A model stops at its first unknown key. So each is noted and put right, and the model asked again."""
    data, problems = written, list[Problem]()
    while True:
        try:
            return model.model_validate(data), data, problems
        except ValidationError as error:
            errors = error.errors(include_url=False)
        if data is written:
            # A copy, in which YAML's aliases no longer share their values.
            data = json.loads(json.dumps(written))
        problems += [_problem(data, each) for each in errors]
        if not sum(_mend_key(data, each) for each in errors) or len(problems) > 20 * MOST_FAULTS:
            return None, data, problems


def _mend_key(data: Any, error: ErrorDetails) -> bool:
    invalid, holder = error.get("ctx", {}).get("error"), _deepest(data, error)[1]
    if not (isinstance(invalid, Invalid) and isinstance(holder, dict) and "unknown field" in str(invalid.cause)):
        return False
    if (key := next((key for key in holder if " ".join(key[:60].split()) == invalid.field), None)) is None:
        return False
    value = holder.pop(key)
    # Under the key that was meant, the value is checked too, and that key is not reported as missing.
    if (meant := re.search(r"did you mean '(\w+)'\?$", str(invalid.cause))) and is_a_slip(key, meant[1]):
        holder.setdefault(meant[1], value)
    return True


def is_a_slip(written: str, meant: str) -> bool:
    """One letter is added, dropped or changed, or two have swapped places. Case and separators do not count."""
    one, other = (re.sub(r"[\W_]", "", word.lower()) for word in (written, meant))
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    while one and other and one[-1] == other[-1]:
        one, other = one[:-1], other[:-1]
    return written != meant and (max(len(one), len(other)) <= 1 or (len(one) == 2 and one == other[::-1]))


def _deepest(data: Any, error: ErrorDetails) -> tuple[str, Any]:
    """The last field on the error's path that the file has. Pydantic's paths also name the branches of a union."""
    field = ""
    for part in error["loc"]:
        if part in parts_of(data):
            field, data = path(field, part), parts_of(data)[part]
    return field, data


def _problem(data: Any, error: ErrorDetails) -> Problem:
    field, kind, last = _deepest(data, error)[0], error["type"], error["loc"][-1:]
    if isinstance(invalid := error.get("ctx", {}).get("error"), Invalid):
        return Problem(path(field, invalid.field) if invalid.field else field, invalid.cause)
    if kind == "extra_forbidden":
        return Problem(field.removesuffix(f".{last[0]}"), _TITLE)
    if kind == "dict_type" and (last == ("title",) or re.match(r"exclusions\.|.*\.titles\.", field)):
        return Problem(field, _TITLE)
    if kind == "string_pattern_mismatch":
        return Problem(field, bad_name(error["input"], "- _ ." if field == "name" else "_"))
    if kind == "missing" and not field.endswith(f".{last[0]}") and field != last[0]:
        field = path(field, last[0])
    return Problem(field, _problem_of(error).cause)


def bad_name(name: object, signs: str) -> Text:
    return Text(
        "{name}: имя пишется строчными латинскими буквами, цифрами и знаками {signs}, без пробелов",
        "{name} must be written in small Latin letters, digits and {signs}, with no spaces",
        name=quoted(name),
        signs=signs,
    )


def _one_for_each_field(problems: list[Problem]) -> list[Problem]:
    first: dict[str, Problem] = {}
    for problem in problems:
        first.setdefault(problem.field, problem)
    return list(first.values())
