"""Complaints, and demands for an expert."""

from collections.abc import Sequence
from typing import Any, Literal

from claimclock.basics.dates import Moment
from claimclock.basics.models import Day, Flag, Line, OptionalProse, Prose
from claimclock.basics.text import Text
from claimclock.law.statutes import statutes
from claimclock.states.deadlines import Status, deadlines_named, rule_for
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.records import Duty
from claimclock.states.refusals import NOTHING_TO_DO, Attempt, Refusal, bad_field, not_in_rulebook
from claimclock.states.state import CLOSED, ENDED, OPEN, stay
from claimclock.states.step import Prerequisites, Step


class ReceiveComplaint(Step):
    step: Literal["receive_complaint"] = "receive_complaint"
    standard_form: Flag = False
    breach_on: Day | None = None
    text: OptionalProse = None
    about_money: Flag = True

    title = Text("Принять претензию", "Receive a complaint")
    past = Text("Получена претензия", "A complaint was received")
    labels = {
        "standard_form": Text("Подана по стандартной электронной форме", "Made in the standard electronic form"),
        "breach_on": Text("День нарушения", "Day of the breach"),
        "about_money": Text("Заявитель требует денег", "It is a claim for money"),
    }
    moves = stay(OPEN) | {CLOSED: ENDED}

    def check(self, attempt: Attempt) -> Refusal | None:
        if self.breach_on and self.breach_on > attempt.at.day:
            return bad_field("breach_on", Text("позже самой претензии", "is after the complaint"))
        return None

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.complaints.append(Duty(self, at))
        facts.closed = None


def complaint_is_open(attempt: Attempt) -> Refusal | None:
    if any(not complaint.done for complaint in attempt.facts.complaints):
        return None
    return Refusal("no_complaint", Text("Претензий без ответа нет.", "No complaint awaits a reply."), NOTHING_TO_DO)


class AnswerComplaint(Step):
    step: Literal["answer_complaint"] = "answer_complaint"
    text: OptionalProse = None
    channel: Line | None = None  # How it went, where Claimclock does not mail it.

    title = Text("Ответить на претензию", "Answer the complaint")
    past = Text("Дан ответ на претензию", "The complaint was answered")
    labels = {
        "text": Text("Ответ", "The answer"),
        "channel": Text("Как направлен, если не письмом отсюда", "How it went, if not mailed from here"),
    }
    moves = stay(OPEN)
    ready = (complaint_is_open,)
    rank = 230

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [("receive_complaint", each.at) for each in facts.complaints if not each.done][:1]

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        _answer_oldest(facts.complaints, at)


def _extendable(attempt: Attempt) -> Duty[ReceiveComplaint] | None:
    """The oldest complaint whose term is the statute's that allows more time, and is still running."""
    terms = deadlines_named(attempt.facts, "complaint_reply", attempt.at)
    clauses = {law.clause for law in statutes().deadlines if law.covers == "other_complaints"}
    running = (each for each in terms if each.status is Status.RUNNING and each.rule.clause in clauses)
    return next((one for each in running if not (one := attempt.facts.complaints[each.number - 1]).extended), None)


def reply_may_be_extended(attempt: Attempt) -> Refusal | None:
    if _extendable(attempt):
        return None
    reason = Text(
        "Нет претензии, срок ответа на которую закон позволяет продлить.",
        "No complaint has a running term that the statute lets the insurer extend.",
    )
    return Refusal("not_extendable", reason, Text("Ответьте в прежний срок.", "Answer within the term."))


class ExtendComplaint(Step):
    """The claimant is told that the answer waits for documents."""

    step: Literal["extend_complaint"] = "extend_complaint"
    reason: Prose

    title = Text("Продлить срок ответа на претензию", "Extend the term to answer the complaint")
    past = Text("Продлён срок ответа на претензию", "The term to answer the complaint was extended")
    labels = {"reason": Text("Какие документы запрошены", "Which documents are being obtained")}
    moves = stay(OPEN)
    ready = (complaint_is_open, reply_may_be_extended)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        if complaint := _extendable(Attempt(facts, at)):
            complaint.extended = at


def rulebook_has_experts(attempt: Attempt) -> Refusal | None:
    if rule_for(attempt.facts, "expert"):
        return None
    what = Text("срока для назначения эксперта", "term for appointing an expert")
    return not_in_rulebook(what, Text("Запишите это заметкой.", "Record it as a note."))


class DemandExpert(Step):
    step: Literal["demand_expert"] = "demand_expert"
    by: Literal["claimant", "insurer"] = "claimant"

    title = Text("Записать требование назначить эксперта", "Record a demand for an expert")
    past = Text("Заявлено требование назначить эксперта", "An expert was demanded")
    labels = {"by": Text("Кто требует", "Who demands it")}
    moves = stay(OPEN)
    ready = (rulebook_has_experts,)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.expert_demands.append(Duty(self, at))


def expert_is_demanded(attempt: Attempt) -> Refusal | None:
    if any(not demand.done for demand in attempt.facts.expert_demands):
        return None
    return Refusal("no_demand", Text("Эксперта никто не требовал.", "Nobody has demanded an expert."), NOTHING_TO_DO)


class AppointExpert(Step):
    step: Literal["appoint_expert"] = "appoint_expert"
    expert: Line | None = None

    title = Text("Записать назначение эксперта", "Record the expert's appointment")
    past = Text("Назначен эксперт", "An expert was appointed")
    labels = {"expert": Text("Эксперт", "Expert")}
    moves = stay(OPEN)
    ready = (expert_is_demanded,)
    rank = 240

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        _answer_oldest(facts.expert_demands, at)


def _answer_oldest(duties: Sequence[Duty[Any]], at: Moment) -> None:
    for duty in [duty for duty in duties if not duty.done][:1]:
        duty.done = at
