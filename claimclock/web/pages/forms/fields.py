"""A model's fields as the fields of a form, and its values as a person would type them."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from decimal import Decimal
from functools import cache
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from claimclock.basics.models import Day, Email, Flag, Money, OptionalProse, Percent, Prose, Rate, When
from claimclock.basics.text import Language, Text, figure, show
from claimclock.law.terms import Term, TermField, Unit
from claimclock.money.loss import Quantity
from claimclock.money.parties import Phone
from claimclock.money.policy import DailyPercent, Policy
from claimclock.states.steps import SignedMoney, Step
from claimclock.web.pages.display.labels import CHOICES, HINTS, YES_OR_NO, Titles, keys_of, label_of, own_labels

Widget = Literal[
    "line", "prose", "money", "figure", "day", "when", "term", "daily", "email", "password", "flag", "select", "ticks",
    "sums", "days", "times", "phone",
]  # fmt: skip
# Gives the choices that depend on a rulebook or on the staff, by a field's key.
Vocabulary = Callable[[str], Titles | None]
_WIDGETS: tuple[tuple[Any, Widget], ...] = (
    (Money, "money"), (SignedMoney, "money"), (Percent, "figure"), (Rate, "figure"), (Day, "day"), (When, "when"),
    (Flag, "flag"), (Prose, "prose"), (OptionalProse, "prose"), (TermField, "term"), (DailyPercent, "daily"),
    (Email, "email"), (Phone, "phone"), (Quantity, "figure"),
)  # fmt: skip
_LISTS: dict[str, Widget] = {
    "documents": "ticks",
    "perils": "ticks",
    "other_sums_insured": "sums",
    "hearings": "times",
    "replies": "days",
}
# Lists that are typed one value to a line.
BY_LINES = ("sums", "days", "times")


@dataclass
class Field:
    """`name` is the path into the model, such as `items.0.amount`. A value equal to `default` is left unsaid."""

    name: str
    label: Text
    widget: Widget = "line"
    required: bool = False
    hint: Text | None = None
    choices: Titles = field(default_factory=dict)
    default: str = ""
    blank: Text | str = "—"
    # Ticks that also take names which are not listed.
    open_ended: bool = False
    # Offered to someone typing, who may also write something else.
    suggestions: Titles = field(default_factory=dict)

    @property
    def leaf(self) -> str:
        return self.name.rpartition(".")[2]

    def keep(self, names: Iterable[str]) -> None:
        self.choices = {name: self.choices.get(name, name) for name in names}


def no_vocabulary(_key: str) -> Titles | None:
    return None


def fields_of(
    model: type[BaseModel], names: Iterable[str], prefix: str = "", vocabulary: Vocabulary = no_vocabulary
) -> list[Field]:
    return [field_of(model, name, prefix, vocabulary) for name in names if not _is_read_only(model, name)]


def optional(fields: list[Field]) -> list[Field]:
    """For a part of a form that may be left out as a whole."""
    for each in fields:
        each.required = False
    return fields


def _is_read_only(model: type[BaseModel], name: str) -> bool:
    extra = model.model_fields[name].json_schema_extra
    return isinstance(extra, dict) and bool(extra.get("readOnly"))


def field_of(model: type[BaseModel], name: str, prefix: str = "", vocabulary: Vocabulary = no_vocabulary) -> Field:
    keys, info, (widget, literals) = keys_of(model, name), model.model_fields[name], _kind_of(model, name)
    made = Field(prefix + name, label_of(model, name), widget, info.is_required())
    made.hint = next((HINTS[key] for key in keys if key in HINTS), None)
    made.default = info.default if isinstance(info.default, str) else ""
    known = (titles for key in keys for titles in (vocabulary(key), CHOICES.get(key)) if titles is not None)
    if widget in ("line", "ticks") and (choices := next(known, None)) is not None:
        made.widget, made.choices = "select" if widget == "line" else widget, choices
    if literals:
        made.widget, made.choices = "select", {**made.choices, **own_labels(model)}
        made.keep(literals)
    if info.default is True and issubclass(model, Step | Policy):
        # An unticked box sends nothing, which would be read as the default.
        made.widget, made.choices, made.default = "select", YES_OR_NO, "yes"
    return made


@cache
def _kind_of(model: type[BaseModel], name: str) -> tuple[Widget, tuple[str, ...]]:
    declared = next(found[name] for found in map(inspect.get_annotations, model.__mro__) if name in found)
    if get_origin(declared) in (Union, UnionType):
        declared = get_args(declared)[0]
    widget = next((widget for kind, widget in _WIDGETS if kind == declared), _LISTS.get(name, "line"))
    return widget, get_args(declared) if get_origin(declared) is Literal else ()


def typed(value: object, widget: Widget, language: Language, zone: tzinfo) -> list[str]:
    """What to put in a field so that it reads back as `value`."""
    match value:
        case False if widget == "select":
            return ["no"]
        case None | False:
            return []
        case True:
            return ["yes"]
        case Term(length, Unit.WORKING_HOURS) if language == "ru":
            return [f"{length} раб. часов"]
        case Term():
            return [value.text.to(language)]
        case tuple() | list():
            parts = [part for each in value for part in typed(each, widget, language, zone)]
            return ["\n".join(parts)] if widget in BY_LINES and parts else parts
        case Decimal() if widget == "daily":
            return [Text("{p}% в день", "{p}% a day", p=figure(value)).to(language)]
        case Decimal() if widget == "figure":
            return [figure(value).to(language)]
        case datetime() if value.tzinfo:
            return [show(value.astimezone(zone), language)]
    return [show(value, language)]
