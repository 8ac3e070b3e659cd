"""The journal in words: a sentence for each entry, its other fields, and who recorded it and when."""

from collections.abc import Iterator
from datetime import date, datetime, tzinfo
from decimal import Decimal
from string import Formatter
from typing import Any, NamedTuple

from pydantic import BaseModel

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text, figure, joined, roubles
from claimclock.law.terms import Term
from claimclock.money.bank_details import Bank
from claimclock.money.policy import Deductible
from claimclock.registers.reading.choices import fixed_title
from claimclock.states import unknowns
from claimclock.states.assessment import Assessment
from claimclock.states.history import corrections, voided
from claimclock.states.journal import Entry
from claimclock.states.opening import Opening
from claimclock.states.review import Reviewed
from claimclock.states.steps import Amend, AssessLoss, Correct, Note, Step
from claimclock.store.users import Staff
from claimclock.web.pages.display.labels import label_of
from claimclock.web.pages.display.vocabulary import authors_of, vocabulary_of
from claimclock.web.pages.forms.fields import Vocabulary, field_of

Detail = tuple[Text, object]
YES, NO = Text("да", "yes"), Text("нет", "no")
_VOIDED = Text("Отменена запись № {index}", "Entry {index} was voided")
_PROPOSED = {
    "sign_act": Text("Страховой акт направлен на утверждение", "The act was sent for approval"),
    "refuse": Text("Отказ направлен на утверждение", "A refusal was sent for approval"),
    "record_award": Text("Взыскание направлено на утверждение", "An award was sent for approval"),
}


class JournalLine(NamedTuple):
    entry: int
    title: Text
    at: date
    details: list[Detail]
    by: str | Text | None
    recorded_at: datetime
    voided: bool
    amended: bool
    can_be_corrected: bool
    is_proposal: bool
    reviewed: Reviewed | None
    confirmed_by: str | Text | None
    note: str | None


def journal_lines(assessment: Assessment, staff: Staff) -> list[JournalLine]:
    """The latest entry first."""
    claim, facts, names = assessment.claim, assessment.facts, authors_of(staff)
    words, corrected = Describer(vocabulary_of(claim.rulebook, staff), facts.zone), corrections(claim.entries)
    opening, lines, standing = claim.registered, [], dict[int, Step]()
    void, reviews = voided(claim.entries), {each.entry.index: each for each in assessment.reviewed}
    for entry in claim.entries:
        step, correction = entry.step, corrected.get(entry.index)
        sentence, told = words.sentence(entry)
        if isinstance(step, Amend):
            was, opening = opening, opening.amended(step)
            details = [(label_of(Amend, "reason"), step.reason), *words.differences(was, opening)]
        elif isinstance(step, Correct):
            details = [(label_of(Correct, "reason"), step.reason)]
            if step.replacement:
                details += words.changed(standing.get(step.index, claim.entries[step.index].step), step.replacement)
                standing[step.index] = step.replacement
        else:
            details = words.details(step, ("step", "at", "for_approval", *told))
        if isinstance(step, Amend | Correct) and step.undoes is not None:
            details.insert(0, (label_of(type(step), "undoes"), step.undoes))
        is_void, reviewed = entry.index in void, reviews.get(entry.index)
        confirmer = reviewed.confirmation.by if reviewed and reviewed.confirmation else None
        in_force = (correction and correction.replacement) or step
        lines.append(
            JournalLine(
                entry.index,
                sentence,
                Moment.of(step.at or entry.recorded_at, facts.zone).value,
                details,
                names.get(entry.by or "", entry.by),
                entry.recorded_at.astimezone(facts.zone),
                is_void,
                amended=bool(correction) and not is_void,
                can_be_corrected=not is_void and not isinstance(step, Amend | Correct),
                is_proposal=bool(facts.proposal and facts.proposal.step is in_force),
                reviewed=reviewed,
                confirmed_by=names.get(confirmer or "", confirmer),
                note=in_force.text if isinstance(in_force, Note) else None,
            )
        )
    return lines[::-1]


_NOT_GIVEN = (("peril", unknowns.UNKNOWN), ("ground", unknowns.UNKNOWN))


class Describer(NamedTuple):
    vocabulary: Vocabulary
    zone: tzinfo

    def sentence(self, entry: Entry) -> tuple[Text, list[str]]:
        """What happened, and the fields that this has told."""
        step = entry.step
        pattern = _PROPOSED.get(step.step) if getattr(step, "for_approval", False) else step.past
        pattern = _VOIDED if isinstance(step, Correct) and not step.replacement else pattern or step.title
        told = {name: self.value(step, name) for _, name, _, _ in Formatter().parse(pattern.en) if name}
        sums = {name: roubles(value) for name, value in told.items() if isinstance(value, Decimal)}
        said = Text(pattern.ru, pattern.en, **told | sums)
        return (joined([said, roubles(entry.calculation.indemnity)], ": ") if entry.calculation else said), list(told)

    def details(self, model: BaseModel, without: tuple[str, ...] = ()) -> list[Detail]:
        """The fields that were given. Each item of an estimate has a line of its own."""
        found: list[Detail] = []
        for name, value in model:
            info = type(model).model_fields.get(name)
            if isinstance(model, AssessLoss) and name == "items":
                for number, item in enumerate(value, 1):
                    figures = joined((joined(pair, ": ") for pair in self.details(item, ("name",))), ", ")
                    found.append((joined([item.name] if item.name else [label_of(AssessLoss, name), number]), figures))
            elif name not in without and (not info or value != info.default):
                found.append((self._label(model, name), self.value(model, name)))
        return found

    def differences(self, was: Opening, now: Opening) -> Iterator[Detail]:
        for old, new in ((was.policy, now.policy), (was.claim, now.claim)):
            yield from self.changed(old, new)

    def changed(self, old: BaseModel, new: BaseModel) -> Iterator[Detail]:
        """Only what differs, however deep it lies."""
        for name in dict.fromkeys(name for model in (old, new) for name, _ in model):
            label, was, now = self._label(old, name), getattr(old, name, None), getattr(new, name, None)
            if was == now or (name == "at" and now is None):
                continue
            if isinstance(was, BaseModel) and now and not isinstance(was, Deductible):
                yield from ((joined([label, part], ", "), change) for part, change in self.changed(was, now))
            elif was and now and isinstance(was, tuple) and isinstance(was[0], BaseModel) and len(was) == len(now):
                for number, pair in enumerate(zip(was, now, strict=True), 1):
                    row = joined([label, number])
                    yield from ((joined([row, part], ", "), change) for part, change in self.changed(*pair))
            else:
                yield label, joined([self.value(old, name), self.value(new, name)], " → ")

    def _label(self, model: BaseModel, name: str) -> Text:
        """A name that is no field is one of the rulebook's own deadlines, among a policy's terms."""
        if name in type(model).model_fields:
            return label_of(type(model), name)
        return joined([(self.vocabulary("deadline") or {}).get(name, name)])

    def value(self, model: BaseModel, name: str) -> object:
        if name not in type(model).model_fields:
            return term.text if (term := getattr(model, name, None)) else "—"
        if name == "unknown":
            return joined(unknowns.titled(list(getattr(model, name))), ", ")
        if unknowns.is_stand_in(name, getattr(model, name)) or (name, getattr(model, name)) in _NOT_GIVEN:
            return unknowns.NOT_KNOWN
        field = field_of(type(model), name, "", self.vocabulary)

        def said(value: Any) -> object:
            match value:
                case None | ():
                    return "—"
                case bool():
                    return YES if value else NO
                case Deductible(kind=kind, amount=amount, percent=percent):
                    size = amount if percent is None else joined([figure(percent), "%"], "")
                    return joined([size, fixed_title("deductible_kind", kind)], ", ")
                case Bank():
                    return str(value)
                case BaseModel():
                    return joined((joined(pair, ": ") for pair in self.details(value)), ", ")
                case Term():
                    return value.text
                case tuple():
                    return joined(map(said, value), "; ")
                case dict():
                    titles = self.vocabulary("element") or {}
                    return joined((joined([titles.get(key, key), figure(part)]) for key, part in value.items()), "; ")
                case Decimal() if field.widget == "daily":
                    return Text("{p}% в день", "{p}% a day", p=figure(value))
                case Decimal() if field.widget == "figure":
                    return figure(value)
                case datetime():
                    return Moment.of(value, self.zone).value
                case str():
                    return field.choices.get(value, value)
            return value

        return said(getattr(model, name))
