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
        return name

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
            texts = [f"{group} {below}".strip(), below] if below else [above]
            known = (Heading(text, column) for text in texts if (column := self.column(text)))
            headings.append(next(known, Heading(texts[0], None)))
        return headings


@cache
def _run_together() -> dict[str, str]:
    return {key(re.sub(r"[\W_]", "", text.lower())): name for name in COLUMNS for text in spellings(name)}


def _text(cell: Cell) -> str:
    return " ".join(str(cell)[:300].replace("-\n", "").split())
