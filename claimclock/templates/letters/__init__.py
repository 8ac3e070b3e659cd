"""Letters from Jinja templates. `LANGUAGE/NAME.txt` gives the subject on its first line, then the text.

The HTML part is that text in `layout.html`, unless there is a `LANGUAGE/NAME.html`. An operator's folder is
searched first.
"""

import logging
import re
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined, TemplateError, meta, select_autoescape

from claimclock.basics.text import LANGUAGES, Language, days, roubles, show
from claimclock.law.statutes import cite

BUILT_IN = Path(__file__).parent
LONGEST_SUBJECT = 200
log = logging.getLogger(__name__)


class Rendered(NamedTuple):
    subject: str
    text: str
    html: str


class Letters:
    def __init__(self, overrides: Path | None = None) -> None:
        self.overrides = overrides
        self._own = {language: _environment([overrides or BUILT_IN, BUILT_IN], language) for language in LANGUAGES}

    def render(self, name: str, language: Language, values: dict[str, Any]) -> Rendered:
        """A broken override must not block a step, so the built-in letter goes in its place."""
        if self.overrides and self.overrides.is_dir():
            try:
                return _render(self._own[language], [self.overrides, BUILT_IN], name, language, values)
            except Exception:
                log.exception("template %s/%s failed; the built-in one is used", language, name)
        return _render(_built_in(language), [BUILT_IN], name, language, values)

    def broken_overrides(self) -> Iterator[str]:
        """Those that cannot be read, that no letter uses, or that name a value which no letter has."""
        if not self.overrides:
            return
        built_in = {path.relative_to(BUILT_IN): self._values(path) for path in BUILT_IN.glob("*/*.txt")}
        known = self._values(BUILT_IN / "layout.html").union(*built_in.values(), {"user"})
        for path in sorted([*self.overrides.rglob("*.txt"), *self.overrides.rglob("*.html")]):
            name = path.relative_to(self.overrides)
            try:
                if name.with_suffix(".txt") not in built_in and name != Path("layout.html"):
                    yield f"{path}: no letter has this name"
                elif strangers := self._values(path) - known:
                    yield f"{path}: unknown values {', '.join(sorted(strangers))}"
            except (TemplateError, UnicodeError, OSError) as error:
                yield f"{path}: {error}"

    def _values(self, path: Path) -> set[str]:
        return meta.find_undeclared_variables(self._own["en"].parse(path.read_text("utf-8-sig")))


@cache
def _built_in(language: Language) -> Environment:
    return _environment([BUILT_IN], language)


def _environment(folders: list[Path], language: Language) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(folders, encoding="utf-8-sig"),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        finalize=partial(_in_words, language),
        trim_blocks=True,
        lstrip_blocks=True,
        # With an operator's folder, no cache: a new override must win over a built-in one already loaded.
        cache_size=100 if folders == [BUILT_IN] else 0,
        auto_reload=False,
    )
    environment.filters |= {"cite": cite, "roubles": roubles, "days": days}
    return environment


def _in_words(language: Language, value: object) -> object:
    return value if isinstance(value, str) else "" if value is None else show(value, language)


def _render(
    environment: Environment, folders: list[Path], name: str, language: Language, values: dict[str, Any]
) -> Rendered:
    subject, _, body = environment.get_template(f"{language}/{name}.txt").render(values).strip().partition("\n")
    subject, body = " ".join(subject.split())[:LONGEST_SUBJECT], re.sub(r"\n{3,}", "\n\n", body.strip())
    if values.get("replaces"):
        # Added here, after the greeting, so that an operator's own template says it too.
        mark, _, note = environment.get_template(f"{language}/replaces.txt").render(values).strip().partition("\n")
        greeting, _, rest = body.partition("\n\n")
        subject, body = f"{subject} {mark}", f"{greeting}\n\n{note.strip()}\n\n{rest}".strip()
    footer = environment.get_template(f"{language}/footer.txt").render(values).strip()
    own_html = f"{language}/{name}.html"
    layout = own_html if any((folder / own_html).exists() for folder in folders) else "layout.html"
    parts = {"language": language, "subject": subject, "blocks": _blocks(body), "footer": _blocks(footer)}
    html = environment.get_template(layout).render(values | parts | {"is_link": partial(_is_link, values["site"])})
    return Rendered(subject, f"{body}\n\n{footer}\n", html)


def _blocks(text: str) -> list[list[list[str]]]:
    """Paragraphs, each a list of lines. A line that begins with a dash starts an item, with its indented lines."""
    return [
        [item.split("\n") for item in re.split(r"\n(?=- )", block)] for block in text.split("\n\n") if block.strip()
    ]


def _is_link(site: str, line: str) -> bool:
    """Only the product's own addresses become links, never something a user typed."""
    return re.fullmatch(rf"{re.escape(site)}/[\w/?=&-]*", line) is not None
