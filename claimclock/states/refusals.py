"""What a guard is given, and what it answers: its reason, its clause and what would allow the step."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from claimclock.basics.dates import Moment
from claimclock.basics.errors import ClaimclockError
from claimclock.basics.text import Language, Name, Text, joined, roubles
from claimclock.law.statutes import cite
from claimclock.money.policy import UNUSED, PolicyUse
from claimclock.money.settlement import Calculation
from claimclock.states.facts import Facts
from claimclock.states.journal import Actor


class Refusal(NamedTuple):
    code: str
    reason: Text
    remedy: Text
    clause: str | None = None
    field: str | None = None

    @property
    def message(self) -> Text:
        return joined(self._sentences())

    def _sentences(self) -> list[Text]:
        cited = [Text("Основание: {clause}.", "See {clause}.", clause=cite(self.clause))] if self.clause else []
        return [self.reason, *cited, self.remedy]

    def as_json(self, language: Language) -> dict[str, Any]:
        said = [sentence.to(language) for sentence in self._sentences()]
        return {
            "code": self.code,
            "clause": self.clause,
            "field": self.field,
            "message": " ".join(said),
            "remedy": said[-1],
        }


class Refused(ClaimclockError):
    """A guard said no, and nothing changed. `index` is the step's place in its case or journal."""

    def __init__(self, refusal: Refusal, step: str, index: int) -> None:
        super().__init__(refusal.message)
        self.refusal, self.step, self.index = refusal, step, index

    def as_json(self, language: Language) -> dict[str, Any]:
        return {"index": self.index, "step": self.step, **self.refusal.as_json(language)}


@dataclass(slots=True)
class Attempt:
    """The claim as it stood at `at`. With no `actor`, as in a case file, nobody's authority is checked."""

    facts: Facts
    at: Moment
    actor: Actor | None = None
    others: PolicyUse = UNUSED
    calculation: Calculation | None = None
    imported: bool = False  # A register's history is evidence, so guards that only ask for care let it in.


# A readiness guard needs no fields of the step, so it also answers "why can I not do this now".
Readiness = Callable[[Attempt], Refusal | None]

NOTHING_TO_DO = Text("Делать ничего не нужно.", "Nothing needs doing.")
CHECK_THE_VALUE = Text("Проверьте значение.", "Check the value.")
ASK_A_SUPERVISOR = Text("Обратитесь к руководителю.", "Ask a supervisor.")


def bad_field(field: str, cause: Text, clause: str | None = None, remedy: Text = CHECK_THE_VALUE) -> Refusal:
    return Refusal(
        "bad_value",
        Text("{field}: {cause}.", "{field}: {cause}.", field=Name(field), cause=cause),
        remedy,
        clause,
        field,
    )


def not_in_rulebook(what: Text, remedy: Text, field: str | None = None) -> Refusal:
    reason = Text("Эти правила не предусматривают {what}.", "This rulebook has no {what}.", what=what)
    return Refusal("not_in_rulebook", reason, remedy, field=field)


def amount_within(amount: Decimal | None, most: Decimal, what: Text, clause: str | None = None) -> Refusal | None:
    if amount is None or amount <= 0:
        return bad_field("amount", Text("должна быть больше нуля", "must be above zero"))._replace(code="not_positive")
    if amount <= most:
        return None
    cause = Text("{amount} больше, чем {what}", "{amount} is above {what}", amount=roubles(amount), what=what)
    remedy = Text("Укажите не больше {most}.", "Give at most {most}.", most=roubles(most))
    return bad_field("amount", cause, clause, remedy)._replace(code="amount_too_large")


def loss_is_assessed(attempt: Attempt) -> Refusal | None:
    if attempt.facts.loss:
        return None
    reason, remedy = Text("Ущерб не оценён.", "The loss is not assessed."), Text("Оцените ущерб.", "Assess it first.")
    return Refusal("loss_not_assessed", reason, remedy, attempt.facts.rulebook.settlement.damage.clause)


def by_a_supervisor(attempt: Attempt) -> Refusal | None:
    if not attempt.actor or attempt.actor.may_approve:
        return None
    return Refusal(
        "no_authority", Text("Это решает руководитель.", "Only a supervisor or an admin does this."), ASK_A_SUPERVISOR
    )
