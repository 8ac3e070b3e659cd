"""A claim without its people and its free text. Its dates, sums and deadlines come out as they did.

Every text is replaced unless `KEPT` names its field. The same text always gets the same stand-in, so a payment still
finds its payee, and a document its request.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel

from claimclock.basics.text import Text
from claimclock.money.loss import Exclusion, Item
from claimclock.money.parties import Lender, Party
from claimclock.money.payees import ROLE_TITLES
from claimclock.money.policy import Policy
from claimclock.money.settlement import Calculation
from claimclock.states.claim import Claim
from claimclock.states.journal import Entry, PayeeChange, Review
from claimclock.states.opening import Opening, changes_between
from claimclock.states.refusals import NOTHING_TO_DO, Refusal, Refused
from claimclock.states.steps import ALL, Amend, Step
from claimclock.states.unknowns import NO_NAME

ERASED = "(удалено)"
IS_ERASED = Text(
    "Персональные данные этого дела удалены, и изменить его больше нельзя.",
    "This claim's personal data is erased, and it can no longer be changed.",
)
# Fields that are checked against the rulebook, the calendar or the staff, and the numbers by which a claim is found.
KEPT = frozenset({
    "step", "rulebook", "peril", "perils", "ground", "deadline", "event", "edition", "handler", "currency", "timezone",
    "region", "weights", "weights_table", "number", "duplicate_of",
})  # fmt: skip
# Fields that hold either one of the rulebook's own names, which stays, or whatever was typed.
NAMED = frozenset({"documents", "document", "clause", "element"})
# Nothing depends on these, and no stand-in would be valid in most of them.
DROPPED = frozenset({"email", "phone", "inn", "bank", "representative", "address", "loan_number", "unit"})
# Prose, of which only its being there can matter.
BLANKED = frozenset({
    "reason", "text", "description", "findings", "prejudice", "place", "inspector", "attendees", "channel", "expert",
})  # fmt: skip
_PEOPLE = ("holder", "beneficiary", "beneficiaries", "lender", "address")
_REFUSAL = Refusal("erased", IS_ERASED, NOTHING_TO_DO)

M = TypeVar("M", bound=BaseModel)


class ErasedClaim(Claim):
    """It is read like any other, and takes no step."""

    def take_unreviewed(self, step: Step, *_given: Any, **_named: Any) -> Entry:
        raise Refused(_REFUSAL, step.step, len(self.entries))

    def why_not(self, name: str, now: datetime, *_given: Any, **_named: Any) -> Refusal:
        return _REFUSAL


def erased(claim: Claim) -> ErasedClaim:
    eraser = _Eraser(claim)
    opening = Opening(policy=claim.registered.policy, claim=claim.registered.claim)
    registered, entries = eraser.model(opening), []
    for entry in claim.entries:
        if isinstance(step := entry.step, Amend):
            was, opening = opening, opening.amended(step)
            step = eraser.amendment(step, was, opening)
        else:
            step = eraser.model(step)
        calculation = entry.calculation and eraser.calculation(entry.calculation)
        review = entry.review and eraser.review(entry.review)
        entries.append(replace(entry, step=step, calculation=calculation, review=review))
    return ErasedClaim(registered, claim.rulebook, claim.law, claim.opened_at, entries)


def erased_policy(policy: Policy, claim: Claim) -> Policy:
    return _Eraser(claim).model(policy)


def has_no_people(policy: Policy) -> bool:
    return policy.holder.name.startswith(ERASED[:-1])


def with_people_of(offered: Policy, stored: Policy) -> Policy:
    """A new claim brings the people of a policy whose earlier claims are all erased."""
    return stored.model_copy(update={name: getattr(offered, name) for name in _PEOPLE})


def models_in(value: object) -> Iterator[BaseModel]:
    if isinstance(value, BaseModel):
        yield value
        value = tuple(part for _, part in value)
    for part in value if isinstance(value, tuple) else ():
        yield from models_in(part)


def _words_in(data: object) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list):
        for part in [*data, *data.values()] if isinstance(data, dict) else data:
            yield from _words_in(part)


class _Eraser:
    def __init__(self, claim: Claim) -> None:
        self._stand_ins: dict[str, str] = {}
        weights = (name for each in (claim.registered.policy, claim.facts.policy) for name in each.weights or ())
        self._own_names = {ALL, "application", "inventory", *weights, *_words_in(claim.rulebook.as_json())}
        given = list(models_in(tuple(entry.step for entry in claim.entries)))
        # A stored calculation quotes these, in the midst of its own words.
        self._reasons = {each.reason for each in given if isinstance(each, Exclusion)}
        items = sorted({each.name for each in given if isinstance(each, Item) and each.name}, key=len, reverse=True)
        self._items = re.compile(f"(?<=: )({'|'.join(map(re.escape, items))})") if items else None

    def stand_in(self, text: str) -> str:
        """A payee may be named by a role, and a register may have named nobody."""
        if text.casefold() in ("", NO_NAME, *ROLE_TITLES):
            return text
        number = len(self._stand_ins) + 1
        return self._stand_ins.setdefault(text.casefold(), f"{ERASED[:-1]} {number})" if number > 1 else ERASED)

    def model(self, model: M) -> M:
        fields = {name: self._field(model, name, value) for name, value in model}
        if isinstance(model, Party | Lender):
            # So that a change of bank details is still a change, which a supervisor confirmed.
            fields["account"] = self._optional(model.bank_details)
        return model.model_copy(update=fields)

    def _field(self, model: BaseModel, name: str, value: Any) -> Any:
        if name in KEPT or name in DROPPED:
            return value if name in KEPT else None
        if isinstance(value, BaseModel):
            return self.model(value)
        if type(value) is tuple:
            return tuple(self._field(model, name, part) for part in value)
        if not isinstance(value, str) or _is_a_choice(model, name) or (name in NAMED and value in self._own_names):
            return value
        return ERASED if name in BLANKED else self.stand_in(value)

    def _optional(self, text: str | None) -> str | None:
        return text and self.stand_in(text)

    def amendment(self, step: Amend, was: Opening, now: Opening) -> Amend:
        before, after = self.model(was), self.model(now)
        # An amendment must name a field, even when all that it changed is gone.
        changes = changes_between(before.as_json(), after.as_json())
        return Amend(
            at=step.at,
            reason=ERASED,
            undoes=step.undoes,
            **changes or {"claim": {"description": after.claim.description}},
        )

    def calculation(self, calculation: Calculation) -> Calculation:
        lines = tuple(
            replace(line, title=self._title(line.title), formula=self._formula(line.formula))
            for line in calculation.lines
        )
        payees = tuple(
            replace(payee, name=self.stand_in(payee.name), account=self._optional(payee.account))
            for payee in calculation.payees
        )
        return replace(calculation, lines=lines, payees=payees, remarks=())

    def _title(self, title: Text) -> Text:
        items = self._items
        return Text(*(items.sub(ERASED, words) for words in title.both().values())) if items else title

    def _formula(self, formula: Text) -> Text:
        return Text(ERASED, ERASED) if formula.to("en") in self._reasons else formula

    def review(self, review: Review) -> Review:
        changes = (
            PayeeChange(each.role, *map(self._optional, (each.was_name, each.name, each.was_account, each.account)))
            for each in review.payees
        )
        return replace(review, payees=tuple(changes))


def _is_a_choice(model: BaseModel, name: str) -> bool:
    """Its type is a `Literal`, or an optional one."""
    kind = type(model).model_fields[name].annotation
    return any(get_origin(each) is Literal for each in (kind, *get_args(kind)))
