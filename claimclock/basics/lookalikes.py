"""Text that looks the same and is not: letters of two alphabets, Unicode forms, and characters that do not show."""

import re
import unicodedata
from collections.abc import Iterator

from claimclock.basics.errors import BadInput, Problem
from claimclock.basics.text import Text

# These reorder what a reader sees, so that an account or a sum can show other digits than it holds.
_DIRECTION = "\u061c\u200e\u200f\u202a-\u202e\u2066-\u206f"
_ZERO_WIDTH = (
    "\u00ad\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200d\u2060-\u2065\u3164\ufe00-\ufe0f\ufeff\uffa0"
    "\ufff9-\ufffb\U0001d173-\U0001d17a\U000e0000-\U000e0fff"
)
_DIRECTION_MARK, _INVISIBLE = re.compile(f"[{_DIRECTION}]"), re.compile(f"[{_DIRECTION}{_ZERO_WIDTH}]")
# Free text may hold soft hyphens and the joiners inside emoji: nothing is looked up or paid by it.
_FREE_TEXT = {"description", "findings", "prejudice", "reason", "text"}
# These can only repeat a name from the claim's checklist, which may have been stored with such a character.
_ON_LISTED_DOCUMENTS = ("receive_documents", "waive_documents", "reject_document")
# Cyrillic letters with a Latin twin in either case, since case does not count; then dashes and slashes.
_SAME_SHAPE = str.maketrans(
    dict(zip("авекмнорстухіјѕ", "abekmhopctyxijs", strict=True))
    | dict.fromkeys("\u2010\u2012\u2013\u2014\u2015\u2043\u2212", "-")
    | dict.fromkeys("\u2044\u2215", "/")
)
_SPACED_SEPARATOR = re.compile(" ?([-/]) ?")


def number_key(number: str) -> str:
    """The one spelling of a policy's or a claim's number. Stored keys hold it: a change here needs a migration."""
    if not number.isascii():
        caseless = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", visible(number)).casefold())
        number = unicodedata.normalize("NFC", caseless.translate(_SAME_SHAPE).replace("e\u0308", "e"))
    key = " ".join(number.lower().split())
    return _SPACED_SEPARATOR.sub(r"\1", key) if " " in key else key


def visible(text: str) -> str:
    return _INVISIBLE.sub("", text)


def require_visible(data: object) -> None:
    """Refuse new input, given as JSON, that holds invisible characters. What is stored is read without this."""
    if problems := list(_invisible_in(data, "", ""))[:20]:
        raise BadInput(*problems)


def invisible_character(text: str, *, is_free_text: bool = False) -> Text | None:
    """Names the first one and its place, since nobody can see it."""
    if text.isascii() or not (found := (_DIRECTION_MARK if is_free_text else _INVISIBLE).search(text)):
        return None
    return Text(
        "знак № {place} — невидимый символ {code}; наберите текст заново, не копируя",
        "character {place} is the invisible {code}; type the text again instead of pasting it",
        place=found.start() + 1,
        code=f"U+{ord(found[0]):04X}",
    )


def _invisible_in(data: object, path: str, field: str) -> Iterator[Problem]:
    if isinstance(data, dict):
        for name, value in data.items():
            if name in ("document", "documents") and data.get("step") in _ON_LISTED_DOCUMENTS:
                continue
            yield from _invisible_in(value, f"{path}.{name}" if path else str(name), name)
    elif isinstance(data, list | tuple):
        for place, value in enumerate(data):
            yield from _invisible_in(value, f"{path}[{place}]", field)
    elif isinstance(data, str) and (cause := invisible_character(data, is_free_text=field in _FREE_TEXT)):
        yield Problem(path, cause)
