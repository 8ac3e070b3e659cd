"""Where each deadline, pause and breach lies on the picture of a claim's time. Positions are percents of its width."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from claimclock.basics.dates import DAY, Moment, midnight
from claimclock.basics.text import Text
from claimclock.states.assessment import Assessment
from claimclock.states.deadlines import RECOVERY_LIMITATION, Deadline, Status
from claimclock.states.explanations import explain
from claimclock.states.machine import note_stage_reached_with_time
from claimclock.states.state import STATE_TITLES, State

MOST_TICKS = 5
THINNEST = 0.6


class Span(NamedTuple):
    kind: str
    x: float
    width: float
    title: Text | None = None


class Track(NamedTuple):
    deadline: Deadline
    explanation: Text
    spans: list[Span]
    due: float | None
    done: float | None


class Timeline:
    def __init__(self, assessment: Assessment) -> None:
        self.assessment, self.facts, self.zone = assessment, assessment.facts, assessment.facts.zone
        closed = self.facts.closed
        self.present = min(closed.end(self.zone), assessment.now) if closed else assessment.now
        # Years to sue would squeeze everything else into a corner.
        dues = [each.due for each in assessment.deadlines if each.due and each.name != RECOVERY_LIMITATION]
        self.first = midnight(self.facts.occurred.day, self.zone)
        last = max([self.present, *(due.end(self.zone) for due in dues)])
        self.length = max((last - self.first) * 1.06, timedelta(days=5))
        self.today = None if closed else self.place(assessment.now)

    def place(self, moment: datetime) -> float:
        return round(min(max((moment - self.first) / self.length, 0), 1) * 100, 2)

    def ticks(self) -> list[tuple[float, date]]:
        every = -(-self.length.days // MOST_TICKS)
        days = (self.first + DAY * offset for offset in range(0, self.length.days + 1, every))
        return [(self.place(day), day.date()) for day in days if self.place(day) < 88]

    def stages(self) -> list[Span]:
        note_stage_reached_with_time(self.facts, self.assessment.moment)
        starts = [(state, midnight(day, self.zone)) for state, day in self.facts.stages]
        return [
            self._span(
                "pause" if state in (State.DEFERRED, State.PAYOUT_DEFERRED) else f"stage{number % 2}",
                began,
                ended,
                STATE_TITLES[state],
            )
            for number, ((state, began), (_, ended)) in enumerate(pairwise([*starts, (State.CLOSED, self.present)]))
            if state is not State.CLOSED and began < ended
        ]

    def tracks(self) -> list[Track]:
        return [
            Track(
                each,
                explain(self.facts, each),
                list(self._spans(each)),
                self.place(each.due.end(self.zone)) if each.due else None,
                self.place(self._middle(each.done)) if each.done else None,
            )
            for each in self.assessment.deadlines
        ]

    def _spans(self, deadline: Deadline) -> Iterator[Span]:
        start, due = deadline.start.start(self.zone), deadline.due.end(self.zone) if deadline.due else None
        done = self._middle(deadline.done) if deadline.done else None
        kind = "running" if deadline.is_open else "void" if deadline.status is Status.VOID else "met"
        yield self._span("pause" if deadline.held_by == "request" else kind, start, due or done or self.present)
        if due and deadline.status in (Status.LATE, Status.OVERDUE):
            yield self._span("breach", due, done or self.present)
        for pause in deadline.pauses:
            if (ended := midnight(pause.ends, self.zone)) > start:
                yield self._span("pause", max(midnight(pause.starts, self.zone), start), ended)
        if deadline.held_by == "deferral":
            for each in self.facts.open_deferrals(self.assessment.today, deadline.name):
                yield self._span("pause", max(midnight(each.at.day, self.zone), start), self.present)

    def _middle(self, moment: Moment) -> datetime:
        return moment.time or min(moment.start(self.zone) + DAY / 2, self.assessment.now)

    def _span(self, kind: str, start: datetime, end: datetime, title: Text | None = None) -> Span:
        x = self.place(start)
        return Span(kind, x, round(max(self.place(end) - x, THINNEST), 2), title)
