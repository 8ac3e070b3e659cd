"""Bytes into text, whatever charset a sender declared or failed to."""

import binascii
import codecs
import re
import unicodedata
from contextlib import suppress

_RUSSIAN_CHARSETS = ("cp1251", "koi8-r", "cp866", "iso8859-5")
_COMMON_LETTERS = "оеаинтсрвлкмдпу"
_ALIASES = {"win-1251": "cp1251", "cp-1251": "cp1251", "koi8r": "koi8-r", "koi8": "koi8-r", "gb2312": "gb18030"}
# Python knows these names, but they are not charsets, and some take quadratic time.
_NOT_CHARSETS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "charmap"}
_WESTERN = {"iso8859-1", "cp1252"}
# Controls, lone surrogates, and the marks that reorder what a reader sees.
_UNSAFE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
_ENCODED_WORD = re.compile(rb"=\?([\w.:-]{1,40})(?:\*[\w-]{1,20})?\?([bq])\?([^?]*)\?=", re.IGNORECASE)


def safe(text: str) -> str:
    text = _UNSAFE.sub("", re.sub("\r\n?", "\n", text))
    # Word by word, since composing a long run of accents takes quadratic time.
    return re.sub(r"\S{1,100}", lambda word: unicodedata.normalize("NFC", word[0]), text)


def decode(data: bytes, declared: str | None) -> str:
    """The declared charset is believed unless the bytes plainly say otherwise."""
    codec = _codec(declared)
    if not data.isascii() and codec in (None, "ascii", *_WESTERN, *_RUSSIAN_CHARSETS):
        # Text in any of these is almost never valid UTF-8.
        with suppress(UnicodeError):
            return data.decode()
        if codec in _WESTERN and len(re.findall(rb"[\x80-\xff]{4}", data[:5000])) > 1:
            codec = None
    if codec:
        with suppress(UnicodeError, LookupError):
            return data.decode(codec)
    sample = data[:20_000]
    best = max(("utf-8", *_RUSSIAN_CHARSETS), key=lambda each: _russian_letters(sample.decode(each, "ignore")))
    if codec not in (None, "ascii") and _russian_letters(sample.decode(best, "ignore")) < len(sample) / 10:
        with suppress(UnicodeError, LookupError):
            return data.decode(codec or best, "replace")
    return data.decode(best, "replace")


def header_text(raw: str, charset: str | None = None) -> str:
    """A header's value on one line. `charset` is that of bytes which were sent with no encoding."""
    data, position = raw.encode(errors="surrogateescape"), 0
    pieces: list[tuple[bytes, str | None]] = []
    for word in _ENCODED_WORD.finditer(data):
        between, declared = data[position : word.start()], word[1].decode().lower()
        if between.strip() or not pieces:
            pieces.append((between, charset))
        # Some mailers cut a letter in two between words, so words are joined before they are decoded.
        begun = pieces.pop()[0] if position and not between.strip() and pieces[-1][1] == declared else b""
        pieces.append((begun + _unwrapped(word[3], word[2]), declared))
        position = word.end()
    pieces.append((data[position:], charset))
    return " ".join(safe("".join(decode(*piece) for piece in pieces)).split())


def _unwrapped(data: bytes, encoding: bytes) -> bytes:
    try:
        return binascii.a2b_base64(data + b"==") if encoding in b"bB" else binascii.a2b_qp(data, header=True)
    except binascii.Error:
        return data


def _codec(declared: str | None) -> str | None:
    name = (declared or "").strip("\"' ").lower()
    try:
        found = codecs.lookup(_ALIASES.get(name, name.removeprefix("x-"))).name
    except (LookupError, ValueError):
        return None
    return None if found in _NOT_CHARSETS else found


def _russian_letters(text: str) -> int:
    return sum(map(text.count, _COMMON_LETTERS))
