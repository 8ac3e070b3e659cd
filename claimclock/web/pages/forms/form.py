"""A form: its fields, what was typed into them, and what was wrong with it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import Any

from pydantic import BaseModel

from claimclock.basics.dates import DateOrder
from claimclock.basics.errors import BadInput, ClaimclockError, Conflict, Stale, Unavailable
from claimclock.basics.text import Language, Name, Text
from claimclock.states.refusals import Refused
from claimclock.web.errors import status_of
from claimclock.web.pages.display.messages import in_words, plain, title_of
from claimclock.web.pages.forms.fields import BY_LINES, Field, typed
from claimclock.web.pages.visit import Values, new_key

ROW_LISTS = ("items", "payees", "policy.cover", "policy.beneficiaries")
TRY_AGAIN = Text(
    "Сервис не отвечает. Отправьте форму ещё раз: дважды она не запишется.",
    "The service does not answer. Send the form again: it will not be recorded twice.",
)
ALREADY_SENT = Text(
    "Эта форма уже записана с другими значениями. Проверьте журнал, прежде чем отправлять её снова.",
    "This form was already recorded with other values. Check the journal before you send it again.",
)


@dataclass
class Group:
    """`more` names the list that a button under the group adds a row to.

    A row of a grid has `cells`: so many of its fields stand in the row, and the rest fold under it.
    """

    fields: list[Field]
    title: Text | None = None
    folded: bool = False
    more: str | None = None
    cells: int = 0


@dataclass
class Form:
    groups: list[Group]
    language: Language
    values: Values = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    # Each with the name of its field, where it has one.
    problems: list[tuple[str | None, str]] = field(default_factory=list)
    status: int = 200

    def __post_init__(self) -> None:
        self.key = self.value("key")[:100] or new_key()

    @property
    def fields(self) -> Iterator[Field]:
        return (each for group in self.groups for each in group.fields)

    @property
    def date_order(self) -> DateOrder | None:
        return "dmy" if self.language == "ru" else None

    def value(self, name: str) -> str:
        return (self.values.get(name) or [""])[0]

    def listed(self, name: str) -> list[str]:
        return [line.strip() for value in self.values.get(name, ()) for line in value.splitlines() if line.strip()]

    def is_open(self, group: Group) -> bool:
        return any(each.name in self.errors or self._given(each) for each in group.fields[group.cells :])

    def fill(self, source: object, zone: tzinfo, prefix: str = "") -> None:
        """Put a model's values in the fields under `prefix`."""
        for each in (each for each in self.fields if each.name.startswith(prefix)):
            value = source
            for part in each.name.removeprefix(prefix).split("."):
                value = _part(value, part)
            self.values.pop(each.name, None)
            if written := typed(value, each.widget, self.language, zone):
                self.values[each.name] = written

    def data(self) -> dict[str, Any]:
        """What was typed, nested as the model has it. A blank field is left out."""
        nested: dict[str, Any] = {}
        for each in self.fields:
            if value := self._given(each):
                *parents, leaf = each.name.split(".")
                place = nested
                for parent in parents:
                    place = place.setdefault(parent, {})
                place[leaf] = value
        return {name: _with_lists(value) for name, value in nested.items()}

    def catch_up(self, opened: "Form", fresh: "Form") -> Values:
        """The values of `fresh`, with whatever has been typed here since this form looked like `opened`."""
        mine, was, now = (form._typed() for form in (self, opened, fresh))
        merged: Values = {}
        for name in ROW_LISTS:
            my_rows, old_rows, new_rows = (take_rows(values, name) for values in (mine, was, now))
            rows = [row for row in new_rows if row in my_rows or row not in old_rows]
            rows += (row for row in my_rows if row not in old_rows and row not in rows)
            put_rows(merged, name, rows)
        for name in mine.keys() | now.keys():
            if value := (now if mine.get(name) == was.get(name) else mine).get(name):
                merged[name] = value
        return merged

    def _typed(self) -> Values:
        typed_in: Values = {}
        for each in self.fields:
            if given := self._given(each):
                typed_in[each.name] = sorted(given) if each.widget == "ticks" else [_as_text(given)]
        return typed_in

    def _given(self, each: Field) -> str | list[str]:
        if each.widget in ("ticks", *BY_LINES):
            return self.listed(each.name)
        value = self.value(each.name) if each.widget == "password" else self.value(each.name).strip()
        return "" if value == each.default else value

    def fail(self, error: ClaimclockError) -> "Form":
        """Only a request that may have taken effect keeps its key."""
        self.status = status_of(error)
        if isinstance(error, Unavailable):
            self.problems.append((None, TRY_AGAIN.to(self.language)))
            return self
        self.key = new_key()
        if isinstance(error, Stale):
            # The page itself shows what has changed.
            return self
        if isinstance(error, BadInput):
            for path, cause in error.problems:
                self._blame(path, plain(cause, self.language))
        elif isinstance(error, Refused):
            path, (first, *rest) = error.refusal.field or "", error.text.for_page(self.language)
            if first == Name(path):
                self._blame(path, in_words(rest, self.language).removeprefix(": "))
            else:
                self._blame(path, plain(error.text, self.language), whole_sentence=True)
        elif isinstance(error, Conflict) and "Idempotency-Key" in error.text.en:
            self.problems.append((None, ALREADY_SENT.to(self.language)))
        elif found := re.fullmatch(r"([a-z_.]+): (.*)", error.text.to(self.language)):
            self._blame(found[1], found[2])
        else:
            self.problems.append((None, plain(error.text, self.language)))
        return self

    def _blame(self, path: str, cause: str, *, whole_sentence: bool = False) -> None:
        at_fault = self._field_at(re.sub(r"\[(\d+)\]", r".\1", path).removeprefix("replacement."))
        title = at_fault.label.to(self.language) if at_fault else title_of(path, self.language)
        if at_fault:
            self.errors.setdefault(at_fault.name, "" if whole_sentence else cause)
        said = cause if whole_sentence or not title else f"{title}: {cause}"
        self.problems.append((at_fault.name if at_fault else None, said))

    def _field_at(self, path: str) -> Field | None:
        """The field itself; else the list that it is an entry of, a lone row's field, or the first of its group."""
        names = {each.name: each for each in self.fields}
        exact = (path, re.sub(r"\.\d+$", "", path), f"items.0.{path}")
        within = (each for name, each in names.items() if name.startswith(f"{path}.") and path not in ("claim", ""))
        return next((names[name] for name in exact if name in names), None) or next(within, None)


def close_up_rows(values: Values, name: str) -> int:
    """Renumber the rows of a list so that blank ones leave no gaps. Returns how many are left."""
    rows = take_rows(values, name)
    put_rows(values, name, rows)
    return len(rows)


def take_rows(values: Values, name: str) -> list[Values]:
    rows: dict[int, Values] = {}
    for key in list(values):
        if found := re.fullmatch(rf"{re.escape(name)}\.([0-9]{{1,3}})\.([\w.]+)", key):
            rows.setdefault(int(found[1]), {})[found[2]] = values.pop(key)
    return [row for _, row in sorted(rows.items()) if any(value[0].strip() for value in row.values())]


def put_rows(values: Values, name: str, rows: list[Values]) -> None:
    for number, row in enumerate(rows):
        values.update({f"{name}.{number}.{leaf}": value for leaf, value in row.items()})


def _as_text(given: str | list[str]) -> str:
    return given if isinstance(given, str) else "\n".join(given)


def _part(whole: object, name: str) -> object:
    if isinstance(whole, BaseModel) and name in type(whole).model_fields:
        value, info = getattr(whole, name), type(whole).model_fields[name]
        return None if value == info.default and value is not True else value
    if isinstance(whole, BaseModel):
        return (whole.model_extra or {}).get(name)
    if isinstance(whole, tuple):
        return whole[int(name)] if int(name) < len(whole) else None
    return whole.get(name) if isinstance(whole, dict) else getattr(whole, name, None)


def _with_lists(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    inner = {name: _with_lists(part) for name, part in value.items()}
    return list(inner.values()) if all(name.isdecimal() for name in inner) else inner
