"""A form whose session ended before it was sent. It travels in the pages, and is kept nowhere on the server."""

import json
from contextlib import suppress
from typing import NamedTuple

from pydantic import TypeAdapter

from claimclock.basics.text import Language
from claimclock.web.pages.display.messages import title_of
from claimclock.web.pages.visit import Values, Visit, own_address

_NOT_TYPED = ("key", "version", "next", "opened", "filled")


class Unsent(NamedTuple):
    address: str
    values: Values
    had_files: bool

    @classmethod
    def of(cls, visit: Visit) -> "Unsent | None":
        """None for what is not worth keeping, or not safe to: a password, a code, or a form from another site."""
        values = {name: given for name, given in visit.form.items() if name != "csrf"}
        is_ours = visit.posted("csrf") and not visit.is_foreign
        is_secret = any("password" in name or name == "ticket" for name in values)
        if not is_ours or is_secret or values.keys() <= {"key", "next", "language"}:
            return None
        return cls(own_address(visit.address), values, bool(visit.uploads))

    @classmethod
    def unpacked(cls, packed: str) -> "Unsent | None":
        with suppress(ValueError):
            found = _UNSENT.validate_json(packed)
            return found if own_address(found.address, "") else None
        return None

    def packed(self) -> str:
        return json.dumps(self, ensure_ascii=False)

    def typed(self, language: Language) -> list[tuple[str, str]]:
        """All that would be sent, for its author to see before sending it."""
        filled = ((name, "\n".join(given).strip()) for name, given in self.values.items() if name not in _NOT_TYPED)
        return [(title_of(name, language) or name, text) for name, text in filled if text]


_UNSENT = TypeAdapter(Unsent)
