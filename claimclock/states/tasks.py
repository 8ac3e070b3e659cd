"""A task: something that a member of staff is to do on a claim by a day. It moves no deadline and no sum."""

from datetime import date, datetime
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from claimclock.basics.models import Day, Line, Model, Number

TaskStatus = Literal["open", "done", "cancelled"]


class NewTask(Model):
    title: Line
    due: Day
    assignee: Annotated[Number | None, Field(description="A login. By default, the claim's handler or you.")] = None


class TaskChange(Model):
    """What is left out stays as it is."""

    title: Line | None = None
    due: Day | None = None
    assignee: Number | None = None
    status: TaskStatus | None = None


class Task(NamedTuple):
    """`due` is a day in the office's zone. The last change to a task that is not open is what ended it."""

    id: int
    title: str
    due: date
    assignee: str
    status: TaskStatus
    created_at: datetime
    created_by: str
    changed_at: datetime
    changed_by: str

    def is_overdue(self, today: date) -> bool:
        return self.status == "open" and self.due < today

    def as_json(self, today: date) -> dict[str, Any]:
        dates = {name: value.isoformat() for name, value in self._asdict().items() if isinstance(value, date)}
        return self._asdict() | dates | {"overdue": self.is_overdue(today)}
