"""When a claim needs attention: each reminder, breach, stall and end of a deferral, past and ahead."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta, tzinfo
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from claimclock.basics.dates import DAY, Moment, midnight
from claimclock.law.calendar import Calendar
from claimclock.states.assessment import Assessment
from claimclock.states.deadlines import Deadline, Status
from claimclock.states.state import State
from claimclock.states.tasks import Task

HOUR = timedelta(hours=1)
# Working days before the due day, for terms longer than so many calendar days.
REMINDER_LEADS = ((180, (60, 20, 5, 0)), (14, (5, 2, 0)), (4, (2, 0)), (-1, (1, 0)))
LAST_CALL = 3 * HOUR
CLAIMANT_LEAD = 2
CLAIMANT_REMINDERS = (5, 15, 25)  # Working days after the last news of a document.


class Office(NamedTuple):
    """When handlers are at their desks."""

    calendar: Calendar
    zone: tzinfo
    opens: time = time(9)
    closes: time = time(18)

    def morning(self, day: date) -> datetime:
        return datetime.combine(day, self.opens, self.zone)

    def is_open(self, moment: datetime) -> bool:
        local = moment.astimezone(self.zone)
        return self.calendar.is_working(local.date()) and self.opens <= local.time() < self.closes

    def next_morning(self, moment: datetime) -> datetime:
        local = moment.astimezone(self.zone)
        day = local.date() if local.time() < self.opens else local.date() + DAY
        return self.morning(self.calendar.on_or_after(day))

    def at_or_after(self, moment: datetime) -> datetime:
        return moment if self.is_open(moment) else self.next_morning(moment)

    def at_or_before(self, moment: datetime) -> datetime:
        """`moment`, or an hour before the office last closed."""
        if self.is_open(moment):
            return moment
        day = self.calendar.shift(self.next_morning(moment).date(), -1)
        return max(datetime.combine(day, self.closes, self.zone) - HOUR, self.morning(day))


class Kind(StrEnum):
    REMINDER = "reminder"
    BREACH = "breach"
    STALL = "stall"
    APPROVAL = "approval"
    DOCUMENTS = "documents_reminder"
    DEFERRAL_ENDED = "deferral_ended"
    DUTY = "duty"
    DUTY_REMINDER = "duty_reminder"
    TASK = "task"


class Alert(NamedTuple):
    """True from `at` until `expires`, and told once under its `key`. One that is not `urgent` waits for the office."""

    key: str
    kind: Kind
    at: datetime
    expires: datetime | None = None
    deadline: Deadline | None = None
    urgent: bool = False
    deferral: int | None = None
    task: Task | None = None


class Watch(NamedTuple):
    standing: set[str]  # Keys of the alerts that are true now.
    due: list[Alert]  # Those of them that may be told now.
    wake_at: datetime | None


class Change(StrEnum):
    """What changes the claim's list row though there is nothing to tell."""

    DEFERRAL_END = "deferral_end"
    PENALTY_RATE = "penalty_rate"


class Wake(NamedTuple):
    at: datetime
    cause: Alert | Change


class Outlook(NamedTuple):
    """As `Watch`, with every wake-up ahead, the earliest first."""

    standing: set[str]
    due: list[Alert]
    ahead: list[Wake]

    @property
    def wake_at(self) -> datetime | None:
        return self.ahead[0].at if self.ahead else None


def watch(
    assessment: Assessment, office: Office, told: frozenset[str] = frozenset(), tasks: Iterable[Task] = ()
) -> Watch:
    seen = outlook(assessment, office, told, tasks)
    return Watch(seen.standing, seen.due, seen.wake_at)


def outlook(
    assessment: Assessment, office: Office, told: frozenset[str] = frozenset(), tasks: Iterable[Task] = ()
) -> Outlook:
    """Only what is true now is due, so a claim that slept through three reminders sends the last one alone."""
    now, standing, due = assessment.now, set(), []
    wakes = list(_changes_ahead(assessment))
    for alert in (*alerts(assessment, office), *_task_reminders(tasks, office)):
        if alert.expires and alert.expires <= max(now, alert.at):
            continue
        if alert.at <= now:
            standing.add(alert.key)
        if alert.key in told and alert.at <= now:
            continue
        tell_at = max(alert.at, now) if alert.urgent else office.at_or_after(max(alert.at, now))
        if tell_at <= now:
            due.append(alert)
        elif not alert.expires or tell_at < alert.expires:
            wakes.append(Wake(tell_at, alert))
    return Outlook(standing, due, sorted(wakes, key=lambda wake: wake.at))


def alerts(assessment: Assessment, office: Office) -> Iterator[Alert]:
    facts = assessment.facts
    for deadline in assessment.deadlines:
        if _is_claimants_own(deadline) and deadline.status is Status.RUNNING and deadline.due:
            yield from _duty_letters(deadline, deadline.due, facts.zone, office)
        if deadline.party != "insurer" or not deadline.due:
            continue
        if deadline.missed or (deadline.status is Status.RUNNING and not _only_passes(deadline)):
            # A term in hours is still met at its very moment.
            passed = deadline.due.end(facts.zone) + timedelta(seconds=bool(deadline.due.time))
            at = min(passed, assessment.now) if deadline.missed else passed
            yield Alert(f"breach:{deadline.key}", Kind.BREACH, at, deadline=deadline, urgent=True)
        if deadline.status is Status.RUNNING:
            yield from _reminders(deadline, deadline.due, facts.zone, office)
    if idleness := assessment.idleness:
        yield Alert(f"stall:{idleness.turn}:{idleness.since}", Kind.STALL, idleness.stalls_at, urgent=True)
    if facts.proposal:
        yield from _approval_reminders(assessment, office)
    if facts.outstanding and assessment.state in (State.COLLECTING, State.DECIDING, State.DEFERRED):
        yield from _claimant_reminders(assessment, office)
    # Capped deferrals share one limit and so end together: one alert serves them all.
    capped = [
        (number, each.ends_by) for number, each in enumerate(facts.deferrals) if each.ends_by and not each.resumed
    ]
    if capped and not facts.decision.made and not facts.decision.dropped:
        number, ends = capped[-1]
        yield Alert(f"deferral_ended:{number}", Kind.DEFERRAL_ENDED, midnight(ends, facts.zone), deferral=number)


def _changes_ahead(assessment: Assessment) -> Iterator[Wake]:
    facts, today = assessment.facts, assessment.today
    for deferral in facts.open_deferrals(today):
        if deferral.ends_by:
            yield Wake(midnight(deferral.ends_by, facts.zone), Change.DEFERRAL_END)
    if assessment.penalty and assessment.penalty.rule.kind == "article_395" and facts.unpaid() and assessment.debts:
        for day in (date(today.year + 1, 1, 1), *(day for day in facts.law.key_rate.changes[-12:] if day > today)):
            yield Wake(midnight(day, facts.zone), Change.PENALTY_RATE)


def _reminders(deadline: Deadline, due: Moment, zone: tzinfo, office: Office) -> Iterator[Alert]:
    end = due.end(zone)
    if due.time:
        # Brought forward into working hours, never put off: the morning may be too late.
        start = deadline.start.start(zone)
        ahead = (office.at_or_before(moment) for moment in (start + (end - start) / 2, end - LAST_CALL))
        times = sorted({start, *(moment for moment in ahead if moment > start + HOUR)})
    else:
        paused = sum(max((pause.ends - max(pause.starts, deadline.start.day)).days, 0) for pause in deadline.pauses)
        length = max((due.day - deadline.start.day).days - paused, 0)
        leads = next(leads for longer, leads in REMINDER_LEADS if length > longer)
        last = office.calendar.shift(due.day + DAY, -1)
        days = (office.calendar.shift(last, -lead) for lead in leads)
        times = [office.morning(day) for day in days if day > deadline.start.day or day == last]
    for at, following in pairwise([*times, end]):
        key = f"reminder:{deadline.key}:{due.value.isoformat()}:{at.isoformat()}"
        yield Alert(key, Kind.REMINDER, at, following, deadline, urgent=bool(due.time))


def _only_passes(deadline: Deadline) -> bool:
    """A hearing, or a reply in a dispute: it is reminded of, and cannot be missed."""
    return deadline.duty is not None and "day_passed" in deadline.duty.ends


def _is_claimants_own(deadline: Deadline) -> bool:
    """A duty of the rulebook's own. The standard ones are told in the letters about documents."""
    return deadline.party == "claimant" and deadline.duty is not None and deadline.duty.per == "start"


def _duty_letters(deadline: Deadline, due: Moment, zone: tzinfo, office: Office) -> Iterator[Alert]:
    """One when the term starts or moves, and one shortly before it ends."""
    start, end, key = deadline.start.start(zone), due.end(zone), f"{deadline.key}:{due.value.isoformat()}"
    remind = start + (end - start) / 2 if due.time else office.morning(office.calendar.shift(due.day, -CLAIMANT_LEAD))
    has_reminder = remind > start + (HOUR if due.time else DAY)
    yield Alert(f"duty:{key}", Kind.DUTY, start, remind if has_reminder else end, deadline, urgent=True)
    if has_reminder:
        yield Alert(f"duty_reminder:{key}", Kind.DUTY_REMINDER, remind, end, deadline, urgent=True)


def _task_reminders(tasks: Iterable[Task], office: Office) -> Iterator[Alert]:
    """On the last working morning in time, and once more on the first after it."""
    for task in (each for each in tasks if each.status == "open"):
        due, late = office.calendar.shift(task.due + DAY, -1), office.calendar.on_or_after(task.due + DAY)
        key = f"task:{task.id}:{task.assignee}:{task.due}"
        yield Alert(key, Kind.TASK, office.morning(due), office.morning(late), urgent=True, task=task)
        yield Alert(f"{key}:overdue", Kind.TASK, office.morning(late), urgent=True, task=task)


def _approval_reminders(assessment: Assessment, office: Office) -> Iterator[Alert]:
    """At once, and then every working morning."""
    proposed = next(event.entry for event in reversed(assessment.claim.events) if hasattr(event.step, "for_approval"))
    tomorrow = office.next_morning(assessment.now)
    this_morning = office.morning(office.calendar.shift(tomorrow.date(), -1))
    since = max(proposed.recorded_at, this_morning)
    for at, expires in ((since, tomorrow), (tomorrow, None)):
        key = f"approval:{proposed.index}:{at.timestamp():.0f}"
        yield Alert(key, Kind.APPROVAL, at, expires, assessment.next_deadline, urgent=at == proposed.recorded_at)


def _claimant_reminders(assessment: Assessment, office: Office) -> Iterator[Alert]:
    facts, calendar = assessment.facts, office.calendar
    news = max(each.day for each in (*facts.outstanding.values(), *(done.at for done in facts.settled.values())))
    days = {calendar.shift(news, wait) for wait in CLAIMANT_REMINDERS}
    for deadline in assessment.deadlines:
        if deadline.party == "claimant" and deadline.is_ticking and deadline.due and not _is_claimants_own(deadline):
            days.add(calendar.shift(deadline.due.day, -CLAIMANT_LEAD))
    # A reminder never follows on the heels of the letter that asked, and one in the outbox dies with any later news.
    told = max(
        (event.entry.recorded_at for event in assessment.claim.events if event.step.step in _ABOUT_DOCUMENTS),
        default=assessment.claim.opened_at,
    )
    times = [office.morning(day) for day in sorted(days) if day > told.astimezone(office.zone).date()]
    for at, following in pairwise([*times, None]):
        if at:
            yield Alert(f"documents:{at.date()}", Kind.DOCUMENTS, at, following or at + 14 * DAY)


_ABOUT_DOCUMENTS = {
    "receive_application", "request_documents", "receive_documents", "waive_documents", "reject_document",
    "settle_without_documents",
}  # fmt: skip
