"""What only this claim's rules care about, and moving the claim to another edition of them."""

from typing import Literal

from claimclock.basics.dates import Moment
from claimclock.basics.errors import unknown
from claimclock.basics.models import Line, Number, Prose
from claimclock.basics.text import Text
from claimclock.states import decision_term
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.refusals import (
    Attempt,
    Refusal,
    bad_field,
    by_a_supervisor,
    not_in_rulebook,
)
from claimclock.states.state import (
    COLLECTING,
    DECIDING,
    OPEN,
    go,
    stay,
)
from claimclock.states.step import Step


def rulebook_has_events(attempt: Attempt) -> Refusal | None:
    if attempt.facts.rulebook.events:
        return None
    return not_in_rulebook(
        Text("особых событий", "events of its own"), Text("Запишите это заметкой.", "Record it as a note.")
    )


class RecordEvent(Step):
    step: Literal["record_event"] = "record_event"
    event: Number
    reference: Line | None = None

    title = Text("Записать событие", "Record an event")
    past = Text("Отмечено событие: {event}", "An event was recorded: {event}")
    labels = {"event": Text("Что произошло", "What happened"), "reference": Text("Документ", "Reference")}
    moves = stay(OPEN) | go([COLLECTING, DECIDING], COLLECTING, DECIDING)
    ready = (rulebook_has_events,)

    def check(self, attempt: Attempt) -> Refusal | None:
        if self.event in (known := attempt.facts.rulebook.events):
            return None
        cause = unknown(Text("в правилах нет события", "this rulebook has no event"), self.event, known)
        return bad_field("event", cause)._replace(code="not_in_rulebook")

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.happened.append((self.event, at))
        decision_term.set_start(facts)


class ChangeEdition(Step):
    """From here on the whole claim is read under `edition`. `Claim.take` is given the rulebook itself."""

    step: Literal["change_edition"] = "change_edition"
    edition: Number
    reason: Prose

    title = Text("Перевести на другую редакцию правил", "Move to another edition of the rulebook")
    past = Text("Дело переведено на другую редакцию правил", "The claim was moved to another edition of the rulebook")
    labels = {"edition": Text("Редакция", "Edition")}
    moves = stay(OPEN)
    ready = (by_a_supervisor,)
    ends_a_stall = False
