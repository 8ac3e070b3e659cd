"""A rulebook's text with a few changes, and what `check` says of it."""

from claimclock.authoring.check import checked
from claimclock.authoring.starter import starter
from claimclock.rulebooks.source import BrokenRulebook, Source
from tests.domain.sample import LAW

PAYOUT = '  payout: {term: 5 working days, start: act, clause: "9.2"}\n'
EVENTS = "events:\n  asked: {title: {ru: Запрос, en: Asked}}\n  told: {title: {ru: Ответ, en: Told}}\ndeadlines:\n"


def edited(*changes, name="ours", examples=False):
    text = starter(name) if examples else starter(name).partition("# Dates that you have counted")[0]
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def duty(name, start, ends):
    fields = f"title: {{ru: Срок, en: Duty}}, party: insurer, term: 3 days, start: {start}, ends: {ends}, clause: '1'"
    return f"  {name}: {{{fields}}}\n"


def faults(text):
    """Each as its field, its cause, and the text of the line that it names."""
    try:
        checked(Source(text, "ours.yaml"), LAW)
    except BrokenRulebook as error:
        assert all(each.cause.to("ru") != each.cause.to("en") for each in error.faults)
        return [(each.field, str(each.cause), text.split("\n")[each.line - 1].strip()) for each in error.faults]
    return []


def laid_over(base, changes):
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    merged = base | {key: laid_over(base.get(key), value) for key, value in changes.items()}
    return {key: value for key, value in merged.items() if value is not None}
