"""Deferrals and agreed terms. Neither may erase a breach."""

from typing import Literal

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.errors import unknown
from claimclock.basics.models import Flag, Line, Number
from claimclock.basics.text import Text, days, to_type
from claimclock.law.terms import TermField
from claimclock.rulebooks.schema import DeadlineName
from claimclock.states import decision_term
from claimclock.states.deadlines import Deadline, Status, act_deadline, all_deadlines, decision_deadline
from claimclock.states.explanations import DEADLINE_TITLES
from claimclock.states.facts import Deferral, Facts
from claimclock.states.journal import Entry
from claimclock.states.refusals import NOTHING_TO_DO, Attempt, Refusal, bad_field, not_in_rulebook
from claimclock.states.state import (
    APPROVAL,
    COLLECTING,
    DECIDING,
    DEFERRED,
    OPEN,
    OWING,
    PAID,
    PAYOUT_DEFERRED,
    UNDECIDED,
    go,
    stay,
)
from claimclock.states.step import Prerequisites, Step

_FINISH_IT = Text("Исполните обязанность как можно скорее.", "Do what is owed as soon as possible.")


def rulebook_has_deferrals(attempt: Attempt) -> Refusal | None:
    rulebook = attempt.facts.rulebook
    if rulebook.deferrals:
        return None
    remedy = Text(
        "Стороны могут согласовать иной срок.", "The parties may agree another term{code}.", code=to_type("agree_term")
    )
    return not_in_rulebook(Text("отсрочки", "deferral"), remedy)._replace(clause=rulebook.agreed_terms)


def ground_is_open(attempt: Attempt, name: str) -> Refusal | None:
    facts, at = attempt.facts, attempt.at
    ground = facts.rulebook.deferrals[name]
    if any(each.step.ground == name and not each.by_rejection for each in facts.open_deferrals(at.day)):
        reason = Text("Отсрочка по этому основанию уже идёт.", "A deferral on this ground is already running.")
        return Refusal("already_deferred", reason, NOTHING_TO_DO, ground.clause)
    if ground.pauses == "decision" and facts.decision.made:
        reason = Text("Решение уже принято, отсрочить его нельзя.", "The decision is made and cannot be deferred.")
        return Refusal("already_decided", reason, _FINISH_IT, ground.clause)
    if ground.days_in_all is not None and facts.capped_days_used(at.day) >= ground.days_in_all:
        reason = Text(
            "Предельный срок отсрочки исчерпан: {days}.",
            "The deferral's {days} are used up.",
            days=days(ground.days_in_all),
        )
        return Refusal("deferral_used_up", reason, _FINISH_IT, ground.clause)
    if ground.pauses == "decision":
        terms = [decision_deadline(facts, facts.decision, at)]
    else:
        terms = [act_deadline(facts, act, at) for act in facts.open_acts()]
    return next((_fallen_due(term, ground.clause) for term in terms if term and term.status is Status.OVERDUE), None)


def _fallen_due(deadline: Deadline, clause: str) -> Refusal:
    reason = Text(
        "Срок «{name}» уже истёк {due}.",
        "The term has already fallen due: {name}, {due}.",
        name=DEADLINE_TITLES[deadline.name],
        due=deadline.due and deadline.due.value,
    )
    return Refusal("term_fallen_due", reason, _FINISH_IT, clause)


class Defer(Step):
    step: Literal["defer"] = "defer"
    ground: Number
    reference: Line
    insured_accused: Flag = False
    decisive: Flag = False

    title = Text("Ввести отсрочку", "Defer")
    moves = {state: (DEFERRED, state) for state in UNDECIDED} | go(OWING, PAYOUT_DEFERRED)
    ready = (rulebook_has_deferrals,)
    rank = 150

    @classmethod
    def forecast(cls, attempt: Attempt) -> Refusal | None:
        refusals = [ground_is_open(attempt, name) for name in attempt.facts.rulebook.deferrals]
        if not all(refusals):
            return None
        telling = min(filter(None, refusals), key=lambda each: each.code == "already_decided", default=None)
        return telling or rulebook_has_deferrals(attempt)

    def check(self, attempt: Attempt) -> Refusal | None:
        grounds = attempt.facts.rulebook.deferrals
        if self.ground not in grounds:
            cause = unknown(Text("в правилах нет основания", "this rulebook has no ground"), self.ground, grounds)
            return bad_field("ground", cause)._replace(code="not_in_rulebook")
        if grounds[self.ground].needs_decisive and not self.decisive:
            return Refusal(
                "not_decisive",
                Text(
                    "Отсрочка возможна, только если от исхода дела зависит решение.",
                    "A case defers the decision only if its outcome decides the claim.",
                ),
                Text("Если это так, отметьте это.", "If it does, mark it so{code}.", code=to_type("decisive: true")),
                grounds[self.ground].clause,
                "decisive",
            )
        return ground_is_open(attempt, self.ground)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        _begin(facts, self, at)


def _begin(facts: Facts, step: Defer, at: Moment) -> Deferral:
    ground, ends_by = facts.rulebook.deferrals[step.ground], None
    if ground.days_in_all is not None:
        ends_by = at.day + DAY * (ground.days_in_all - facts.capped_days_used(at.day))
    facts.deferrals.append(Deferral(step, ground, at, ends_by))
    return facts.deferrals[-1]


def defer_for_rejected_document(facts: Facts, document: str, at: Moment) -> bool:
    """False if the rulebook has no such deferral. Once its days are used up, a rejection holds nothing."""
    name = next((name for name, ground in facts.rulebook.deferrals.items() if ground.on_rejected_document), None)
    if name is None:
        return False
    most, running = facts.rulebook.deferrals[name].days_in_all, facts.open_deferrals(at.day)
    has_days = most is None or facts.capped_days_used(at.day) < most
    if has_days and not any(each.by_rejection for each in running) and not decision_term.is_overdue(facts, at):
        reference = facts.rulebook.document_title(document).to(facts.report.language or "ru")
        _begin(facts, Defer(ground=name, reference=reference[:300]), at).by_rejection = True
    return True


def something_is_deferred(attempt: Attempt) -> Refusal | None:
    if attempt.facts.resumable(attempt.at.day):
        return None
    return Refusal("not_deferred", Text("Отсрочки сейчас нет.", "No deferral is running."), NOTHING_TO_DO)


class Resume(Step):
    step: Literal["resume"] = "resume"
    outcome: Literal["verdict", "terminated", "suspended", "answered", "lifted"]
    ground: Number | None = None  # Needed only to choose among several open deferrals.

    title = Text("Завершить отсрочку", "End the deferral")
    moves = stay((COLLECTING, DECIDING, APPROVAL, PAID)) | {DEFERRED: UNDECIDED, PAYOUT_DEFERRED: OWING}
    ready = (something_is_deferred,)
    rank = 140

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [("defer", each.at) for each in facts.deferrals if not each.resumed][:1]

    def check(self, attempt: Attempt) -> Refusal | None:
        meant = self.may_end(attempt.facts, attempt.at)
        if len(meant) != 1:
            running = [each.step.ground for each in attempt.facts.resumable(attempt.at.day)]
            return bad_field("ground", Text("укажите одну из отсрочек: {names}", "name one of: {names}", names=running))
        deferral = meant[0]
        if deferral.ground.accused_needs_verdict and deferral.step.insured_accused and self.outcome == "suspended":
            return Refusal(
                "verdict_needed",
                Text(
                    "Обвиняется страхователь, поэтому приостановление дела отсрочку не прекращает.",
                    "The insured is the accused, so a suspended case does not end the deferral.",
                ),
                Text(
                    "Дождитесь приговора или снимите отсрочку сами.",
                    "Wait for the verdict, or end it yourself{code}.",
                    code=to_type("outcome: lifted"),
                ),
                deferral.ground.clause,
                "outcome",
            )
        return None

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        for deferral in self.may_end(facts, at)[:1]:
            deferral.resumed, deferral.outcome = at, self.outcome

    def may_end(self, facts: Facts, at: Moment) -> list[Deferral]:
        """The open deferrals that a `resume` may mean."""
        candidates = [each for each in facts.resumable(at.day) if self.ground in (None, each.step.ground)]
        candidates = [each for each in candidates if not each.by_rejection] or candidates
        if self.outcome == "lifted":
            return candidates
        awaits = "answer" if self.outcome == "answered" else "case"
        return [each for each in candidates if each.ground.awaits == awaits] or candidates


class AgreeTerm(Step):
    step: Literal["agree_term"] = "agree_term"
    deadline: DeadlineName
    term: TermField
    reference: Line | None = None

    title = Text("Согласовать иной срок", "Agree another term")
    moves = stay(OPEN) | go((COLLECTING, DECIDING), COLLECTING, DECIDING)

    def check(self, attempt: Attempt) -> Refusal | None:
        named = [each for each in all_deadlines(attempt.facts, attempt.at) if each.name == self.deadline]
        # An earlier duty of the same name, already done, keeps its own term and is no obstacle.
        reached = [each for each in named if not (each.done and each.done.before(attempt.at))]
        for deadline in reached or named:
            if deadline.missed and deadline.party == "insurer":
                return _fallen_due(deadline, attempt.facts.rulebook.agreed_terms)
        if self.deadline == "inventory" and "inventory" not in (*attempt.facts.outstanding, *attempt.facts.settled):
            remedy = Text("Сначала запросите опись.", "Request the inventory first.")
            return bad_field("deadline", Text("опись не запрашивалась", "no inventory was asked for"), remedy=remedy)
        return None

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.agreements.append((at, self))
        facts.agreed[self.deadline] = self.term
        decision_term.set_start(facts)


def not_deferred(attempt: Attempt, what: str) -> Refusal | None:
    if not attempt.facts.deferrals or not (running := attempt.facts.open_deferrals(attempt.at.day, what)):
        return None
    subject = Text("Решение отсрочено", "The decision is deferred")
    if what == "payout":
        subject = Text("Выплата отсрочена", "The payout is deferred")
    first = running[0]
    reason = Text(
        "{subject} с {day}. {ground}.", "{subject} since {day}. {ground}.",
        subject=subject, day=first.at.day, ground=first.ground.title,
    )  # fmt: skip
    remedy = Text("Сначала завершите отсрочку.", "End the deferral first{code}.", code=to_type("resume"))
    return Refusal(f"{what}_deferred", reason, remedy, first.ground.clause)


def decision_not_deferred(attempt: Attempt) -> Refusal | None:
    return not_deferred(attempt, "decision")


def payout_not_deferred(attempt: Attempt) -> Refusal | None:
    return not_deferred(attempt, "payout")
