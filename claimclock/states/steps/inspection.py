"""The inspection of the damaged property."""

from datetime import datetime
from typing import Any, Literal

from claimclock.basics.dates import Moment
from claimclock.basics.models import Line, OptionalProse, Prose, When
from claimclock.basics.text import Text
from claimclock.states import decision_term
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.records import Settled
from claimclock.states.refusals import NOTHING_TO_DO, Attempt, Refusal, bad_field
from claimclock.states.state import COLLECTING, DECIDING, OPEN, UNDECIDED, go, stay
from claimclock.states.step import Step
from claimclock.states.steps.documents import GATHERS, GATHERS_UNDECIDED


class ScheduleInspection(Step):
    step: Literal["schedule_inspection"] = "schedule_inspection"
    scheduled_for: When | None = None
    place: Line | None = None
    inspector: Line | None = None

    title = Text("Назначить осмотр", "Schedule the inspection")
    past = Text("Назначен осмотр", "The inspection was booked")
    labels = {"scheduled_for": Text("Дата и время осмотра", "Date and time of the inspection")}
    moves = stay(OPEN)
    rank = 60
    may_precede_the_notice = True

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return facts.state(now.day) in UNDECIDED and not facts.inspected

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        when = self.scheduled_for
        return {"scheduled_for": Moment.of(when, facts.zone).value} if isinstance(when, datetime) else {}

    def check(self, attempt: Attempt) -> Refusal | None:
        if self.scheduled_for and Moment.of(self.scheduled_for, attempt.facts.zone).before(attempt.at):
            return bad_field("scheduled_for", Text("раньше дня назначения", "is before the day it was arranged"))
        return None

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.planned_inspection, facts.missed_inspection = self, None


class RecordInspection(Step):
    step: Literal["record_inspection"] = "record_inspection"
    place: Line | None = None
    inspector: Line | None = None
    attendees: Line | None = None
    findings: OptionalProse = None

    title = Text("Записать осмотр", "Record the inspection")
    past = Text("Проведён осмотр", "The inspection was held")
    labels = {"attendees": Text("Присутствовали", "Present"), "findings": Text("Что установлено", "Findings")}
    moves = GATHERS
    rank = 70
    may_precede_the_notice = True

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return facts.state(now.day) in UNDECIDED and not facts.inspected

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        _settle_inspection(facts, Settled(at, waived=False))


def not_yet_inspected(attempt: Attempt) -> Refusal | None:
    if not (inspected := attempt.facts.inspected):
        return None
    reason = Text(
        "Осмотр уже проведён или отменён {day}.", "The inspection was held or waived on {day}.", day=inspected.at.day
    )
    return Refusal("already_inspected", reason, NOTHING_TO_DO)


class WaiveInspection(Step):
    step: Literal["waive_inspection"] = "waive_inspection"
    reason: Prose

    title = Text("Не проводить осмотр", "Waive the inspection")
    past = Text("Решено не проводить осмотр", "The inspection was waived")
    moves = GATHERS_UNDECIDED
    ready = (not_yet_inspected,)
    rank = 80

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        _settle_inspection(facts, Settled(at, waived=True))


class RecordMissedInspection(Step):
    """The inspector came, and the claimant was not there or did not let them in."""

    step: Literal["record_missed_inspection"] = "record_missed_inspection"
    place: Line | None = None
    inspector: Line | None = None
    reason: OptionalProse = None

    title = Text("Записать неявку заявителя на осмотр", "Record that the claimant missed the inspection")
    past = Text("Заявитель не явился на осмотр", "The claimant missed the inspection")
    moves = GATHERS_UNDECIDED | go([DECIDING], DECIDING, COLLECTING)
    ready = (not_yet_inspected,)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.was_absent |= not decision_term.is_overdue(facts, at)
        facts.missed_inspection, facts.planned_inspection = at, None
        decision_term.set_start(facts)


def _settle_inspection(facts: Facts, how: Settled) -> None:
    facts.inspected, facts.planned_inspection = facts.inspected or how, None
    facts.missed_inspection = None
    decision_term.set_start(facts)


def inspection_held(attempt: Attempt) -> Refusal | None:
    facts, rule = attempt.facts, attempt.facts.rulebook.inspection
    if facts.inspected or not rule or not facts.rulebook.needs_inspection(facts.report.peril):
        return None
    reason = Text("Осмотр не проведён.", "The inspection has not been held.")
    return Refusal(
        "not_inspected", reason, Text("Запишите осмотр или отказ от него.", "Record or waive it."), rule.clause
    )
