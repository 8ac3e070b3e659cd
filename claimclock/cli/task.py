"""`claimclock task ...`: add, change and list tasks. A running server learns of them within seconds."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer

from claimclock.basics.text import Text
from claimclock.cli.claim import SHELL_USER, ClaimName, KeyOption, UserOption
from claimclock.cli.options import JsonFlag, Lang, LangOption, OrderOption, date_order, print_json

if TYPE_CHECKING:
    from claimclock.states.tasks import NewTask, Task, TaskChange
    from claimclock.store.claims import Store

app = typer.Typer(help="Add, change and list the tasks on claims.", no_args_is_help=True)
TaskNumber = Annotated[int, typer.Argument(metavar="TASK", help="The task's id, which `task list` gives.")]
_STATUSES = {
    "open": Text("в работе", "open"),
    "done": Text("выполнена", "done"),
    "cancelled": Text("отменена", "cancelled"),
}


@app.command()
def add(
    claim: ClaimName,
    title: Annotated[str, typer.Argument(help="What to do.")],
    due: Annotated[str, typer.Option(metavar="DATE", help="The day by which to do it.")],
    assignee: Annotated[str | None, typer.Option(help="A login (default: the claim's handler).")] = None,
    user: UserOption = None,
    key: KeyOption = None,
    order: OrderOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Add a task: claimclock task add У-118/25 "Call the neighbour" --due 2025-06-02"""
    from claimclock.states.tasks import NewTask

    new = NewTask.read({"title": title, "due": due, "assignee": assignee}, date_order(order))
    _save(claim, new, 0, user, key, as_json)


@app.command()
def change(
    claim: ClaimName,
    task: TaskNumber,
    title: Annotated[str | None, typer.Option()] = None,
    due: Annotated[str | None, typer.Option(metavar="DATE")] = None,
    assignee: Annotated[str | None, typer.Option()] = None,
    status: Annotated[str | None, typer.Option(help="open, done or cancelled.")] = None,
    user: UserOption = None,
    key: KeyOption = None,
    order: OrderOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Change, cancel or reopen a task."""
    from claimclock.states.tasks import TaskChange

    given = {"title": title, "due": due, "assignee": assignee, "status": status}
    _save(claim, TaskChange.read(given, date_order(order)), task, user, key, as_json)


@app.command()
def complete(
    claim: ClaimName,
    task: TaskNumber,
    user: UserOption = None,
    key: KeyOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Mark a task as done."""
    from claimclock.states.tasks import TaskChange

    _save(claim, TaskChange(status="done"), task, user, key, as_json)


@app.command("list")
def list_tasks(
    claim: Annotated[str | None, typer.Argument(metavar="[CLAIM]", help="The claim's number or id.")] = None,
    assignee: Annotated[str | None, typer.Option(help="Only this user's.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=1_000_000)] = 500,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """List all of one claim's tasks, or the department's open ones, the earliest due first."""
    from claimclock.cli.stores import existing_store
    from claimclock.store import tasks
    from claimclock.store.claims import find_id

    store = existing_store()
    with store.db.read() as connection:
        if claim:
            row = store.load(connection, find_id(connection, claim)).row
            own = (task for task in tasks.tasks_of(connection, row.serial) if assignee in (None, task.assignee))
            found = [(task, row.number) for task in own][:limit]
        else:
            listed = tasks.list_tasks(connection, [assignee] if assignee else None, limit)
            found = [(each.task, each.number) for each in listed]
    if as_json:
        print_json([_as_json(store, task) | {"number": number} for task, number in found])
    else:
        _print(found)


def _save(
    claim: str, asked: "NewTask | TaskChange", task_id: int, login: str | None, key: str | None, as_json: bool
) -> None:
    from claimclock.activities.tasks import TaskWriter
    from claimclock.cli.stores import existing_store
    from claimclock.store.claims import find_id
    from claimclock.store.users import Staff

    store, now = existing_store(), datetime.now(UTC)
    with store.db.read() as connection:
        row = store.load(connection, find_id(connection, claim)).row
        if login:
            Staff(connection, now.date()).require(login, "--user")
    task = TaskWriter(store, row.id, login or SHELL_USER, now, key).save(asked, task_id)
    if as_json:
        print_json(_as_json(store, task))
    else:
        _print([(task, row.number)])


def _as_json(store: "Store", task: "Task") -> dict[str, Any]:
    return task.as_json(datetime.now(store.settings.zone).date())


def _print(found: list[tuple["Task", str]]) -> None:
    from claimclock.cli.options import say
    from claimclock.cli.tables import print_table

    if not found:
        say(Text("Задач нет.", "There are no tasks."))
        return
    headings = [("№", "Id"), ("Дело", "Claim"), ("Срок", "Due"), ("Кому", "Assignee"), ("Статус", "Status")]
    print_table(
        Text("Задачи", "Tasks"),
        [*(Text(*each) for each in headings), Text("Что сделать", "What to do")],
        ((task.id, number, task.due, task.assignee, _STATUSES[task.status], task.title) for task, number in found),
    )
