"""Text in Russian and English, put into words only when someone reads it."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal

from pydantic_core import core_schema

Language = Literal["ru", "en"]
LANGUAGES: tuple[Language, ...] = ("ru", "en")
NO_BREAK = "\u00a0"
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class Text:
    """A sentence in both languages. `values` fill its braces, so users' words never act as a pattern."""

    __slots__ = ("en", "ru", "values")

    def __init__(self, ru: str, en: str, /, **values: object) -> None:
        self.ru, self.en, self.values = ru, en, values

    def to(self, language: Language) -> str:
        pattern = self.ru if language == "ru" else self.en
        if not self.values:
            return pattern
        return pattern.format_map({name: show(value, language) for name, value in self.values.items()})

    def both(self) -> dict[str, str]:
        return {"ru": self.to("ru"), "en": self.to("en")}

    def __str__(self) -> str:
        return self.to("en")

    def __repr__(self) -> str:
        return f"Text({self.to('ru')!r}, {self.to('en')!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and self.both() == other.both()

    def __hash__(self) -> int:
        return hash(self.to("en"))

    @classmethod
    def of(cls, both: dict[str, str]) -> "Text":
        return cls(both["ru"], both["en"])

    @classmethod
    def __get_pydantic_core_schema__(cls, _source: Any, _handler: Any) -> core_schema.CoreSchema:
        words = core_schema.typed_dict_field(core_schema.str_schema(min_length=1))
        pair = core_schema.typed_dict_schema({"ru": words, "en": words}, extra_behavior="forbid")
        return core_schema.no_info_before_validator_function(
            lambda value: value.both() if isinstance(value, Text) else value,
            core_schema.no_info_after_validator_function(cls.of, pair),
            serialization=core_schema.plain_serializer_function_ser_schema(cls.both),
        )


def show(value: object, language: Language) -> str:
    """A value as a reader of that language writes it. A Decimal is a sum of money."""
    match value:
        case Text():
            return value.to(language)
        case datetime():
            return f"{show(value.date(), language)} {value:%H:%M}"
        case date():
            return f"{value:%d.%m.%Y}" if language == "ru" else f"{value.day} {_MONTHS[value.month - 1]} {value.year}"
        case Decimal():
            english = f"{value:,.2f}".replace("-", "−")
            return english.replace(",", NO_BREAK).replace(".", ",") if language == "ru" else english
        case list() | tuple():
            return ", ".join(show(item, language) for item in value)
    return str(value)


def figure(value: Decimal) -> Text:
    """A percentage or a rate, with only the decimals that it has."""
    plain = f"{value.normalize():f}"
    return Text(plain.replace(".", ","), plain)


def roubles(value: Decimal) -> Text:
    return Text("{sum}\u00a0₽", "{sum}\u00a0₽", sum=value)


def joined(parts: Iterable[object], separator: str = " ") -> Text:
    values = {f"part{number}": part for number, part in enumerate(parts)}
    pattern = separator.join(f"{{{name}}}" for name in values)
    return Text(pattern, pattern, **values)


def counted(count: int, ru: tuple[str, str, str], en: tuple[str, str]) -> Text:
    """`count` with its noun. The Russian forms are those for 1, 2 and 5."""
    last, teen = abs(count) % 10, 11 <= abs(count) % 100 <= 14
    form = 2 if teen or last == 0 or last > 4 else 0 if last == 1 else 1
    return Text(f"{count} {ru[form]}", f"{count} {en[abs(count) != 1]}")


def days(count: int) -> Text:
    return counted(count, ("день", "дня", "дней"), ("day", "days"))


def working_days(count: int) -> Text:
    return counted(count, ("рабочий день", "рабочих дня", "рабочих дней"), ("working day", "working days"))
