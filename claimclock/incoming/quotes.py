"""Tells a reply's own words from the letter that it quotes. Nothing is dropped: a quotation is only folded."""

import re
from itertools import groupby
from typing import NamedTuple

LONGEST_HEADING = 300
_FORWARD = re.compile(
    r"[-\s]*(пересылаемое сообщение|пересланное сообщение|перенаправленное сообщение|forwarded message"
    r"|начало переадресованного (сообщения|письма)|begin forwarded message)[-:\s]*",
    re.IGNORECASE,
)
_FORWARD_SUBJECT = re.compile(r"\s*(fwd?|пересл|пер)\s*:", re.IGNORECASE)
_RULE = re.compile(
    r"-{2,}\s*(original message|исходное сообщение|оригинальное сообщение|исходное письмо)\s*-{2,}", re.IGNORECASE
)
_FROM = re.compile(r"\*?(от|от кого|отправитель|from)\s?:", re.IGNORECASE)
_FIELD = re.compile(r"\*?(отправлено|дата|кому|тема|sent|date|to|subject)\s?:", re.IGNORECASE)
_WROTE = re.compile(r"\b(пишет|(на)?писала?|wrote)(\s?\(а\))?\s?:$", re.IGNORECASE)
_TIME, _YEAR = re.compile(r"\b\d{1,2}:\d\d\b"), re.compile(r"\b20\d\d\b|\b\d\d\.\d\d\.\d\d\b")
_ADDRESS = re.compile(r"\w@\w")


class Passage(NamedTuple):
    text: str
    quoted: bool


def passages(text: str, subject: str = "") -> list[Passage]:
    """A forwarded message is what its sender wants read, so it is never folded."""
    lines = text.split("\n")
    quoted = [False] * len(lines) if _FORWARD_SUBJECT.match(subject) else _quoted_lines(lines)
    found = [
        Passage("\n".join(line for line, _ in group).strip("\n"), is_quoted)
        for is_quoted, group in groupby(zip(lines, quoted, strict=True), lambda each: each[1])
    ]
    return [each for each in found if each.text.strip()]


def own_words(text: str, subject: str = "") -> str:
    return "\n\n".join(each.text for each in passages(text, subject) if not each.quoted)


def _quoted_lines(lines: list[str]) -> list[bool]:
    lines = [line.strip() for line in lines]
    quoted, place = [False] * len(lines), 0
    while place < len(lines):
        line = lines[place]
        if line.startswith(">") or not line:
            quoted[place] = bool(line) or (place > 0 and quoted[place - 1])
        elif len(line) <= LONGEST_HEADING and _FORWARD.fullmatch(line):
            break
        elif _begins_a_copy(lines, place):
            return quoted[:place] + [True] * (len(lines) - place)
        elif length := _attribution(lines, place):
            after = next((each for each in lines[place + length : place + length + 4] if each), "")
            if not after.startswith(">"):
                # With no marks, nothing shows where the quotation ends.
                return quoted[:place] + [True] * (len(lines) - place)
            quoted[place : place + length] = [True] * length
            place += length - 1
        place += 1
    return quoted


def _begins_a_copy(lines: list[str], place: int) -> bool:
    """As Outlook and the phone apps quote: a rule or a block of headers, and then the letter with no marks."""
    line = lines[place]
    if len(line) > LONGEST_HEADING:
        return False
    if _RULE.fullmatch(line):
        return True
    block = [each for each in lines[place + (not line.strip("-_")) : place + 10] if each]
    if not block or not (_FROM.match(block[0]) or (not line.strip("-_") and _FIELD.match(block[0]))):
        return False
    fields = [each for each in block[:6] if _FIELD.match(each) or _FROM.match(each)]
    # A claimant's own application may begin with «От:» and «Кому:», but gives no time of day.
    return len(fields) > 1 and any(_TIME.search(each) for each in block[:6])


def _attribution(lines: list[str], place: int) -> int:
    """How many lines here say who wrote the quotation and when; mailers wrap a long one in two."""
    for length in (1, 2):
        said = " ".join(lines[place : place + length])
        if len(said) > LONGEST_HEADING or not said.endswith(":") or not _YEAR.search(lines[place]):
            continue
        if _TIME.search(said) and (_ADDRESS.search(said) or _WROTE.search(said)):
            return length
    following = next((each for each in lines[place + 1 : place + 4] if each), "")
    return int(following.startswith(">") and bool(_WROTE.search(lines[place][-30:])))
