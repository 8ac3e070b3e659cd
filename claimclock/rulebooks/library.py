"""Finds rulebooks by name: the built-in ones, and an operator's own from a folder."""

from functools import lru_cache
from pathlib import Path

from claimclock.basics.errors import BadInput, ClaimclockError, unknown
from claimclock.basics.text import Text
from claimclock.law.tables import read_table
from claimclock.rulebooks.schema import Rulebook

BUILT_IN = Path(__file__).parent / "data"
# Released editions that misread their text. The built-in file of today stands in for each, on open claims too.
MISREAD_EDITIONS = {"8c2e9010efcd68e4", "afea29341bc2174c", "ac868efd790857ff", "992a0e7c550d9841"}


class Library:
    """A file is named after its rulebook and read on first use. An operator's file replaces a built-in one."""

    def __init__(self, folder: Path | None = None) -> None:
        self.paths = {path.stem: path for place in (BUILT_IN, folder) if place for path in rulebook_files(place)}
        self._loaded: dict[str, Rulebook] = {}

    def get(self, name: str) -> Rulebook:
        if name not in self._loaded:
            if name not in self.paths:
                what = Text("неизвестные правила", "unknown rulebook")
                raise BadInput.at("policy.rulebook", unknown(what, name, self.paths))
            status = self.paths[name].stat()
            self._loaded[name] = _load_version(self.paths[name], status.st_mtime_ns, status.st_size)
        return self._loaded[name]

    def all(self) -> list[Rulebook]:
        return [self.get(name) for name in sorted(self.paths)]


def rulebook_files(folder: Path) -> list[Path]:
    return sorted([*folder.glob("*.yaml"), *folder.glob("*.yml")])


@lru_cache(maxsize=64)
def _load_version(path: Path, _modified: int, _size: int) -> Rulebook:
    return corrected(load_rulebook(path))


def corrected(rulebook: Rulebook) -> Rulebook:
    """The rulebook itself, unless it is a built-in edition that has since been corrected."""
    return Library().get(rulebook.name) if rulebook.edition in MISREAD_EDITIONS else rulebook


def load_rulebook(path: Path) -> Rulebook:
    rulebook = read_table(Rulebook, path)
    if rulebook.name != path.stem:
        raise ClaimclockError(
            Text(
                "{path}: name: файл должен называться {name}.yaml",
                "{path}: name: the file must be called {name}.yaml",
                path=path,
                name=rulebook.name,
            )
        )
    return rulebook
