"""Deferrals and agreed terms. Neither may erase a breach."""

from typing import Literal

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.errors import unknown
from claimclock.basics.models import Flag, Line, Number
from claimclock.basics.text import Text, days, to_type
from claimclock.law.deferrals import DeferralGround
from claimclock.law.terms import TermField
from claimclock.rulebooks.schema import DeadlineName
from claimclock.states import decision_term
from claimclock.states.deadlines import Deadline, Status, deadlines_named
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.records import Deferral
from claimclock.states.refusals import NOTHING_TO_DO, Attempt, Refusal, bad_field
from claimclock.states.state import (
    APPROVAL,
    COLLECTING,
    DECIDING,
    DEFERRED,
    OPEN,
    OWING,
    PAID,
    PAYING,
    PAYOUT_DEFERRED,
    REFUSED,
    REPAIRING,
    UNDECIDED,
    go,
    stay,
)
from claimclock.states.step import Prerequisites, Step

_FINISH_IT = Text("Исполните обязанность как можно скорее.", "Do what is owed as soon as possible.")


def ground_is_open(attempt: Attempt, name: str) -> Refusal | None:
    facts, at = attempt.facts, attempt.at
    ground = facts.rulebook.deferral_grounds[name]
    if any(each.step.ground == name and not each.by_rejection for each in facts.open_deferrals(at.day)):
        reason = Text("Отсрочка по этому основанию уже идёт.", "A deferral on this ground is already running.")
        return Refusal("already_deferred", reason, NOTHING_TO_DO, ground.clause)
    if ground.paused == ("decision",) and facts.decision.made:
        reason = Text("Решение уже принято, отсрочить его нельзя.", "The decision is made and cannot be deferred.")
        return Refusal("already_decided", reason, _FINISH_IT, ground.clause)
    if ground.days_in_all is not None and facts.capped_days_used(at.day) >= ground.days_in_all:
        reason = Text(
            "Предельный срок отсрочки исчерпан: {days}.",
            "The deferral's {days} are used up.",
            days=days(ground.days_in_all),
        )
        return Refusal("deferral_used_up", reason, _FINISH_IT, ground.clause)
    if ground.awaits == "claimant" and facts.last_grant and not facts.unpaid():
        return Refusal("nothing_owed", Text("Денежного долга по акту нет.", "No money is outstanding."), NOTHING_TO_DO)
    terms = (term for name in sorted(_holds(facts, ground)) for term in deadlines_named(facts, name, at))
    return next((_fallen_due(term, ground.clause) for term in terms if term.status is Status.OVERDUE), None)


def _holds(facts: Facts, ground: DeferralGround) -> frozenset[str]:
    """A repair waits with the payout, and one term to pay or refuse waits with the decision."""
    names = set(ground.paused)
    if "payout" in names and ground.awaits != "claimant":
        names.add("repair")
    if "decision" in names and facts.has_one_term():
        names.add("payout")
    return frozenset(names)


def _fallen_due(deadline: Deadline, clause: str) -> Refusal:
    reason = Text(
        "Срок «{name}» уже истёк {due}.",
        "The term has already fallen due: {name}, {due}.",
        name=deadline.title,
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
    past = Text("Введена отсрочка", "A deferral began")
    labels = {
        "reference": Text("Номер дела или запроса", "Number of the case or enquiry"),
        "insured_accused": Text("Обвиняется сам страхователь", "The insured is the accused"),
        "decisive": Text("От исхода зависит решение о выплате", "Its outcome decides the claim"),
    }
    moves = {state: (DEFERRED, state) for state in UNDECIDED} | {state: (PAYOUT_DEFERRED, state) for state in OWING}
    rank = 150

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        """The statute's ground is there on every claim, and is no reason to offer the step."""
        return any(ground_is_open(Attempt(facts, now), name) is None for name in facts.rulebook.deferrals)

    @classmethod
    def forecast(cls, attempt: Attempt) -> Refusal | None:
        refusals = [ground_is_open(attempt, name) for name in attempt.facts.rulebook.deferral_grounds]
        if not all(refusals):
            return None
        return min(filter(None, refusals), key=lambda each: each.code == "already_decided", default=None)

    def check(self, attempt: Attempt) -> Refusal | None:
        grounds = attempt.facts.rulebook.deferral_grounds
        if self.ground not in grounds:
            cause = unknown(Text("в правилах нет основания", "this rulebook has no ground"), self.ground, grounds)
            remedy = Text(
                "Стороны могут согласовать иной срок.",
                "The parties may agree another term{code}.",
                code=to_type("agree_term"),
            )
            return bad_field("ground", cause, attempt.facts.rulebook.agreed_terms, remedy)._replace(
                code="not_in_rulebook"
            )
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
        begin_deferral(facts, self, at)


def begin_deferral(facts: Facts, step: Defer, at: Moment) -> Deferral:
    ground, ends_by = facts.rulebook.deferral_grounds[step.ground], None
    if ground.days_in_all is not None:
        ends_by = at.day + DAY * (ground.days_in_all - facts.capped_days_used(at.day))
    facts.deferrals.append(Deferral(step, ground, at, ends_by, _holds(facts, ground)))
    return facts.deferrals[-1]


def defer_for_rejected_document(facts: Facts, document: str, at: Moment) -> bool:
    """False if the rulebook has no such deferral. Once its days are used up, a rejection holds nothing."""
    name = next((name for name, ground in facts.rulebook.deferral_grounds.items() if ground.on_rejected_document), None)
    if name is None:
        return False
    most, running = facts.rulebook.deferral_grounds[name].days_in_all, facts.open_deferrals(at.day)
    has_days = most is None or facts.capped_days_used(at.day) < most
    if has_days and not any(each.by_rejection for each in running) and not decision_term.is_overdue(facts, at):
        reference = facts.rulebook.document_title(document).to(facts.report.language or "ru")
        begin_deferral(facts, Defer(ground=name, reference=reference[:300]), at).by_rejection = True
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
    past = Text("Отсрочка закончилась: {outcome}", "The deferral ended: {outcome}")
    moves = stay((COLLECTING, DECIDING, APPROVAL, PAYING, REPAIRING, PAID, REFUSED)) | {
        DEFERRED: UNDECIDED,
        PAYOUT_DEFERRED: OWING,
    }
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
        return [
            each for each in candidates if (each.ground.awaits == "case") != (self.outcome == "answered")
        ] or candidates


class AgreeTerm(Step):
    step: Literal["agree_term"] = "agree_term"
    deadline: DeadlineName
    term: TermField
    reference: Line | None = None

    title = Text("Согласовать иной срок", "Agree another term")
    past = Text("Согласован срок «{deadline}»: {term}", "A term was agreed for '{deadline}': {term}")
    labels = {"deadline": Text("Какой срок", "Which deadline"), "term": Text("Новый срок", "New term")}
    moves = stay(OPEN) | go((COLLECTING, DECIDING), COLLECTING, DECIDING)

    def check(self, attempt: Attempt) -> Refusal | None:
        agreeable = [name for name, duty in attempt.facts.rulebook.duties.items() if duty.agreeable]
        if self.deadline not in agreeable:
            return bad_field("deadline", unknown(Text("нет срока", "there is no deadline"), self.deadline, agreeable))
        named = deadlines_named(attempt.facts, self.deadline, attempt.at)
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
        facts.agreed[self.deadline], facts.timed_duties = self.term, None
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
