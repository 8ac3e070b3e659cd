"""Fixes what a step's "now" and "all" mean as it is recorded, so that a later entry cannot change it."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from claimclock.basics.dates import Moment
from claimclock.states import steps
from claimclock.states.effects import named_documents
from claimclock.states.facts import Facts
from claimclock.states.guards.aftermath import not_yet_got_back
from claimclock.states.journal import Entry
from claimclock.states.owed import penalty_owed

Fields = dict[str, Any]


def spelled_out(facts: Facts, entries: Sequence[Entry], step: steps.Step, at: Moment) -> steps.Step:
    spell = _SPELLERS.get(type(step))
    fixed = spell(facts, step, at) if spell else {}
    if type(step) is steps.Correct and step.replacement and step.index < len(entries):
        fixed["replacement"] = _as_replacement(facts, step.replacement, entries[step.index].step)
    if at.time:
        fixed["at"] = at.time
    return step.model_copy(update=fixed) if fixed else step


def _documents(facts: Facts, step: steps.ReceiveDocuments, _at: Moment) -> Fields:
    named = named_documents(facts, step.documents)
    if named is step.documents:
        named = tuple(dict.fromkeys(_document_name(facts, written) for written in named))
    return {"documents": named or step.documents}


def _document(facts: Facts, step: steps.RejectDocument, _at: Moment) -> Fields:
    return {"document": _document_name(facts, step.document)}


def _visit(facts: Facts, step: steps.ScheduleInspection, _at: Moment) -> Fields:
    when = step.scheduled_for
    return {"scheduled_for": Moment.of(when, facts.zone).value} if isinstance(when, datetime) else {}


def _penalty(facts: Facts, step: steps.PayPenalty | steps.WaivePenalty, at: Moment) -> Fields:
    """Only what is owed goes without saying. Interest by an estimate has to be named."""
    return {"amount": penalty_owed(facts, at)} if step.amount is None else {}


def _found(facts: Facts, step: steps.RecordPropertyFound, _at: Moment) -> Fields:
    return {"amount": not_yet_got_back(facts)} if step.amount is None else {}


_SPELLERS: dict[type[steps.Step], Callable[[Facts, Any, Moment], Fields]] = {
    steps.ReceiveDocuments: _documents,
    steps.WaiveDocuments: _documents,
    steps.RequestDocuments: _documents,
    steps.RejectDocument: _document,
    steps.ScheduleInspection: _visit,
    steps.PayPenalty: _penalty,
    steps.WaivePenalty: _penalty,
    steps.RecordPropertyFound: _found,
}


def _as_replacement(facts: Facts, replacement: steps.Step, original: steps.Step) -> steps.Step:
    """What a replacement leaves unsaid, or says as "all", is as in the original."""
    kept: Fields = {"at": Moment.of(replacement.at or original.at or facts.notified.day, facts.zone).value}
    if type(replacement) is type(original):
        for name, value in replacement:
            if name == "for_approval" or (name, value) in (("documents", (steps.ALL,)), ("amount", None)):
                kept[name] = getattr(original, name)
        if isinstance(replacement, steps.AssessLoss):
            kept.pop("amount", None)
    return replacement.model_copy(update=kept)


def _document_name(facts: Facts, written: str) -> str:
    """A document may be named by its title, in either language and any letter case."""
    folded = written.casefold()
    for name in (*facts.outstanding, *facts.settled, *facts.rulebook.documents):
        title = facts.rulebook.document_title(name)
        if folded in (name.casefold(), title.ru.casefold(), title.en.casefold()):
            return name
    return written
