"""Adds and changes tasks. Each write marks its claim, so that the claim's workflow comes to set a timer for it."""

from datetime import datetime
from hashlib import sha256
from typing import Any

from sqlalchemy import Connection

from claimclock.activities.news import tell_handler
from claimclock.basics.errors import BadInput, Conflict
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.text import Text
from claimclock.states.tasks import NewTask, Task, TaskChange
from claimclock.store import outbox, tasks, waking
from claimclock.store.claims import Store
from claimclock.store.database import to_json
from claimclock.store.restrictions import Sight
from claimclock.store.tables import Record
from claimclock.store.users import Staff

MOST_TASKS = 500
_KEY_REUSED = Text(
    "Этот ключ идемпотентности уже использован для другого запроса.",
    "This Idempotency-Key was already used for a different request.",
)


class TaskWriter:
    """For one request by the user `by`. A repeat with the same `key` changes nothing, and gives the task as it is."""

    def __init__(self, store: Store, claim_id: str, by: str, now: datetime, key: str | None = None) -> None:
        self.store, self.claim_id, self.by, self.now = store, claim_id, by, now
        self.key = key and _digest([by, key])

    def save(self, asked: NewTask | TaskChange, task_id: int = 0) -> Task:
        """Adds a `NewTask`, or makes a `TaskChange` to the task `task_id`."""
        require_visible(asked.as_json())
        digest = _digest([task_id, asked.as_json()])
        with self.store.db.write() as connection:
            claim = self.store.load(connection, self.claim_id, for_update=True).row
            if self.key and (earlier := tasks.earlier_request(connection, claim.serial, self.key)):
                if earlier.digest != digest:
                    raise Conflict(_KEY_REUSED)
                return tasks.get_task(connection, claim.serial, earlier.task)
            staff = Staff(connection, self.now.astimezone(self.store.settings.zone).date())
            if isinstance(asked, NewTask):
                was, task_id = None, self._add(connection, claim, staff, asked)
            else:
                was = tasks.get_task(connection, claim.serial, task_id)
                self._change(connection, was, staff, asked)
            if self.key:
                tasks.keep_request(connection, claim.serial, self.key, digest, task_id)
            task = tasks.get_task(connection, claim.serial, task_id)
            if task != was:
                self._tell_assignee(connection, claim.serial, task, was)
                waking.mark_ids(connection, [claim.id])
        return task

    def _add(self, connection: Connection, claim: Record, staff: Staff, new: NewTask) -> int:
        if len(tasks.tasks_of(connection, claim.serial)) >= MOST_TASKS:
            raise Conflict(Text("По делу уже {n} задач.", "The claim already has {n} tasks.", n=MOST_TASKS))
        has_handler = any(user.login == claim.handler for user in staff.active)
        assignee = new.assignee or (claim.handler if has_handler else self.by)
        self._require_assignee(connection, staff, assignee)
        made = {"assignee": assignee, "status": "open", "created_at": self.now, "created_by": self.by}
        return tasks.add(connection, claim.serial, dict(new) | made | self._signature())

    def _change(self, connection: Connection, task: Task, staff: Staff, change: TaskChange) -> None:
        values = {name: value for name, value in change if value not in (None, getattr(task, name))}
        if not values:
            return
        if task.status != "open" and change.status != "open":
            raise Conflict(
                Text("Задача уже закрыта. Сначала верните её в работу.", "The task has ended. Reopen it first.")
            )
        if "assignee" in values:
            self._require_assignee(connection, staff, values["assignee"])
        tasks.update(connection, task.id, values | self._signature())

    def _require_assignee(self, connection: Connection, staff: Staff, login: str) -> None:
        staff.require(login, "assignee")
        if Sight(staff.everyone[login]).hidden_among(connection, [self.claim_id]):
            cause = Text("у этого сотрудника нет доступа к делу", "may not see this restricted claim")
            raise BadInput.at("assignee", cause)

    def _tell_assignee(self, connection: Connection, claim: int, task: Task, was: Task | None) -> None:
        """Of a task that someone else has given them or moved. News that is no longer true does not go."""
        if was and _news_key(was) == _news_key(task):
            return
        if was:
            outbox.withdraw(connection, claim, {f"news:task:{_news_key(was)}"})
        if task.status == "open" and task.assignee != self.by:
            line = Text(
                "Вам поручено: «{title}», срок — {due}.", "A task for you: “{title}”, due {due}.", **task._asdict()
            )
            settings, key = self.store.settings, _news_key(task)
            tell_handler(connection, settings, claim, "task", key, line, self.now, but=self.by, to=task.assignee)

    def _signature(self) -> dict[str, Any]:
        return {"changed_at": self.now, "changed_by": self.by}


def _news_key(task: Task) -> str:
    return f"{task.id}:{task.assignee}:{task.due}:{task.status}"


def _digest(data: object) -> str:
    return sha256(to_json(data).encode(errors="replace")).hexdigest()[:32]
