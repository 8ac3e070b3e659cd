"""The base of every input model, and the field types that they share."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from types import NoneType
from typing import Annotated, Any, Self
from zoneinfo import ZoneInfo

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    StringConstraints,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from claimclock.basics.dates import DateOrder, parse_day, parse_when
from claimclock.basics.errors import BadInput, Invalid, quoted, unknown
from claimclock.basics.numbers import parse_money, parse_percent, parse_rate
from claimclock.basics.text import Text

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]")
_EMAIL = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]{1,64}@[\w-]{1,63}(\.[\w-]{1,63})*")
_YES = {"true", "yes", "y", "on", "1", "да", "истина", "+"}
_NO = {"false", "no", "n", "off", "0", "нет", "ложь", "-"}


class Model(BaseModel):
    # Schemas are built on first use, which keeps a command's start short.
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _name_unknown_field(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if not data.keys() <= cls.__pydantic_fields__.keys() and cls.model_config["extra"] == "forbid":
            name = next(key for key in data if key not in cls.__pydantic_fields__)
            what = Text("неизвестное поле", "unknown field")
            raise Invalid(unknown(what, name, cls.__pydantic_fields__), _printable_name(name))
        if NoneType not in map(type, data.values()):
            return data
        # A field left blank is a field left out.
        return {name: value for name, value in data.items() if value is not None}

    @classmethod
    def read(cls, data: object, date_order: DateOrder | None = None) -> Self:
        try:
            return cls.model_validate(data, context=date_order)
        except ValidationError as error:
            raise BadInput.of(error) from None

    def changed(self, fields: dict[str, Any]) -> Self:
        """Kept for programs written against 0.1.0; use `model_copy`."""
        return self.model_copy(update=fields)

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)


def _printable_name(name: object) -> str:
    return " ".join(str(name)[:60].split()).encode(errors="replace").decode()


def parse_flag(value: object) -> bool:
    word = str(value).strip().lower()
    if word not in _YES and word not in _NO:
        raise Invalid(Text("{value}: нужно «да» или «нет»", "{value} must be true or false", value=quoted(value)))
    return word in _YES


def parse_email(value: str) -> str:
    if not _EMAIL.fullmatch(value):
        raise Invalid(Text("{value} — не адрес почты", "{value} is not an email address", value=quoted(value)))
    return value


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise Invalid(
            Text(
                "неизвестный часовой пояс {name}; пример: Asia/Yekaterinburg",
                "unknown time zone {name}; for example, Asia/Yekaterinburg",
                name=quoted(name),
            )
        ) from None
    return name


def _printable(value: str) -> str:
    if not value.isprintable() and _CONTROL.search(value):
        raise Invalid(Text("содержит управляющие символы", "must not hold control characters"))
    return value


def _one_line(value: str) -> str:
    line = " ".join(_printable(value).split())
    if not line:
        raise Invalid(Text("не может быть пустым", "must not be empty"))
    return line


def _dated(parse: Callable[[object, DateOrder | None], date]) -> PlainValidator:
    def validate(value: object, info: ValidationInfo) -> date:
        return parse(value, info.context)

    return PlainValidator(validate)


def _described(*types: str, example: str) -> WithJsonSchema:
    return WithJsonSchema({"anyOf": [{"type": name} for name in types], "examples": [example]})


_AS_DIGITS = PlainSerializer(lambda number: f"{number:f}", return_type=str, when_used="json")
_AS_ISO = PlainSerializer(lambda when: when.isoformat(), return_type=str, when_used="json")

Money = Annotated[Decimal, PlainValidator(parse_money), _AS_DIGITS, _described("string", "number", example="12500.50")]
Percent = Annotated[Decimal, PlainValidator(parse_percent), _AS_DIGITS, _described("string", "number", example="12.5")]
Rate = Annotated[Decimal, PlainValidator(parse_rate), _AS_DIGITS, _described("string", "number", example="81.25")]
Day = Annotated[date, _dated(parse_day), _AS_ISO, _described("string", example="2025-04-18")]
When = Annotated[date, _dated(parse_when), _AS_ISO, _described("string", example="2025-04-18T18:00")]
Flag = Annotated[bool, BeforeValidator(parse_flag)]
Line = Annotated[str, StringConstraints(min_length=1, max_length=300), AfterValidator(_one_line)]
Number = Annotated[str, StringConstraints(min_length=1, max_length=64), AfterValidator(_one_line)]
Prose = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=5000), AfterValidator(_printable)
]
Email = Annotated[str, StringConstraints(strip_whitespace=True, max_length=254), AfterValidator(parse_email)]
ZoneName = Annotated[Number, AfterValidator(_known_zone)]


def _blank_is_none(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


OptionalProse = Annotated[Prose | None, BeforeValidator(_blank_is_none)]
