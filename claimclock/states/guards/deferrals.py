"""Guards on deferrals and agreed terms: neither may erase a breach."""

from claimclock.basics.errors import unknown
from claimclock.basics.text import Text, days
from claimclock.states import steps
from claimclock.states.deadlines import Deadline, Status, act_deadline, all_deadlines, decision_deadline
from claimclock.states.effects import deferrals_ended_by
from claimclock.states.explanations import DEADLINE_TITLES
from claimclock.states.guards.base import NOTHING_TO_DO, Attempt, Refusal, bad_field, not_in_rulebook

_FINISH_IT = Text("Исполните обязанность как можно скорее.", "Do what is owed as soon as possible.")


def rulebook_has_deferrals(attempt: Attempt) -> Refusal | None:
    rulebook = attempt.facts.rulebook
    if rulebook.deferrals:
        return None
    remedy = Text("Стороны могут согласовать иной срок.", "The parties may agree another term (`agree_term`).")
    return not_in_rulebook(Text("отсрочки", "deferral"), remedy)._replace(clause=rulebook.agreed_terms)


def some_ground_is_open(attempt: Attempt) -> Refusal | None:
    refusals = [ground_is_open(attempt, name) for name in attempt.facts.rulebook.deferrals]
    if not all(refusals):
        return None
    telling = min(filter(None, refusals), key=lambda each: each.code == "already_decided", default=None)
    return telling or rulebook_has_deferrals(attempt)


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


def ground_holds(attempt: Attempt, step: steps.Defer) -> Refusal | None:
    grounds = attempt.facts.rulebook.deferrals
    if step.ground not in grounds:
        cause = unknown(Text("в правилах нет основания", "this rulebook has no ground"), step.ground, grounds)
        return bad_field("ground", cause)._replace(code="not_in_rulebook")
    if grounds[step.ground].needs_decisive and not step.decisive:
        return Refusal(
            "not_decisive",
            Text(
                "Отсрочка возможна, только если от исхода дела зависит решение.",
                "A case defers the decision only if its outcome decides the claim.",
            ),
            Text("Если это так, отметьте это.", "If it does, mark it so (`decisive: true`)."),
            grounds[step.ground].clause,
            "decisive",
        )
    return ground_is_open(attempt, step.ground)


def something_is_deferred(attempt: Attempt) -> Refusal | None:
    if attempt.facts.resumable(attempt.at.day):
        return None
    return Refusal("not_deferred", Text("Отсрочки сейчас нет.", "No deferral is running."), NOTHING_TO_DO)


def outcome_ends_the_deferral(attempt: Attempt, step: steps.Resume) -> Refusal | None:
    meant = deferrals_ended_by(attempt.facts, step, attempt.at)
    if len(meant) != 1:
        running = [each.step.ground for each in attempt.facts.resumable(attempt.at.day)]
        return bad_field("ground", Text("укажите одну из отсрочек: {names}", "name one of: {names}", names=running))
    deferral = meant[0]
    if deferral.ground.accused_needs_verdict and deferral.step.insured_accused and step.outcome == "suspended":
        return Refusal(
            "verdict_needed",
            Text(
                "Обвиняется страхователь, поэтому приостановление дела отсрочку не прекращает.",
                "The insured is the accused, so a suspended case does not end the deferral.",
            ),
            Text(
                "Дождитесь приговора или снимите отсрочку сами.",
                "Wait for the verdict, or end it yourself (`outcome: lifted`).",
            ),
            deferral.ground.clause,
            "outcome",
        )
    return None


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
    remedy = Text("Сначала завершите отсрочку.", "End the deferral first (`resume`).")
    return Refusal(f"{what}_deferred", reason, remedy, first.ground.clause)


def decision_not_deferred(attempt: Attempt) -> Refusal | None:
    return not_deferred(attempt, "decision")


def payout_not_deferred(attempt: Attempt) -> Refusal | None:
    return not_deferred(attempt, "payout")


def term_can_still_move(attempt: Attempt, step: steps.AgreeTerm) -> Refusal | None:
    named = [each for each in all_deadlines(attempt.facts, attempt.at) if each.name == step.deadline]
    # An earlier duty of the same name, already done, keeps its own term and is no obstacle.
    reached = [each for each in named if not (each.done and each.done.before(attempt.at))]
    for deadline in reached or named:
        if deadline.missed and deadline.party == "insurer":
            return _fallen_due(deadline, attempt.facts.rulebook.agreed_terms)
    if step.deadline == "inventory" and "inventory" not in (*attempt.facts.outstanding, *attempt.facts.settled):
        remedy = Text("Сначала запросите опись.", "Request the inventory first.")
        return bad_field("deadline", Text("опись не запрашивалась", "no inventory was asked for"), remedy=remedy)
    return None
