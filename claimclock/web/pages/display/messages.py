"""A message as a page says it: a field by its label on the screen, and nothing that only a command could use."""

import re
from collections.abc import Iterable

from claimclock.basics.text import Language, Name, Text, show
from claimclock.states.steps import STEPS
from claimclock.web.pages.display.labels import CHOICES, LABELS

_TITLES = {
    **{name: title for step in STEPS.values() for name, title in step.labels.items()},
    **{name: step.title for name, step in STEPS.items()},
    **CHOICES["Item.kind"],
    **CHOICES["CoverFact.kind"],
    **LABELS,
}


def plain(text: Text | str, language: Language) -> str:
    return text if isinstance(text, str) else in_words(text.for_page(language), language)


def in_words(parts: Iterable[str | Name], language: Language) -> str:
    return "".join(part if isinstance(part, str) else _label(part, language) for part in parts)


def _label(name: Name, language: Language) -> str:
    title = title_of(name.path, language)
    return name.path if title is None else f"«{title}»" if language == "ru" else f"'{title}'"


def title_of(path: str, language: Language) -> str | None:
    """`policy.holder.name` as a person would point to it, or None if it is no field's name."""
    parts = re.findall(r"\w+", path)
    titles: list[str] = []
    for part in parts[1:] if len(parts) > 1 and parts[0] in ("policy", "claim", "replacement") else parts:
        if part.isdecimal() and titles:
            titles[-1] += f" {int(part) + 1}"
        elif part in _TITLES:
            titles.append(show(_TITLES[part], language))
        else:
            return None
    return ", ".join(titles) or None
