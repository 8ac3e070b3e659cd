"""Finds rulebooks by name: those published in the database, an operator's own from a folder, and the built-in ones."""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Literal

from claimclock.basics.errors import BadInput, ClaimclockError, unknown
from claimclock.basics.text import Text, joined
from claimclock.rulebooks.reading import read_rulebook, source_at
from claimclock.rulebooks.schema import Rulebook

BUILT_IN = Path(__file__).parent / "data"
# Released editions that misread their text. The built-in file of today stands in for each, on open claims too.
MISREAD_EDITIONS = {"8c2e9010efcd68e4", "afea29341bc2174c", "ac868efd790857ff", "992a0e7c550d9841"}
Origin = Literal["published", "file", "built_in"]
ORIGINS = {
    "published": Text("опубликованы", "published"),
    "file": Text("файл", "file"),
    "built_in": Text("встроенные", "built in"),
}


class Library:
    """Of those that share a name, a published rulebook wins, then an operator's file, then the built-in one.

    A file is named after its rulebook and read on first use. A broken one fails only those who ask for it by name,
    and nothing stands in for it. `published` has each rulebook as JSON; `steps` are the names that a term may use.
    """

    def __init__(
        self, folder: Path | None = None, published: Mapping[str, str] | None = None, steps: Collection[str] = ()
    ) -> None:
        self.paths = {path.stem: path for place in (BUILT_IN, folder) if place for path in rulebook_files(place)}
        self.published, self.steps = published or {}, tuple(steps)
        self.names = sorted({*self.paths, *self.published})
        self._loaded: dict[str, Rulebook | Text] = {}

    def get(self, name: str) -> Rulebook:
        if name not in self._loaded:
            if name not in self.names:
                what = Text("неизвестные правила", "unknown rulebook")
                raise BadInput.at("policy.rulebook", unknown(what, name, self.names))
            is_published = name in self.published
            self._loaded[name] = _load_published(name, self.published[name]) if is_published else self._in_file(name)
        if isinstance(loaded := self._loaded[name], Text):
            raise ClaimclockError(loaded)
        return loaded

    def all(self) -> list[Rulebook]:
        """Those that can be used. `problems` tells of the rest."""
        usable = []
        for name in self.names:
            with suppress(ClaimclockError):
                usable.append(self.get(name))
        return usable

    def origin(self, name: str) -> Origin:
        return "published" if name in self.published else "file" if self.own_file(name) else "built_in"

    def own_file(self, name: str) -> Path | None:
        return path if (path := self.paths.get(name)) and path.parent != BUILT_IN else None

    def warnings(self) -> list[Text]:
        """All that the admins should hear of."""
        return [*self.problems(), *self.ignored_files()]

    def problems(self) -> list[Text]:
        """A line for each rulebook that cannot be used."""
        found = []
        for name in [name for name in self.names if self.origin(name) != "built_in"]:
            try:
                self.get(name)
            except ClaimclockError as error:
                unusable = Text(
                    "По правилам {name} нельзя открыть новое дело.",
                    "No new claim can use the rulebook {name}.",
                    name=name,
                )
                found.append(joined([unusable, error.text]))
        return found

    def ignored_files(self) -> list[Text]:
        """Someone who edits a file that a published rulebook hides would otherwise wait in vain for the change."""
        return [
            Text(
                "Файл {path} не действует: в силе опубликованные правила {name}. Опубликуйте его или удалите.",
                "The file {path} has no effect, since a published {name} is in use. Publish the file, or remove it.",
                path=self.paths[name],
                name=name,
            )
            for name, content in self.published.items()
            if self.own_file(name) and self._in_file(name) != _load_published(name, content)
        ]

    def _in_file(self, name: str) -> Rulebook | Text:
        version = None
        with suppress(OSError):  # Reading it will say why.
            status = self.paths[name].stat()
            version = status.st_mtime_ns, status.st_ctime_ns, status.st_size
        return _load_version(self.paths[name], version, self.steps)


def rulebook_files(folder: Path) -> list[Path]:
    return sorted([*folder.glob("*.yaml"), *folder.glob("*.yml")])


@lru_cache(maxsize=256)
def _load_version(path: Path, _version: object, steps: tuple[str, ...]) -> Rulebook | Text:
    """A failure is kept too, or every page would read the broken file again."""
    try:
        return corrected(load_rulebook(path, steps))
    except ClaimclockError as error:
        return error.text


@lru_cache(maxsize=256)
def _load_published(name: str, content: str) -> Rulebook | Text:
    try:
        return corrected(Rulebook.read(json.loads(content)))
    except BadInput as error:  # A newer Claimclock on another machine may have published it.
        return joined([name, error.text], ": ")


def corrected(rulebook: Rulebook) -> Rulebook:
    """The rulebook itself, unless it is a built-in edition that has since been corrected."""
    return Library().get(rulebook.name) if rulebook.edition in MISREAD_EDITIONS else rulebook


def load_rulebook(path: Path, steps: Collection[str] = ()) -> Rulebook:
    return read_rulebook(source_at(path), steps, path)
