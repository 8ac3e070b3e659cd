"""The texts from which a handler starts a letter, and how a claim fills them in.

They are plain text with `{name}` in it, not templates: whoever edits one in the pages cannot run anything.
"""

import json
import re
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator, StringConstraints
from sqlalchemy import Connection

from claimclock.basics.errors import Invalid, NotFound, unknown
from claimclock.basics.files import read_file
from claimclock.basics.models import Flag, Line, Model, Prose
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Language, Text, roubles, show
from claimclock.settings import Insurer
from claimclock.states.checklist import missing
from claimclock.states.facts import Facts
from claimclock.states.steps.recovery import not_yet_got_back, recovery_named
from claimclock.store import letter_texts

PLACEHOLDERS = {
    "number": Text("номер дела", "the claim's number"),
    "policy": Text("номер полиса", "the policy's number"),
    "holder": Text("страхователь", "the holder"),
    "address": Text("место страхования", "the insured address"),
    "peril": Text("событие", "the peril"),
    "occurred": Text("дата события", "the date of the event"),
    "notified": Text("дата сообщения о событии", "the date of the notice"),
    "missing": Text("недостающие документы", "the missing documents"),
    "paid": Text("выплаченное возмещение", "the indemnity paid"),
    "liable": Text("виновник", "the person at fault"),
    "demand": Text("сумма требования к виновнику", "the sum demanded of the person at fault"),
    "criminal_case": Text("номер уголовного дела или материала проверки", "the criminal case's number"),
    "insurer": Text("наименование страховщика", "the insurer's name"),
}
_PLACEHOLDER = re.compile(r"\{(\w{1,40})\}")
TO_FILL_IN = re.compile(r"\[\[[^\[\]\n]{1,200}\]\]")


def _placeholders_are_known(text: str) -> str:
    for name in (name for name in _PLACEHOLDER.findall(text) if name not in PLACEHOLDERS):
        raise Invalid(unknown(Text("неизвестная подстановка", "unknown placeholder"), name, PLACEHOLDERS))
    return text


# With the claim's number before it, it still fits a letter's subject.
Subject = Annotated[Line, StringConstraints(max_length=120)]


class LetterText(Model):
    title: Line
    language: Language = "ru"
    to: Literal["claimant", "liable", "other"] = "claimant"
    subject: Annotated[Subject, AfterValidator(_placeholders_are_known)]
    text: Annotated[Prose, AfterValidator(_placeholders_are_known)]
    on_letterhead: Flag = False


class Saved(NamedTuple):
    """`saved_by` is None for a built-in text that nobody has changed."""

    name: str
    content: LetterText
    is_built_in: bool
    saved_by: str | None = None


@cache
def built_in() -> dict[str, LetterText]:
    written = read_file(Path(__file__).with_suffix(".yaml"))
    return {name: LetterText.read(fields) for name, fields in written.items()}


def all_texts(connection: Connection) -> dict[str, Saved]:
    found = {name: Saved(name, content, True) for name, content in built_in().items()}
    for row in letter_texts.stored(connection):
        content = LetterText.model_construct(**{name: getattr(row, name) for name in LetterText.model_fields})
        found[row.name] = Saved(row.name, content, row.name in found, row.saved_by)
    return found


def find_text(connection: Connection, name: str) -> Saved:
    if not (found := all_texts(connection).get(name)):
        raise NotFound(Text("Такого шаблона письма нет.", "There is no such saved text."))
    return found


def new_name(login: str, key: str) -> str:
    """The same for a form or a request that is sent twice, so that the text is added once."""
    return sha256(json.dumps([login, key]).encode()).hexdigest()[:12]


def filled(content: LetterText, facts: Facts, insurer: Insurer) -> LetterText:
    """What the claim does not know is left as `[[its name]]`, for the handler to fill in."""
    values, language = _values(facts, insurer), content.language

    def in_words(found: re.Match[str]) -> str:
        value = values.get(found[1])
        return show(value, language) if value else f"[[{show(PLACEHOLDERS.get(found[1], found[1]), language)}]]"

    parts = {name: _PLACEHOLDER.sub(in_words, getattr(content, name)) for name in ("subject", "text")}
    return content.model_copy(update=parts)


def _values(facts: Facts, insurer: Insurer) -> dict[str, object]:
    policy, recovery = facts.policy, recovery_named(facts, None)
    cases = [each.step.reference for each in facts.deferrals if "criminal" in each.step.ground]
    # With several at fault, only the handler knows which of them the letter is for, and so for what sum.
    demand = not_yet_got_back(facts) if len(facts.recoveries) < 2 else None
    if recovery and recovery.demanded:
        demand = min(max(recovery.demanded - recovery.recovered, ZERO), not_yet_got_back(facts))
    paid = facts.indemnity_paid() - facts.refunded() - facts.advances_returned
    return {
        "number": facts.report.number,
        "policy": policy.number,
        "holder": policy.holder.name,
        "address": policy.address,
        "peril": facts.rulebook.perils[facts.report.peril].title,
        "occurred": facts.occurred.day,
        "notified": facts.notified.day,
        "missing": [item.title for item in missing(facts)],
        "paid": paid and roubles(paid),
        "liable": recovery and recovery.liable,
        "demand": demand and roubles(demand),
        "criminal_case": cases[-1] if cases else None,
        "insurer": insurer.name,
    }
