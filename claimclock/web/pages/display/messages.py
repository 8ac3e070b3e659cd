"""Messages are written for programs and case files too. On a page, their code names become the labels on the screen."""

import re

from claimclock.basics.text import Language, Text
from claimclock.states.steps import STEPS
from claimclock.web.pages.display.labels import CHOICES, LABELS

# What stands in quotes was typed by someone, and is left alone.
_NAME = re.compile(r"«[^»]*»|(?<!\w)'[^']*'|(?<![\w@./<-])[a-z_]+(?:\.[a-z_]+|\[\d+\])*(?![\w@/>=(-])")
# A message gives what to type, for those who have no form, as (`this`).
_FOR_COMMANDS = re.compile(r",? (или задайте|or give) --date-order dmy (или|or) mdy| \(kind\)| \(`[\w :`,]+`\)")
_OPTION = re.compile(r"--(mapping|sheet|encoding|date-order)\b")
_VALUES = {name: title for key in ("Item.kind", "CoverFact.kind") for name, title in CHOICES[key].items()}


def plain(text: Text | str, language: Language) -> str:
    def in_words(found: re.Match[str]) -> str:
        name = found[0]
        # In English, a bare word such as "amount" is simply a word.
        is_code = name[0] not in "«'" and (language == "ru" or not name.isalpha())
        title = title_of(name, language) if is_code else None
        return name if title is None else f"«{title}»" if language == "ru" else f"'{title}'"

    said = _FOR_COMMANDS.sub("", text if isinstance(text, str) else text.to(language))
    return _NAME.sub(in_words, said)


def title_of(path: str, language: Language) -> str | None:
    """`policy.holder.name` as a person would point to it, or None if it is no field's name."""
    parts = re.findall(r"\w+", path)
    titles: list[str] = []
    for part in parts[1:] if len(parts) > 1 and parts[0] in ("policy", "claim", "replacement") else parts:
        if part.isdecimal() and titles:
            titles[-1] += f" {int(part) + 1}"
        elif title := LABELS.get(part) or _VALUES.get(part) or (STEPS[part].title if part in STEPS else None):
            titles.append(title if isinstance(title, str) else title.to(language))
        else:
            return None
    return ", ".join(titles) or None


def without_options(text: Text, language: Language) -> str:
    """An import's message, with the form's fields in place of the command's options."""

    def as_field(found: re.Match[str]) -> str:
        label = LABELS[found[1].replace("-", "_")]
        return Text("поле «{label}»", "the field '{label}'", label=label).to(language)

    template = Text("шаблона", "the template").to(language)
    return _OPTION.sub(as_field, text.to(language)).replace("`claimclock template`", template)
