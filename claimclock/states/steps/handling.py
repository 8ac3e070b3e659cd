"""Who handles the claim, and their notes."""

from typing import Literal

from claimclock.basics.dates import Moment
from claimclock.basics.models import Number, OptionalProse, Prose
from claimclock.basics.text import Text
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.state import ANY, stay
from claimclock.states.step import Step


class Assign(Step):
    step: Literal["assign"] = "assign"
    handler: Number
    reason: OptionalProse = None

    title = Text("Передать дело", "Assign a handler")
    past = Text("Назначен исполнитель: {handler}", "The claim was assigned to {handler}")
    moves = stay(ANY)
    ends_a_stall = False

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.handler = self.handler


class Note(Step):
    step: Literal["note"] = "note"
    text: Prose

    title = Text("Добавить заметку", "Add a note")
    past = Text("Добавлена заметка", "A note was added")
    moves = stay(ANY)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.last_note = max(facts.last_note, at.day)
