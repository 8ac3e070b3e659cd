"""A message's MIME tree, parsed within limits."""

import re
from email.message import Message
from email.parser import BytesParser
from typing import Any

from claimclock.basics.text import Text
from claimclock.incoming.decoding import decode, header_text, safe

MOST_MIB, MOST_LINES, MOST_PARTS, DEEPEST = 40, 1_000_000, 300, 15
MOST_BYTES = MOST_MIB * 2**20
LONGEST_HEADER, LONGEST_CONTENT_HEADER, MOST_HEADERS = 65_536, 4096, 1000
_LONGEST_HEAD = 2**18
TOO_LARGE = Text(
    "Письмо больше {n} МБ. Сохранены только заголовки; откройте его в почтовом ящике.",
    "The message is larger than {n} MiB. Only its headers are kept; open it in the mailbox.",
    n=MOST_MIB,
)


class PastLimit(Exception):
    def __init__(self, reason: Text) -> None:
        self.reason = reason


class Part(Message):
    """Counts as the parser builds it, so that a message past a limit is dropped at once."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.root, self.depth, self.count = self, 0, 1

    def attach(self, payload: Any) -> None:
        payload.root, payload.depth = self.root, self.depth + 1
        self.root.count += 1
        if payload.depth > DEEPEST:
            raise PastLimit(
                Text("Вложенность частей письма больше {n}.", "Its parts are nested more than {n} deep.", n=DEEPEST)
            )
        if self.root.count > MOST_PARTS:
            raise PastLimit(Text("В письме больше {n} частей.", "It has more than {n} parts.", n=MOST_PARTS))
        super().attach(payload)

    def set_raw(self, name: str, value: str) -> None:
        longest = LONGEST_CONTENT_HEADER if name.lower().startswith("content-") else LONGEST_HEADER
        if len(value) > longest or len(self) >= MOST_HEADERS:
            raise PastLimit(Text("Заголовки письма слишком длинные.", "Its headers are too long."))
        super().set_raw(name, value)


def parse(raw: bytes) -> Message:
    if len(raw) > MOST_BYTES:
        raise PastLimit(TOO_LARGE)
    if max(raw.count(b"\n"), raw.count(b"\r")) > MOST_LINES:
        raise PastLimit(Text("В письме больше миллиона строк.", "It has more than a million lines."))
    return BytesParser(Part).parsebytes(raw)


def split_head(raw: bytes) -> tuple[bytes, bytes]:
    """The headers, or as much of them as is worth reading, and the rest."""
    blank = re.search(rb"\n\r?\n", raw[:_LONGEST_HEAD])
    end = blank.end() if blank else _LONGEST_HEAD
    return raw[:end], raw[end:]


def parse_head(raw: bytes) -> Message:
    return BytesParser().parsebytes(split_head(raw)[0], headersonly=True)


def raw_header(part: Message, name: str) -> str:
    """The first one. `Message.get` would hide the bytes of a header that is not ASCII."""
    return next((str(value) for each, value in part.raw_items() if each.lower() == name), "")[:LONGEST_HEADER]


def header(part: Message, name: str) -> str:
    return header_text(raw_header(part, name), charset_of(part))


def charset_of(part: Message) -> str | None:
    found = re.search(r"""charset\s?=\s?["']?([\w.:-]{1,40})""", raw_header(part, "content-type"), re.IGNORECASE)
    return found[1] if found else None


def children(part: Message) -> list[Message]:
    payload = part.get_payload() if part.is_multipart() else []
    return [each for each in payload if isinstance(each, Message)]


def content(part: Message) -> bytes:
    payload = part.get_payload(decode=True)
    return payload if isinstance(payload, bytes) else b""


def text_of(part: Message, most_bytes: int) -> str:
    data = content(part)
    declared = re.search(rb"""<meta[^<>]{0,200}charset=["']?([\w-]{1,40})""", data[:2000], re.IGNORECASE)
    return safe(decode(data[:most_bytes], charset_of(part) or (declared[1].decode() if declared else None)))
