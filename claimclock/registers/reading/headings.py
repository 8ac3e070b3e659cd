"""Finds a sheet's headings, on one row or two, and says which column each one is."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import zip_longest
from typing import NamedTuple

from claimclock.registers import limits
from claimclock.registers.columns import COLUMNS, DERIVED, VERDICT
from claimclock.registers.reading.options import IGNORE, Mapping
from claimclock.registers.reading.sheets.grid import Cell, Row
from claimclock.registers.reading.units import PERCENT, ROUBLES, SCALE, is_a_sum

DERIVED_COLUMN, VERDICT_COLUMN = "(derived)", "(verdict)"
FEWEST_KNOWN = 3
_COUNTERS = ("№", "#", "N", "No", "№ п/п", "N п/п", "п/п", "№ пп", "Номер по порядку", "Номер строки")
_FILLERS = {
    "руб", "рублей", "рублях", "р", "rub", "rur", "roubles", "в", "of", "the", "in", "дд", "мм", "гггг", "факт",
    "фактическая", "фактически", "actual",
}  # fmt: skip
# A Russian word with a Latin letter that looks the same.
_MIXED = re.compile(r"\b(?=\w*[а-яА-Я])[а-яёА-ЯЁaceopxyABCEHKMOPTX]+\b")
_LOOKALIKES = str.maketrans("aceopxyABCEHKMOPTX", "асеорхуАВСЕНКМОРТХ")
_ENDING = re.compile("(?<=[а-я]{3})(ого|ой|ий|ый|ая|ое|ые|ых|ия|ие|ов|[аяыиуеоь])$")

# Contractions, which unlike other abbreviations do not begin their words.
_CONTRACTED = {
    r"док-?(ты|тов|ов|в|та|и)": "документы", r"дог-ра?": "договора", r"страх-л[ья]|стр-л[ья]": "страхователь",
    r"заяв?-[ия]?[еяй]": "заявления", r"с/с": "СС", r"д/с": "договора", r"ф\. ?и\. ?о": "ФИО", r"[nN]": "№",
}  # fmt: skip
# Words that long, official headings add and that tell no column from another. As `key` leaves them.
_WORDY = {
    "страхов",
    "страхован",
    "страховщик",
    "страховщиком",
    "наступлен",
    "осуществлен",
    "произведенн",
    "и",
    "о",
    "об",
}
_ASIDE = re.compile(r"\(([^()]*)\)")
_CHANGES_THE_SENSE = re.compile(
    r"\d|%|\$|€|план|прогноз|ожид|предв|срок|крайн|валют|usd|eur|долл|евро|ранее|пен[ия]|регрес|суброг|перестрах|дол[яи]"
    r"|остат|коп|дн[еи]|суд|повтор|plan|due|expect",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """The same for any letter case, word order, case ending and unit: `Дата выплаты` is `ВЫПЛАТА, дата`."""
    if heading.strip(" .") in ("№", "#"):
        return "#"
    russian = _MIXED.sub(lambda word: word[0].translate(_LOOKALIKES), heading[:300])
    spaced = re.sub("(?<=[a-zа-я])(?=[A-ZА-Я][a-zа-я])", " ", russian).replace("№", " номер ")
    plain = unicodedata.normalize("NFKC", spaced).casefold().replace("ё", "е")
    words = re.findall(r"\d+|[^\W\d_]+|%", re.sub("[\u00ad\u200b\ufeff]|-\n", "", plain))
    return " ".join(sorted({_ENDING.sub("", word) for word in words if word not in _FILLERS}))


@cache
def built_in() -> dict[str, str]:
    known = dict.fromkeys(map(key, _COUNTERS), IGNORE)
    known |= {key(words): DERIVED_COLUMN for title in DERIVED.values() for words in (title.ru, title.en)}
    known |= {key(words): VERDICT_COLUMN for title in VERDICT for words in (title.ru, title.en)}
    for column in COLUMNS.values():
        known |= dict.fromkeys(map(key, spellings(column.name)), column.name)
    return known


def spellings(name: str) -> list[str]:
    column = COLUMNS[name]
    found = [name, column.title.ru, column.title.en, *column.synonyms]
    return [*found, column.path] if column.path.startswith(("policy.", "claim.")) else found


class Heading(NamedTuple):
    """`column` is None for a heading that nobody knows."""

    text: str
    column: str | None


class Header(NamedTuple):
    """It takes up `rows[first:last + 1]`."""

    first: int
    last: int
    headings: list[Heading]

    @property
    def known(self) -> int:
        return len({heading.column for heading in self.headings} & COLUMNS.keys())


class Vocabulary:
    def __init__(self, mapping: Mapping) -> None:
        self.mapped = {key(heading): name for heading, name in mapping.columns.items()}
        self.known = built_in() | self.mapped
        self.known.pop("", None)

    def column(self, text: str) -> str | None:
        found = key(text)
        if found not in self.known and self.known.get(key(text.rstrip("0123456789"))) == "details":
            return "details"
        # Some tools write `SumInsured` and some `SUMINSURED`.
        name = self.known.get(found) or _run_together().get(found)
        if not name and SCALE.search(text) and is_a_sum(unscaled := self.known.get(key(SCALE.sub(" ", text)))):
            return unscaled
        if name in ("deductible", "deductible_percent") and PERCENT.search(text):
            # Under `Франшиза, руб./%`, each cell says which it is.
            return "deductible" if ROUBLES.search(text) else "deductible_percent"
        return name or _loosely(text)

    def is_loose(self, text: str) -> bool:
        """Whether it is known only once it is spelled out or cut short."""
        return key(text) not in self.known and key(SCALE.sub(" ", text)) not in self.known and bool(_loosely(text))

    def nearest(self, text: str, columns: Iterable[str]) -> str | None:
        """The one of `columns` that an unknown heading may be, with one word mistyped."""
        words = set(key(text).split())
        for name in columns:
            for known in (set(key(spelling).split()) for spelling in spellings(name)):
                theirs, ours = [*words - known], [*known - words]
                if len(theirs) == len(ours) == 1 and get_close_matches(theirs[0], ours, cutoff=0.8):
                    return name
        return None

    def strength(self, heading: Heading) -> int:
        """Of two headings for one column, a mapping's beats the column's own, and that beats a synonym."""
        if key(heading.text) in self.mapped:
            return 2
        if self.is_loose(heading.text):
            return -1
        return int(key(heading.text) in map(key, spellings(heading.column or "")[:3]))

    def knows(self, text: str) -> bool:
        return self.column(text) is not None

    def header(self, rows: list[Row]) -> Header | None:
        """The row, or the two rows, with the most known headings."""
        texts = [[_text(cell) for cell in row.cells] for row in rows[: limits.HEADING_ROWS]]
        best: Header | None = None
        for place, row in enumerate(texts):
            found = Header(place, place, [Heading(text, self.column(text)) for text in row])
            if place and sum(map(bool, texts[place - 1])) > 1:
                both = Header(place - 1, place, self._stacked(texts[place - 1], row))
                found = both if both.known > found.known and sum(map(bool, row)) > 1 else found
            if place > 1 and all(sum(map(bool, each)) > 1 for each in texts[place - 2 : place + 1]):
                three = Header(place - 2, place, self._stacked_thrice(*texts[place - 2 : place + 1]))
                found = three if three.known > found.known else found
            best = found if not best or found.known > best.known else best
        if best and best.first == best.last < len(texts) - 1:
            return self._subdivided(best, texts[best.last], texts[best.last + 1])
        return best

    def _subdivided(self, header: Header, upper: list[str], lower: list[str]) -> Header:
        """`Дата выплаты` over `план` and `факт` does not mean the first of the two."""
        if any(map(str.isdigit, "".join(lower))):
            return header
        pairs = list(zip_longest(upper, lower, fillvalue=""))
        later = {
            place for place in range(1, len(pairs)) if pairs[place][1] and pairs[place - 1][1] and not pairs[place][0]
        }
        if not later:
            return header
        both = enumerate(zip_longest(header.headings, self._stacked(upper, lower), fillvalue=Heading("", None)))
        headings = [stacked if later & {place, place + 1} else single for place, (single, stacked) in both]
        return Header(header.first, header.last + 1, headings)

    def _stacked(self, upper: list[str], lower: list[str]) -> list[Heading]:
        """A heading merged across columns is written in the first of them alone."""
        headings, group = [], ""
        for above, below in zip_longest(upper, lower, fillvalue=""):
            group = above or group
            texts = [f"{group} {below}".strip(), *[below] * _stands_alone(group, below)] if below else [above]
            known = (Heading(text, column) for text in texts if (column := self.column(text)))
            headings.append(next(known, Heading(texts[0], None)))
        return headings

    def _stacked_thrice(self, top: list[str], middle: list[str], lower: list[str]) -> list[Heading]:
        headings, section, group = [], "", ""
        for above, between, below in zip_longest(top, middle, lower, fillvalue=""):
            section, group = above or section, between or ("" if above else group)
            parts = [part for part in (section, group, below) if part] if above or between or below else [""]
            texts = [" ".join(parts[start:]) for start in range(len(parts))]
            texts = texts[:1] + [text for text in texts[1:] if _stands_alone(" ".join(parts[:-1]), text)]
            known = (Heading(text, column) for text in texts if (column := self.column(text)))
            headings.append(next(known, Heading(texts[0], None)))
        return headings


def _stands_alone(group: str, below: str) -> bool:
    """`Номер` under `Платёжное поручение` is not the claim's."""
    return not group or key(below) not in ("номер", "причин", "статус", "начал", "окончан") or _is_general(group)


def _is_general(group: str) -> bool:
    return bool(re.search("убыт|дел[оа]|случа|событ|договор|полис|срок|период|claim|policy", group, re.IGNORECASE))


@lru_cache(maxsize=4096)
def _loosely(heading: str) -> str | None:
    """The one column that a heading fits without its asides and idle words, and with its abbreviations spelled out."""
    if len(heading) > 200 or PERCENT.search(heading) or any(map(_CHANGES_THE_SENSE.search, _ASIDE.findall(heading))):
        return None
    text = SCALE.sub(" ", _ASIDE.sub(" ", heading))
    for short, full in _CONTRACTED.items():
        text = re.sub(rf"\b(?:{short})\b", full, text, flags=re.IGNORECASE)
    cut = {key(word) for word in re.findall(r"([а-яё]{2,})\.", text.lower())} - {""}
    words = set(key(text).split())
    if all("страхов".startswith(word) or word in _WORDY for word in words):
        return None
    found = {built_in()[key(text)]} if key(text) in built_in() else set()
    for idle in (set(), _WORDY) if not found else ():
        kept = {
            word for word in words if word not in idle and not (idle and word in cut and "страхов".startswith(word))
        }
        # The first rows of data come here too, cell by cell, and nearly all have a word that no heading has.
        if kept and kept - cut <= _spelled_words():
            found = {name for known, name in _spelled().items() if _fits(kept, set(known) - idle, cut)}
        if found or len(kept - _WORDY) < 2:
            break
    name = found.pop() if len(found) == 1 else None
    return name if name in COLUMNS and (is_a_sum(name) or not SCALE.search(heading)) else None


def _fits(words: set[str], known: set[str], cut: set[str]) -> bool:
    if len(words) != len(known) or not words - known <= cut:
        return False
    rest = known - words
    return all(any(full.startswith(word) for full in rest) for word in words - known) and all(
        full.startswith(tuple(words - known)) for full in rest
    )


@cache
def _spelled() -> dict[tuple[str, ...], str]:
    return {tuple(known.split()): name for known, name in built_in().items() if name in COLUMNS}


@cache
def _spelled_words() -> frozenset[str]:
    return frozenset(word for known in _spelled() for word in known)


@cache
def _run_together() -> dict[str, str]:
    return {key(re.sub(r"[\W_]", "", text.lower())): name for name in COLUMNS for text in spellings(name)}


def _text(cell: Cell) -> str:
    return " ".join(str(cell)[:300].replace("-\n", "").split())
