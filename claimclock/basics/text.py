"""Text in Russian and English, put into words only when someone reads it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from string import Formatter
from typing import Any, Literal

from pydantic_core import core_schema

Language = Literal["ru", "en"]
LANGUAGES: tuple[Language, ...] = ("ru", "en")
NO_BREAK = "\u00a0"
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True, slots=True)
class Name:
    """A field, a step or a choice that a message points to. Programs get its path, and a page gives its label."""

    path: str


@dataclass(frozen=True, slots=True)
class Either:
    """A part of a message that commands and the API say one way, and pages another way or not at all."""

    typed: object
    on_page: object = ""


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

    def for_page(self, language: Language) -> list[str | Name]:
        """The words, with the names that the page has yet to label."""
        return [part for part in _page_parts(self, language) if part != ""]

    def packed(self) -> dict[str, Any]:
        """As JSON for `of`. Unlike `both`, it keeps what a page would say differently."""
        both, page = self.both(), {language: self.for_page(language) for language in LANGUAGES}
        if all(
            Name not in map(type, parts) and "".join(map(str, parts)) == both[language]
            for language, parts in page.items()
        ):
            return both
        parts = {
            language: [part if isinstance(part, str) else {"name": part.path} for part in page[language]]
            for language in LANGUAGES
        }
        return {**both, "page": parts}

    def __str__(self) -> str:
        return self.to("en")

    def __repr__(self) -> str:
        return f"Text({self.to('ru')!r}, {self.to('en')!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and self.both() == other.both()

    def __hash__(self) -> int:
        return hash(self.to("en"))

    @classmethod
    def of(cls, both: dict[str, Any]) -> "Text":
        typed = cls(both["ru"], both["en"])
        if "page" not in both:
            return typed
        ru, en = (
            joined((part if isinstance(part, str) else Name(part["name"]) for part in both["page"][language]), "")
            for language in LANGUAGES
        )
        return joined([Either(typed, cls("{ru}", "{en}", ru=ru, en=en))])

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
        case Name():
            return value.path
        case Either():
            return show(value.typed, language)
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


def _page_parts(value: object, language: Language) -> Iterator[str | Name]:
    match value:
        case Text() if value.values:
            for words, name, _, _ in Formatter().parse(value.ru if language == "ru" else value.en):
                yield words
                if name:
                    yield from _page_parts(value.values[name], language)
        case Name():
            yield value
        case Either():
            yield from _page_parts(value.on_page, language)
        case list() | tuple():
            yield from _page_parts(joined(value, ", "), language)
        case _:
            yield show(value, language)


def to_type(code: str) -> Either:
    """What to type, for those who have no form."""
    return Either(f" (`{code}`)")


def option(name: str) -> Either:
    """A command's option, which is a field on a page."""
    return Either(f"--{name}", Text("поле {name}", "the field {name}", name=Name(name.replace("-", "_"))))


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
