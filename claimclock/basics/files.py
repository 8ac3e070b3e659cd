"""Decode a file and read it as YAML or JSON, within limits. Numbers stay text, so nothing passes through a float."""

import codecs
import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import yaml

from claimclock.basics.errors import BadInput, TooLarge, quoted
from claimclock.basics.text import Text, option

MOST_BYTES = 1024 * 1024
MOST_DEPTH = 20
MOST_VALUES = 50_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NULLS = {"", "~", "null", "Null", "NULL"}
_RUSSIAN_LETTER = re.compile("[а-яё]", re.IGNORECASE)
_MIXED_WORD = re.compile("[a-z][а-яё]|[а-яё][a-z]", re.IGNORECASE)
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def read_bytes(path: Path, most: int | Callable[[bytes], int] = MOST_BYTES) -> bytes:
    """The limit may depend on how the file begins."""
    try:
        with path.open("rb") as file:
            most = most if isinstance(most, int) else most(file.peek())
            content = file.read(most + 1)
    except OSError as error:
        raise BadInput.at("", Text("файл не читается: {why}", "cannot be read: {why}", why=error.strerror)) from None
    check_size(len(content), most)
    return content


def check_size(size: int, most: int) -> None:
    if size > most:
        limit = f"{most // 2**20} MiB" if most >= 2**20 else f"{most // 2**10} KiB"
        raise TooLarge.at("", Text("размер больше {limit}", "is larger than the limit of {limit}", limit=limit))


def read_file(path: Path, encoding: str | None = None) -> Any:
    return parse(decode(read_bytes(path), encoding))


def decode(content: bytes, encoding: str | None = None) -> str:
    """UTF-8, UTF-16 and UTF-32, with a mark or without, and Windows-1251. Any other must be named."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_utf16(content[:4096])
    try:
        return content.decode(chosen or "utf-8").lstrip("\ufeff")
    except LookupError:
        raise BadInput.at("--encoding", Text("неизвестная кодировка", "unknown encoding")) from None
    except UnicodeError:
        if not chosen and (text := _as_windows_1251(content)):
            return text
    raise BadInput.at(
        "",
        Text(
            "кодировка не распознана; сохраните файл в UTF-8 или задайте {option}, например cp866",
            "the encoding is not UTF-8, UTF-16 or Windows-1251; save it as UTF-8, or give {option}, such as cp866",
            option=option("encoding"),
        ),
    )


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 20 <= len(head):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _as_windows_1251(content: bytes) -> str | None:
    """The text, if it reads as Russian. Other code pages give stray signs, flipped case or mixed words."""
    try:
        text = content.decode("cp1251")
    except UnicodeDecodeError:
        return None
    sample = text[:200_000]
    letters = len(_RUSSIAN_LETTER.findall(sample))
    stray = len(re.findall("[^\x00-\x7fа-яёА-ЯЁ№«»–—“”„’…•\u00a0]", sample))
    flipped = len(re.findall(r"\b[а-яё][А-ЯЁ]{2}", sample))
    mixed = len(_MIXED_WORD.findall(sample))
    return text if (stray + 4 * flipped + mixed) * 20 <= letters else None


def parse(text: str, most_values: int = MOST_VALUES) -> Any:
    """JSON where the text is JSON, else YAML."""
    if text.lstrip().startswith(("{", "[")):
        try:
            return parse_json(text, most_values)
        except TooLarge:
            raise
        except BadInput as as_json:
            try:
                return _parse_yaml(text, most_values)
            except BadInput:
                raise as_json from None
    return _parse_yaml(text, most_values)


def parse_json(text: str, most_values: int = MOST_VALUES) -> Any:
    try:
        data = json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        raise _malformed("JSON", error.lineno, error.msg) from None
    except RecursionError:
        raise _too_deep() from None
    level, values = [data], 0
    for _ in range(MOST_DEPTH + 1):
        holders = (item.values() if isinstance(item, dict) else item for item in level if isinstance(item, dict | list))
        level = [child for holder in holders for child in holder]
        values += len(level)
        if values > most_values:
            raise _too_many(most_values)
        if not level:
            return data
    raise _too_deep()


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise BadInput.at("", Text("поле {key} задано дважды", "the field {key} is given twice", key=quoted(key)))
        mapping[key] = value
    return mapping


def _parse_yaml(text: str, most_values: int) -> Any:
    try:
        return _YamlReader(yaml.parse(text, _LOADER), most_values).document()
    except yaml.MarkedYAMLError as error:
        if "nesting depth" in (error.problem or ""):  # The parser's own limit, which it can reach before ours.
            raise _too_deep() from None
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise _malformed("YAML", line, _unseen_cause(text, line) or error.problem) from None
    except (yaml.YAMLError, UnicodeError):
        raise BadInput.at("", Text("это не текст YAML или JSON", "is not YAML or JSON text")) from None


def _unseen_cause(text: str, line: int) -> Text | None:
    """What an editor or a paste leaves behind, and the parser's own message does not name."""
    near = "\n".join(text.split("\n")[max(line - 2, 0) : line])
    if re.search(r"^ *\t", near, re.MULTILINE):
        return Text("отступ сделан табуляцией; нужны пробелы", "indented with a tab; use spaces")
    if re.search(r":\u00a0|^ *\u00a0", near, re.MULTILINE):
        return Text("здесь или строкой выше неразрывный пробел", "a no-break space here or on the line above")
    if re.match(r"\s*/[/*]", text):
        return Text("в JSON не бывает комментариев", "JSON has no comments")
    if "```" in near:
        return Text("уберите строки с ```", "remove the lines with ```")
    return None


class _YamlReader:
    """Builds values from parser events, and counts an alias at its full size so that it cannot blow up."""

    def __init__(self, events: Iterator[yaml.Event], most_values: int = MOST_VALUES) -> None:
        self.events, self.most_values = events, most_values
        self.anchors: dict[str | None, tuple[Any, int, int]] = {}
        self.values = self.deepest = 0

    def document(self) -> Any:
        starts = (event for event in self.events if isinstance(event, yaml.DocumentStartEvent))
        found = [value for _ in starts if (value := self.value(next(self.events), 0)) is not None]
        if not found:
            raise BadInput.at("", Text("файл пуст", "is empty"))
        if len(found) > 1:
            raise BadInput.at("", Text("в файле несколько документов YAML", "holds more than one YAML document"))
        return found[0]

    def value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise _malformed("YAML", event.start_mark.line + 1 if event.start_mark else 1, "unknown alias")
            value, size, height = self.anchors[event.anchor]
            self.count(size, depth + height)
            return value
        before, deepest, self.deepest = self.values, self.deepest, depth
        self.count(1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value
        else:
            value = list(self.children(depth + 1))
            if isinstance(event, yaml.MappingStartEvent):
                value = _mapping(value)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - before, self.deepest - depth)
        self.deepest = max(self.deepest, deepest)
        return value

    def children(self, depth: int) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self.value(event, depth)

    def count(self, values: int, depth: int) -> None:
        self.values, self.deepest = self.values + values, max(self.deepest, depth)
        if depth > MOST_DEPTH:
            raise _too_deep()
        if self.values > self.most_values:
            raise _too_many(self.most_values)


def _mapping(flat: list[Any]) -> dict[str, Any]:
    if not all(isinstance(key, str) for key in flat[::2]):
        raise BadInput.at("", Text("имя поля должно быть текстом", "a field's name must be text"))
    mapping = _unique(list(zip(flat[::2], flat[1::2], strict=True)))
    return {**mapping.pop("<<"), **mapping} if isinstance(mapping.get("<<"), dict) else mapping


def _malformed(form: str, line: int, why: Text | str | None) -> BadInput:
    return BadInput.at(
        "",
        Text("ошибка {form} в строке {line}: {why}", "bad {form} at line {line}: {why}", form=form, line=line, why=why),
    )


def _too_deep() -> BadInput:
    return TooLarge.at("", Text("вложенность глубже {most}", "is nested deeper than {most} levels", most=MOST_DEPTH))


def _too_many(most: int) -> BadInput:
    return TooLarge.at(
        "",
        Text(
            "больше {most} значений с учётом ссылок YAML",
            "holds more than {most} values, YAML aliases expanded",
            most=most,
        ),
    )
