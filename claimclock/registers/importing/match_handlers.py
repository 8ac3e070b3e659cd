"""Which user a register means by a login, an address, a name, or a surname with initials."""

import re
from collections.abc import Iterable

from claimclock.registers.reading.cells import folded
from claimclock.store.users import User


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(name))


def _fits(written: list[str], name: list[str]) -> bool:
    """Each word is one of the name's, or its initial, in any order; at least one is whole."""
    left = list(name)
    for word in sorted(written, key=len, reverse=True):
        match = next((each for each in left if each == word or (len(word) == 1 and each[0] == word)), None)
        if match is None:
            return False
        left.remove(match)
    return len(written) > 1 and any(len(word) > 1 for word in written)


class Handlers:
    def __init__(self, users: Iterable[User]) -> None:
        self.users = list(users)
        self._found: dict[str, str | None] = {}

    def login(self, written: str) -> str | None:
        """None unless exactly one user fits."""
        if written not in self._found:
            key, words = folded(written), _words(written)
            fitting = (
                [user for user in self.users if key == folded(user.login)]
                or [user for user in self.users if key in (folded(user.name), folded(user.email))]
                or [user for user in self.users if _fits(words, _words(user.name))]
            )
            self._found[written] = fitting[0].login if len(fitting) == 1 else None
        return self._found[written]
