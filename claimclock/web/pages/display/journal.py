"""The journal in words: each entry's fields under their labels, with who recorded it and when."""

from collections.abc import Iterator
from datetime import date, datetime, tzinfo
from decimal import Decimal
from typing import Any, NamedTuple

from pydantic import BaseModel

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text, figure, joined
from claimclock.law.terms import Term
from claimclock.money.policy import Deductible, Lender, Party
from claimclock.registers.reading.choices import fixed_title
from claimclock.states.assessment import Assessment
from claimclock.states.history import corrections, voided
from claimclock.states.opening import Opening
from claimclock.states.review import Reviewed
from claimclock.states.steps import Amend, Correct
from claimclock.store.users import Staff
from claimclock.web.pages.display.labels import label_of
from claimclock.web.pages.display.vocabulary import names_of, vocabulary_of
from claimclock.web.pages.forms.fields import Vocabulary, field_of

Detail = tuple[Text, object]
YES, NO = Text("да", "yes"), Text("нет", "no")
_VOIDED = Text("отменена", "voided")


class JournalLine(NamedTuple):
    entry: int
    title: Text
    at: date
    details: list[Detail]
    by: str | None
    recorded_at: datetime
    voided: bool
    amended: bool
    can_be_corrected: bool
    is_proposal: bool
    reviewed: Reviewed | None
    confirmed_by: str | None


def journal_lines(assessment: Assessment, staff: Staff) -> list[JournalLine]:
    """The latest entry first."""
    claim, facts, names = assessment.claim, assessment.facts, names_of(staff)
    words, corrected = Describer(vocabulary_of(claim.rulebook, staff), facts.zone), corrections(claim.entries)
    opening, lines = claim.registered, []
    void, reviews = voided(claim.entries), {each.entry.index: each for each in assessment.reviewed}
    for entry in claim.entries:
        step, correction = entry.step, corrected.get(entry.index)
        if isinstance(step, Amend):
            was, opening = opening, opening.amended(step)
            details = [(label_of(Amend, "reason"), step.reason), *words.differences(was, opening)]
        elif isinstance(step, Correct):
            which = Text("№ {n}", "No. {n}", n=step.index)
            new = words.details(step.replacement, ("step",)) if step.replacement else None
            details = [
                (label_of(Correct, "index"), which if new is not None else joined([which, _VOIDED], ", ")),
                (label_of(Correct, "reason"), step.reason),
                *(new or ()),
            ]
        else:
            details = words.details(step, ("step", "at"))
        if isinstance(step, Amend | Correct) and step.undoes is not None:
            details.insert(0, (label_of(type(step), "undoes"), step.undoes))
        is_void, reviewed = entry.index in void, reviews.get(entry.index)
        confirmer = reviewed.confirmation.by if reviewed and reviewed.confirmation else None
        in_force = (correction and correction.replacement) or step
        lines.append(
            JournalLine(
                entry.index,
                step.title,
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
            )
        )
    return lines[::-1]


class Describer(NamedTuple):
    vocabulary: Vocabulary
    zone: tzinfo

    def details(self, model: BaseModel, without: tuple[str, ...] = ()) -> list[Detail]:
        """The fields that were given."""
        return [
            (label_of(type(model), name), self.value(model, name))
            for name, info in type(model).model_fields.items()
            if name not in without and getattr(model, name) != info.default
        ]

    def differences(self, was: Opening, now: Opening) -> Iterator[Detail]:
        for old, new in ((was.policy, now.policy), (was.claim, now.claim)):
            yield from self._differences(old, new)

    def _differences(self, old: BaseModel, new: BaseModel) -> Iterator[Detail]:
        for name in type(old).model_fields:
            label, was, now = label_of(type(old), name), getattr(old, name), getattr(new, name)
            if isinstance(was, Party | Lender) and now:
                yield from ((joined([label, part], ", "), change) for part, change in self._differences(was, now))
            elif was != now:
                yield label, joined([self.value(old, name), self.value(new, name)], " → ")

    def value(self, model: BaseModel, name: str) -> object:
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
