"""The application and the documents: asking for them, and receiving, waiving or rejecting them."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    Field,
    WithJsonSchema,
)

from claimclock.basics.dates import Moment
from claimclock.basics.errors import quoted, unknown
from claimclock.basics.models import Line, OptionalProse, Prose
from claimclock.basics.numbers import to_kopecks
from claimclock.basics.text import Name, Text, joined, roubles
from claimclock.money.lines import percent_of
from claimclock.money.settlement import settle
from claimclock.states import decision_term
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.records import Request, Settled
from claimclock.states.refusals import NOTHING_TO_DO, Attempt, Refusal, bad_field, loss_is_assessed, not_in_rulebook
from claimclock.states.state import COLLECTING, DECIDING, DEFERRED, OPEN, UNDECIDED, go, stay
from claimclock.states.step import Prerequisites, Step
from claimclock.states.steps.deferral import defer_for_rejected_document

ALL = "all"
GATHERS_UNDECIDED = go([COLLECTING], COLLECTING, DECIDING) | stay([DECIDING]) | go([DEFERRED], *UNDECIDED)
GATHERS = stay(OPEN) | GATHERS_UNDECIDED
_GET_THE_DOCUMENTS = Text("Получите документы в обычном порядке.", "Collect the documents as usual.")


def _listed(value: object) -> object:
    return (value,) if isinstance(value, str) else value


Documents = Annotated[
    tuple[Line, ...],
    Field(min_length=1, max_length=100),
    BeforeValidator(_listed),
    WithJsonSchema({"anyOf": [{"type": "array", "items": {"type": "string"}}, {"const": ALL}]}),
]


def something_outstanding(attempt: Attempt) -> Refusal | None:
    if attempt.facts.outstanding:
        return None
    return Refusal(
        "nothing_outstanding", Text("Все документы уже получены.", "No document is outstanding."), NOTHING_TO_DO
    )


class ReceiveApplication(Step):
    step: Literal["receive_application"] = "receive_application"

    title = Text("Принять заявление", "Receive the application")
    past = Text("Получено заявление", "The application was received")
    moves = GATHERS
    rank = 10

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return facts.state(now.day) in UNDECIDED and "application" in facts.outstanding

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        _settle_documents(facts, ["application"], at, waived=False)


class RequestDocuments(Step):
    step: Literal["request_documents"] = "request_documents"
    documents: Documents
    reason: OptionalProse = None

    title = Text("Запросить документы", "Request documents")
    past = Text("Запрошены документы", "Documents were requested")
    moves = go(UNDECIDED, *UNDECIDED)
    rank = 40

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        return {"documents": _as_listed(facts, self.documents)}

    def check(self, attempt: Attempt) -> Refusal | None:
        return something_outstanding(attempt) if self.documents == (ALL,) else None

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        _ask_for(facts, named_documents(facts, self.documents), at)


class ReceiveDocuments(Step):
    step: Literal["receive_documents"] = "receive_documents"
    documents: Documents

    title = Text("Принять документы", "Receive documents")
    past = Text("Получены документы", "Documents were received")
    moves = GATHERS
    rank = 20

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return facts.state(now.day) in UNDECIDED and bool(facts.outstanding)

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        return {"documents": _as_listed(facts, self.documents)}

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [("request_documents", facts.outstanding.get(name)) for name in self.documents]

    def check(self, attempt: Attempt) -> Refusal | None:
        return _are_known(attempt.facts, self.documents)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        _settle_documents(facts, named_documents(facts, self.documents), at, waived=False)


class WaiveDocuments(Step):
    step: Literal["waive_documents"] = "waive_documents"
    documents: Documents
    reason: Prose

    title = Text("Не требовать документы", "Waive documents")
    past = Text("Решено не требовать документы", "Documents were waived")
    moves = GATHERS
    ready = (something_outstanding,)
    rank = 30

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return facts.state(now.day) in UNDECIDED

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        return {"documents": _as_listed(facts, self.documents)}

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [("request_documents", facts.outstanding.get(name)) for name in self.documents]

    def check(self, attempt: Attempt) -> Refusal | None:
        return _are_known(attempt.facts, self.documents)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        _settle_documents(facts, named_documents(facts, self.documents), at, waived=True)


def something_received(attempt: Attempt) -> Refusal | None:
    if any(name not in attempt.facts.lacking() and not each.waived for name, each in attempt.facts.settled.items()):
        return None
    reason = Text("Ни один документ ещё не получен.", "No document has been received.")
    return Refusal("nothing_received", reason, Text("Сначала примите документ.", "Receive it first."))


class RejectDocument(Step):
    step: Literal["reject_document"] = "reject_document"
    document: Line
    reason: Prose

    title = Text("Вернуть документ на исправление", "Reject a document")
    past = Text("Документ возвращён на исправление", "A document was sent back to be corrected")
    moves = go(UNDECIDED, *UNDECIDED)
    ready = (something_received,)

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        return {"document": _document_name(facts, self.document)}

    def check(self, attempt: Attempt) -> Refusal | None:
        facts = attempt.facts
        if self.document in facts.settled and self.document not in facts.lacking():
            return None
        return bad_field(
            "document", Text("{name} не получен", "{name} has not been received", name=quoted(self.document))
        )

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        if self.document in facts.asked_again:
            del facts.outstanding[self.document]
            facts.asked_again.remove(self.document)
        facts.held[self.document] = False
        _ask_for(facts, [self.document], at)


def may_settle_without_documents(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    rule = facts.rulebook.settlement.without_documents
    if not rule or (rule.perils and facts.report.peril not in rule.perils):
        what = Text("выплату без справок по этому риску", "settlement without documents for this peril")
        return not_in_rulebook(what, _GET_THE_DOCUMENTS)
    if not from_authorities(facts):
        reason = Text("Справок компетентных органов ждать не нужно.", "No authority's document is outstanding.")
        return Refusal("nothing_outstanding", reason, NOTHING_TO_DO)
    return loss_is_assessed(attempt) or within_the_limits(attempt)


class SettleWithoutDocuments(Step):
    step: Literal["settle_without_documents"] = "settle_without_documents"
    reason: OptionalProse = None

    title = Text("Урегулировать без справок", "Settle without the authorities' documents")
    past = Text("Решено урегулировать без справок", "The authorities' documents were waived")
    moves = GATHERS_UNDECIDED
    ready = (may_settle_without_documents,)
    rank = 50

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.without_documents = True
        _settle_documents(facts, from_authorities(facts), at, waived=True)


def named_documents(facts: Facts, names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(facts.outstanding) if names == (ALL,) else names


def _as_listed(facts: Facts, written: tuple[str, ...]) -> tuple[str, ...]:
    if written == (ALL,):
        return tuple(facts.outstanding) or written
    return tuple(dict.fromkeys(_document_name(facts, name) for name in written))


def _document_name(facts: Facts, written: str) -> str:
    """A document may be named by its title, in either language and any letter case."""
    folded = written.casefold()
    for name in (*facts.outstanding, *facts.settled, *facts.rulebook.documents):
        title = facts.rulebook.document_title(name)
        if folded in (name.casefold(), title.ru.casefold(), title.en.casefold()):
            return name
    return written


def _are_known(facts: Facts, names: tuple[str, ...]) -> Refusal | None:
    for name in names if names != (ALL,) else ():
        if name not in facts.outstanding and name not in facts.settled and name not in facts.rulebook.documents:
            what = Text("не запрашивался документ", "nobody asked for the document")
            cause = unknown(what, name, [*facts.outstanding, *facts.rulebook.documents])
            remedy = Text(
                "Назовите его как в перечне или сначала запросите.", "Name it as listed, or request it first."
            )
            return bad_field("documents", cause, remedy=remedy)._replace(code="unknown_document")
    return None


def _ask_for(facts: Facts, names: Iterable[str], at: Moment) -> None:
    facts.requests.append(Request(at, set(names)))
    for name in names:
        if name in facts.outstanding:
            continue
        facts.outstanding[name] = at
        if facts.held.get(name):
            facts.asked_again.add(name)
        elif name not in facts.held or not defer_for_rejected_document(facts, name, at):
            facts.awaited.add(name)
            decision_term.stop(facts, at)


def _settle_documents(facts: Facts, names: Iterable[str], at: Moment, *, waived: bool) -> None:
    settled, was_lacking, was_awaited = Settled(at, waived), bool(facts.lacking()), bool(facts.awaited)
    for name in names:
        if name in facts.asked_again:
            del facts.outstanding[name]
            facts.asked_again.remove(name)
        elif facts.outstanding.pop(name, None) or name not in facts.settled or (facts.settled[name].waived > waived):
            facts.settled[name] = settled
            facts.first_settled.setdefault(name, settled)
        if not waived:
            facts.held[name], facts.documents_since_act = True, at if facts.acts else None
            if name in facts.awaited:
                decision_term.count_afresh(facts)
        facts.awaited.discard(name)
        for request in facts.requests:
            if name in request.waiting:
                request.waiting.remove(name)
                request.received_any |= not waived
                request.done = None if request.waiting else at
    if was_lacking and not facts.lacking():
        facts.complete = at.or_later(facts.complete)
    if was_awaited and not facts.awaited:
        decision_term.documents_are_in(facts, at)
    if facts.deferrals and all(facts.held.get(name, True) for name in facts.outstanding):
        for deferral in facts.open_deferrals(at.day):
            if deferral.by_rejection:
                deferral.resumed, deferral.outcome = at, "lifted" if waived else "answered"


def from_authorities(facts: Facts) -> list[str]:
    known = facts.rulebook.documents
    return [name for name in facts.outstanding if name in known and known[name].from_authority]


def within_the_limits(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    rule, policy = facts.rulebook.settlement.without_documents, facts.policy
    if not rule or not facts.loss:
        return None
    if rule.times != "any" and attempt.others.without_documents >= rule.times:
        reason = Text(
            "По этому полису выплата без справок уже была.", "This policy has already had its one such settlement."
        )
        if rule.times > 1:
            reason = Text(
                "Выплат без справок по полису уже было {n}.",
                "This policy has already had {n} such settlements.",
                n=rule.times,
            )
        return Refusal("without_documents_used", reason, _GET_THE_DOCUMENTS, rule.clause)
    if policy.without_documents_limit is not None:
        limit = Fraction(policy.without_documents_limit)
    elif rule.percent_of_sum is not None:
        limit = percent_of(rule.percent_of_sum, Fraction(policy.effective_sum()))
    else:
        reason = Text(
            "В договоре нет лимита выплаты без справок.",
            "The policy states no {name}.",
            name=Name("without_documents_limit"),
        )
        return Refusal("without_documents_limit", reason, _GET_THE_DOCUMENTS, rule.clause)
    calculation = settle(facts.loss, policy, facts.rulebook.settlement, attempt.at.day)
    limit *= Fraction(calculation.rate or Decimal(1))
    if Fraction(calculation.loss) <= limit:
        return None
    reason = Text(
        "Ущерб {loss} выше лимита выплаты без справок, {limit}.",
        "The loss of {loss} is above the limit for settling without documents, {limit}.",
        loss=roubles(calculation.loss),
        limit=roubles(to_kopecks(limit)),
    )
    return Refusal("without_documents_limit", reason, _GET_THE_DOCUMENTS, rule.clause)


def shortcut_still_holds(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    if not facts.without_documents:
        return None
    waived = (name for name, each in facts.settled.items() if each.waived and name in facts.rulebook.documents)
    if any(facts.rulebook.documents[name].from_authority for name in waived):
        return within_the_limits(attempt)
    return None


def documents_complete(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    if not (lacking := facts.lacking()):
        return None
    missing = joined(map(facts.rulebook.document_title, lacking), "; ")
    return Refusal(
        "documents_outstanding",
        Text("Не хватает документов: {missing}.", "Documents are outstanding: {missing}.", missing=missing),
        Text("Примите их или решите не требовать.", "Receive or waive them."),
        facts.rulebook.decision_clause,
    )
