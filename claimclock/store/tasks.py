"""Tasks in the database. They are kept beside the journal, since they change nothing that it gives."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, select

from claimclock.basics.errors import NotFound
from claimclock.basics.text import Text
from claimclock.states.tasks import Task, TaskStatus
from claimclock.store.cursors import Order
from claimclock.store.diary_tables import task_requests, tasks
from claimclock.store.files import LARGEST_ID
from claimclock.store.restrictions import WHOLE, Sight
from claimclock.store.tables import Record, claims

BY_DUE = Order(tasks.c.due, tasks.c.id)
_COLUMNS = [tasks.c[name] for name in Task._fields]
_OF_CLAIM = select(*_COLUMNS).where(tasks.c.claim == bindparam("claim")).order_by(tasks.c.due, tasks.c.id)


class ListedTask(NamedTuple):
    task: Task
    claim_id: str
    number: str
    holder: str


def tasks_of(connection: Connection, claim: int) -> list[Task]:
    """The earliest due first."""
    return [Task(*row) for row in connection.execute(_OF_CLAIM, {"claim": claim})]


def get_task(connection: Connection, claim: int, task: int) -> Task:
    query = _OF_CLAIM.where(tasks.c.id == task)
    if not 0 < task <= LARGEST_ID or not (row := connection.execute(query, {"claim": claim}).first()):
        raise NotFound(Text("Такой задачи нет.", "There is no such task."))
    return Task(*row)


def list_tasks(
    connection: Connection,
    assignees: Sequence[str] | None,
    limit: int,
    offset: int = 0,
    status: TaskStatus = "open",
    *,
    sight: Sight = WHOLE,
    after: str | None = None,
) -> list[ListedTask]:
    """Across claims, the earliest due first. With no `assignees`, everyone's."""
    query = select(*_COLUMNS, claims.c.id.label("claim_id"), claims.c.number, claims.c.holder).join_from(tasks, claims)
    query = BY_DUE.applied(query.where(tasks.c.status == status, sight.over(tasks.c.claim)), after)
    if assignees is not None:
        query = query.where(tasks.c.assignee.in_([login for login in assignees if login.isprintable()]))
    rows = connection.execute(query.limit(limit).offset(offset))
    return [ListedTask(Task(*row[: len(_COLUMNS)]), row.claim_id, row.number, row.holder) for row in rows]


def add(connection: Connection, claim: int, values: dict[str, Any]) -> int:
    return connection.execute(tasks.insert().returning(tasks.c.id), values | {"claim": claim}).scalar_one()


def update(connection: Connection, task: int, values: dict[str, Any]) -> None:
    connection.execute(tasks.update().where(tasks.c.id == task).values(values))


def earlier_request(connection: Connection, claim: int, key: str) -> Record | None:
    same = (task_requests.c.claim == claim, task_requests.c.key == key)
    return connection.execute(select(task_requests).where(*same)).first()


def keep_request(connection: Connection, claim: int, key: str, digest: str, task: int) -> None:
    connection.execute(task_requests.insert(), {"claim": claim, "key": key, "digest": digest, "task": task})
