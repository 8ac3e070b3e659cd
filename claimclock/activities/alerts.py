"""Raises a claim's alerts that have come due, withdraws those no longer true, and says when to look again."""

from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from claimclock import metrics
from claimclock.activities.correspondence import Correspondence
from claimclock.activities.messages import Plan
from claimclock.activities.planning import status_of, things_ahead
from claimclock.basics.dates import Moment
from claimclock.basics.text import Text, joined, roubles
from claimclock.law.statutes import cite
from claimclock.states.assessment import Assessment
from claimclock.states.deadlines import Deadline
from claimclock.states.state import State
from claimclock.states.tasks import Task
from claimclock.states.watch import Alert, Kind, outlook
from claimclock.store import inspections, outbox, tasks, waking
from claimclock.store.database import to_json
from claimclock.store.tables import Record, notices
from claimclock.store.users import Staff, User, distinct

# Thousands of terms end at one midnight. The sweep wakes such a crowd as fast as the workers allow; the claims' own
# timers are set this far apart, so that they never flood the workers meanwhile.
WAKE_SPACING = timedelta(milliseconds=200)
# How long an alert waits for others that could share its letter.
GATHER_AFTER_TIMER = timedelta(seconds=10)
GATHER_AFTER_STEP = timedelta(seconds=3)
GATHER_REMINDERS = timedelta(minutes=10)
# While a claim's past is being typed in, its alerts wait this long after each step: the next may make them untrue.
PAUSE_IN_TYPING = timedelta(minutes=10)
# A program sends its first step at once, if it has any. The registration page gives a person the whole pause.
PAUSE_AFTER_REGISTERING = timedelta(seconds=20)
# Steps about the record itself, which do not show that the typist has reached the present.
_CLERICAL = ("amend", "assign", "correct", "note")


class Alerting:
    """For one claim, within one transaction."""

    def __init__(self, post: Correspondence, *, by_timer: bool) -> None:
        self.post, self.by_timer = post, by_timer
        self.connection, self.assessment, self.settings = post.connection, post.assessment, post.settings

    def run(self, row: Record | None, *, new_handler: bool = False) -> tuple[Plan, dict[str, Any]]:
        """Returns the plan, and the columns of the claim's row that keep it."""
        assessment = self.assessment
        before = waking.told(row) if row else frozenset[str]()
        told = frozenset(key for key in before if not (new_handler and key.startswith(Kind.REMINDER)))
        its_tasks = tasks.tasks_of(self.connection, self.post.claim) if row else []
        seen = outlook(assessment, self.settings.office(assessment.facts.law.calendar), told, its_tasks)
        inspections.relist(self.connection, self.post.claim, assessment.claim)
        standing, due, wake_at = seen.standing, seen.due, seen.wake_at
        if gone := before - (told & standing):
            outbox.withdraw(self.connection, self.post.claim, gone)
        typing = not self.by_timer and self._is_being_typed_in(is_new=row is None)
        for alert in due:
            self._raise(alert, held=typing and _can_wait(alert))
        released = False
        if not self.by_timer and (row or typing):
            wait = (PAUSE_IN_TYPING if row else PAUSE_AFTER_REGISTERING) if typing else GATHER_AFTER_STEP
            released = outbox.hold_until(self.connection, self.post.claim, assessment.now + wait) and not typing
        self.post.catch_up()
        if row and row.wake_at == wake_at:
            place = row.wake_place
        else:
            place = waking.waking_at(self.connection, wake_at) if wake_at else 0
        plan = Plan(
            is_open=assessment.state is not State.CLOSED,
            wake_at=wake_at and wake_at + place * WAKE_SPACING,
            has_mail=self.post.queued or released or bool(due or gone),
            status=status_of(assessment),
            ahead=things_ahead(assessment, seen.ahead),
        )
        told_now = sorted(told & standing | {alert.key for alert in due})
        return plan, {"told": to_json(told_now), "wake_at": wake_at, "wake_place": place}

    def _is_being_typed_in(self, *, is_new: bool) -> bool:
        """Whether what was just entered is of an earlier day. A claim registered with its steps is already whole."""
        claim, today = self.assessment.claim, self.assessment.today
        if is_new:
            return not claim.entries and claim.facts.notified.day < today
        step = claim.entries[-1].step
        if step.step in _CLERICAL:
            return outbox.holds_alerts(self.connection, self.post.claim)
        return bool(step.at and Moment.of(step.at, claim.facts.zone).day < today)

    def _raise(self, alert: Alert, *, held: bool = False) -> None:
        metrics.ALERTS.labels(alert.kind.value).inc()
        facts, post = self.assessment.facts, self.post
        if alert.kind is Kind.DOCUMENTS:
            post.send(alert.kind.value, alert.key, {}, alert=alert.key, expires_at=alert.expires)
        elif alert.kind in (Kind.DUTY, Kind.DUTY_REMINDER) and alert.deadline:
            post.tell_of_duty(alert.kind.value, alert.key, alert.deadline, alert.expires)
        elif alert.deferral is not None:
            post.send(
                alert.kind.value, alert.key, post.deferral_ended(facts.deferrals[alert.deferral]), alert=alert.key
            )
        elif recipients := self._recipients(alert):
            details = {"id": post.claim_id, "number": facts.report.number, "holder": facts.policy.holder.name}
            line = self._task_line(alert.task) if alert.task else describe(self.assessment, alert)
            notice = {
                "claim": post.claim,
                "alert": alert.key,
                "kind": outbox.HELD if held else alert.kind.value,
                "details": to_json(details | {"line": line.both()}),
                "send_at": self.assessment.now + PAUSE_IN_TYPING if held else self._send_at(alert),
                "expires_at": alert.expires,
            }
            self.connection.execute(notices.insert(), [notice | {"login": user.login} for user in recipients])

    @cached_property
    def _staff(self) -> Staff:
        return Staff(self.connection, self.assessment.now.astimezone(self.settings.zone).date())

    def _recipients(self, alert: Alert) -> list[User]:
        facts, staff = self.assessment.facts, self._staff
        if alert.task:
            return staff.to_alert_for(alert.task.assignee)
        if alert.kind is Kind.REMINDER:
            return staff.to_alert_for(facts.handler)
        if alert.kind is not Kind.APPROVAL or not (proposal := facts.proposal):
            return distinct([*staff.to_alert_for(facts.handler), *staff.supervisors()])
        amount = facts.signed() + proposal.calculation.indemnity if proposal.calculation else 0
        able = [
            user
            for user in staff.active
            if user.supervises
            and user.login != proposal.by
            and (user.authority_limit is None or amount <= user.authority_limit)
        ]
        present = [user for user in able if not user.is_absent(staff.day)] or able
        return [user for user in present if user.role == "supervisor"] or present or staff.supervisors()

    def _task_line(self, task: Task) -> Text:
        """It names the assignee, since a deputy or a supervisor may be the one who reads it."""
        values = {"title": task.title, "due": task.due, "name": self._staff.everyone[task.assignee].name}
        if task.is_overdue(self._staff.day):
            return Text(
                "Задача «{title}» просрочена: срок был {due} ({name}).",
                "The task “{title}” is overdue: it was due {due} ({name}).",
                **values,
            )
        return Text("Задача «{title}»: срок — {due} ({name}).", "The task “{title}” is due {due} ({name}).", **values)

    def _send_at(self, alert: Alert) -> datetime:
        now = self.assessment.now
        if self.by_timer:
            # At the latest, the crowd's own timers will have woken it by then.
            wait = max(GATHER_AFTER_TIMER, GATHER_AFTER_STEP + self._crowd * WAKE_SPACING)
        elif alert.kind is Kind.REMINDER:
            wait = GATHER_AFTER_TIMER if alert.urgent else GATHER_REMINDERS
        else:
            wait = GATHER_AFTER_STEP
        return now + (min(wait, (alert.expires - now) / 2) if alert.expires else wait)

    @cached_property
    def _crowd(self) -> int:
        return waking.still_to_wake(self.connection, self.assessment.now)


def _can_wait(alert: Alert) -> bool:
    """An approval cannot, since someone is waiting for it; nor can the reminder of a term in hours."""
    return alert.kind in (Kind.BREACH, Kind.STALL) or (alert.kind is Kind.REMINDER and not alert.urgent)


def due_line(deadline: Deadline) -> Text:
    values = {"name": deadline.title, "due": deadline.due and deadline.due.value, "clause": cite(deadline.rule.clause)}
    return Text("{name}: срок — по {due} ({clause}).", "{name}: due {due} ({clause}).", **values)


def describe(assessment: Assessment, alert: Alert) -> Text:
    """The alert's line in a letter to staff."""
    facts, deadline = assessment.facts, alert.deadline
    parts: list[Text] = []
    if alert.kind is Kind.STALL and (idleness := assessment.idleness):
        parts.append(
            Text("{why}. Без движения с {day}.", "{why}. Idle since {day}.", why=idleness.reason, day=idleness.since)
        )
    if alert.kind is Kind.APPROVAL and (proposal := facts.proposal):
        what = Text("отказ", "a refusal")
        if proposal.calculation:
            what = Text("акт на {sum}", "an act for {sum}", sum=roubles(proposal.calculation.indemnity))
        parts.append(Text("{by} предлагает {what}.", "{by} proposes {what}.", by=proposal.by, what=what))
    if deadline:
        parts.append(due_line(deadline))
        if deadline.done:
            parts.append(Text("Исполнено с опозданием, {day}.", "Done late, on {day}.", day=deadline.done.value))
        if deadline.name == "payout" and assessment.penalty and alert.kind is Kind.BREACH:
            parts.append(
                Text(
                    "Пеня на сегодня {sum} ({clause}), следующий день добавит {more}.",
                    "The penalty to date is {sum} ({clause}); the next day adds {more}.",
                    sum=roubles(assessment.penalty.amount),
                    clause=cite(assessment.penalty.rule.clause),
                    more=roubles(assessment.penalty_added_in(1)),
                )
            )
    return joined(parts)
