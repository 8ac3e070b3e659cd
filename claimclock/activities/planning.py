"""Puts a claim into words for its workflow: its stage, its story, and each thing ahead.

Like the logs, the words are English and name no person. They repeat nothing that a user typed but the claim's number.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal

from claimclock.activities.messages import Ahead, OpenDeadline, Status
from claimclock.basics.dates import DAY, Moment
from claimclock.law.statutes import cite
from claimclock.states.assessment import TURN_TITLES, Assessment
from claimclock.states.deadlines import Deadline
from claimclock.states.explanations import OUTCOME_TITLES
from claimclock.states.facts import Facts
from claimclock.states.state import STATE_TITLES
from claimclock.states.steps import AgreeTerm, Defer, Note, Resume, Step
from claimclock.states.watch import Change, Kind, Wake

# Every plan is kept in the workflow's history.
MOST_AHEAD, LONGEST_STORY = 5, 50
# The name of each thing ahead, and what it calls for. `{deadline}` is the one that it concerns.
_WORDS: dict[Kind | Change, tuple[str, str]] = {
    Kind.REMINDER: ("Reminder: {deadline}", "Remind the handler: {deadline}"),
    Kind.BREACH: ("Deadline passes: {deadline}", "Report the breach: {deadline}"),
    Kind.STALL: ("Stall, if there is no move by {turn}", "Report the stall"),
    Kind.APPROVAL: ("Reminder to approve", "Remind the approvers"),
    Kind.DOCUMENTS: ("Reminder to the claimant of missing documents", "Remind the claimant"),
    Kind.DEFERRAL_ENDED: ("Notice that the deferral has ended", "Tell the claimant that the deferral has ended"),
    Kind.DUTY: ("Notice to the claimant: {deadline}", "Tell the claimant of their duty: {deadline}"),
    Kind.DUTY_REMINDER: ("Reminder to the claimant: {deadline}", "Remind the claimant: {deadline}"),
    Kind.TASK: ("Reminder: {task}", "Remind the assignee: {task}"),
    Change.DEFERRAL_END: ("The deferral ends", "End the deferral"),
    Change.PENALTY_RATE: ("The penalty's daily rate changes", "Count the penalty at its new rate"),
}


def things_ahead(assessment: Assessment, wakes: Sequence[Wake]) -> list[Ahead]:
    things = [thing for wake in wakes[:MOST_AHEAD] for thing in _things_at(assessment, wake)]
    return things[:MOST_AHEAD]


def _things_at(assessment: Assessment, wake: Wake) -> Iterator[Ahead]:
    kind, deadline = (wake.cause, None) if isinstance(wake.cause, Change) else (wake.cause.kind, wake.cause.deadline)
    at, due = wake.at.astimezone(assessment.facts.zone), deadline and deadline.due
    task = None if isinstance(wake.cause, Change) else wake.cause.task
    values = {
        "deadline": deadline and due and f"{_title(deadline)}, due {_written(due)}",
        "turn": assessment.turn and TURN_TITLES[assessment.turn],
        "task": task and f"task {task.id}, due {task.due}",
    }
    name, calls_for = _WORDS.get(kind, (kind.value, kind.value))
    yield Ahead(kind=kind.value, at=at, name=name.format_map(values), calls_for=calls_for.format_map(values))
    if kind is Kind.BREACH and due and _is_unpaid_on(assessment, due.day):
        yield Ahead(kind="penalty", at=at, name="The penalty starts", calls_for="Start the penalty")


def _is_unpaid_on(assessment: Assessment, last_day: date) -> bool:
    debts = assessment.debts
    return any(debt.due == last_day and debt.amount > sum(paid for _, paid in debt.payments) for debt in debts)


def status_of(assessment: Assessment) -> Status:
    facts, upcoming = assessment.facts, assessment.next_deadline
    return Status(
        number=facts.report.number or "",
        rulebook=facts.rulebook.name,
        state=assessment.state.value,
        stage=str(STATE_TITLES[assessment.state]),
        as_of=assessment.now,
        next_due=upcoming.due.end(facts.zone) if upcoming and upcoming.due else None,
        overdue=assessment.overdue,
        stalled=assessment.stalled,
        deadlines=[_open_deadline(each, assessment.today) for each in assessment.deadlines if each.is_open],
        story=_story(assessment),
        penalty_owed=assessment.penalty_owed,
    )


def _open_deadline(deadline: Deadline, today: date) -> OpenDeadline:
    return OpenDeadline(
        name=deadline.name,
        title=_title(deadline),
        party=deadline.party,
        status=deadline.status.value,
        due=deadline.due and _written(deadline.due),
        clause=str(cite(deadline.rule.clause)),
        days_overdue=(today - deadline.due.day).days if deadline.due and deadline.missed else 0,
    )


def _story(assessment: Assessment) -> list[str]:
    """By the days on which things happened. Temporal's history has only the moments at which they were entered."""
    happened = [*_steps(assessment), *_deferrals(assessment), *_deadlines(assessment), *_penalty(assessment)]
    lines = [f"{day} {line}" for day, line in sorted(happened, key=lambda each: each[0])]
    if (left_out := len(lines) - LONGEST_STORY) > 0:
        lines[1 : left_out + 1] = [f"({left_out} lines are left out; see the claim's journal)"]
    return lines


def _steps(assessment: Assessment) -> Iterator[tuple[date, str]]:
    facts = assessment.facts
    yield facts.notified.day, f"Notice of the loss: {facts.report.peril}, on {facts.occurred.day}"
    for entry, step, at in assessment.claim.events:
        if not isinstance(step, Note | Defer | Resume):  # `_deferrals` tells of the last two.
            entered = entry.recorded_at.astimezone(facts.zone).date()
            granted = f", for {entry.calculation.indemnity:,.2f} roubles" if entry.calculation else ""
            yield at.day, _in_the_past(step, facts) + granted + (f" (entered {entered})" if entered != at.day else "")


def _in_the_past(step: Step, facts: Facts) -> str:
    """As the journal tells of it, but without names and references."""
    if not step.past:
        return f"Step: {step.title}"
    values: dict[str, object] = {name: value if isinstance(value, int | Decimal) else "" for name, value in step}
    values |= {"liable": "A party", "handler": "a handler"}
    if amount := values.get("amount"):
        values["amount"] = f"{amount:,.2f} roubles"
    if isinstance(step, AgreeTerm):
        values |= {"deadline": facts.rulebook.deadline_title(step.deadline), "term": step.term}
    if (event := facts.rulebook.events.get(getattr(step, "event", ""))) is not None:
        values["event"] = event.title
    return " ".join(step.past.en.format_map(values).split()).rstrip(":")


def _deferrals(assessment: Assessment) -> Iterator[tuple[date, str]]:
    for deferral in assessment.facts.deferrals:
        ground, paused = deferral.ground, " and the ".join(deferral.ground.paused)
        yield deferral.at.day, f"The {paused} is deferred: {ground.title} ({cite(ground.clause)})"
        if deferral.ends and deferral.ends <= assessment.today:
            yield deferral.ends, f"The deferral ended: {OUTCOME_TITLES[deferral.outcome or 'expired']}"


def _deadlines(assessment: Assessment) -> Iterator[tuple[date, str]]:
    for deadline in assessment.deadlines:
        if deadline.binds_insurer and deadline.due and (deadline.missed or deadline.done):
            words = f"{_title(deadline)}, due {_written(deadline.due)} ({cite(deadline.rule.clause)})"
            if deadline.missed:
                done = f"done late on {deadline.done.day}" if deadline.done else "not done"
                yield deadline.due.day + (not deadline.due.time) * DAY, f"Deadline missed: {words}, {done}"
            elif deadline.done:
                by_its_date = deadline.due.time and not deadline.done.time and deadline.done.day == deadline.due.day
                note = f"; a step with no time of day meets it on {deadline.due.day}" if by_its_date else ""
                yield deadline.done.day, f"Deadline met: {words}{note}"


def _penalty(assessment: Assessment) -> Iterator[tuple[date, str]]:
    if (penalty := assessment.penalty) and penalty.periods:
        first, last = min(each.first for each in penalty.periods), max(each.last for each in penalty.periods)
        words = f"{penalty.days} days from {first} through {last} ({cite(penalty.rule.clause)})"
        yield last, f"Penalty for {words}: {penalty.amount:,.2f} roubles"


def _title(deadline: Deadline) -> str:
    return str(deadline.title)


def _written(moment: Moment) -> str:
    value = moment.value
    if moment.time and moment.time.time() == time.min:
        # At "00:00", a reader takes the term to last through that day.
        return f"{moment.day - DAY} 24:00"
    return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else value.isoformat()
