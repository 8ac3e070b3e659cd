"""Add, change and list tasks, and list booked inspections."""

import asyncio
from contextlib import suppress
from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse

from claimclock.activities.tasks import TaskWriter
from claimclock.basics.errors import Unavailable
from claimclock.states.tasks import NewTask, Task, TaskChange, TaskStatus
from claimclock.store import inspections, tasks
from claimclock.store.restrictions import Sight
from claimclock.web.api.access import STRICT, ApiUser
from claimclock.web.api.claims import Key, read_body
from claimclock.web.api.paging import Paged
from claimclock.web.api.schema import answers, body
from claimclock.web.services import Services, WithServices

router = APIRouter(prefix="/api/v1", tags=["tasks"])
REFRESH_SECONDS = 3
MOST_INSPECTIONS = 2000


async def save_task(
    services: Services, claim_id: str, by: str, key: str | None, asked: NewTask | TaskChange, task_id: int = 0
) -> Task:
    writer = TaskWriter(services.store, claim_id, by, services.clock(), key)
    task = await asyncio.to_thread(writer.save, asked, task_id)
    # The task is safe, and its claim is marked: if Temporal is away now, the sweep wakes the claim later.
    with suppress(Unavailable, TimeoutError):
        async with asyncio.timeout(REFRESH_SECONDS):
            await services.desk.refresh(claim_id)
    return task


def _shown(services: Services, task: Task) -> dict[str, Any]:
    return task.as_json(services.clock().astimezone(services.store.settings.zone).date())


@router.post(
    "/claims/{id}/tasks", status_code=201, responses=answers(201, "Task", 404, 409, 413), openapi_extra=body("NewTask")
)
async def add_task(id: str, request: Request, services: WithServices, user: ApiUser, key: Key = None) -> Response:
    """Add a task, also to a closed claim. The claim's workflow reminds the assignee of it."""
    task = await save_task(services, id, user.login, key, NewTask.read(await read_body(request)))
    return JSONResponse(_shown(services, task), 201, {"Location": f"{router.prefix}/claims/{id}/tasks/{task.id}"})


@router.get("/claims/{id}/tasks", responses=answers(200, "TaskList", 404))
def list_claims_tasks(id: str, services: WithServices, _user: ApiUser) -> Response:
    """All of the claim's tasks, the earliest due first."""
    with services.store.db.read() as connection:
        found = tasks.tasks_of(connection, services.store.load(connection, id).row.serial)
    return JSONResponse({"items": [_shown(services, each) for each in found]})


@router.get("/claims/{id}/tasks/{task}", responses=answers(200, "Task", 404))
def get_task(id: str, task: int, services: WithServices, _user: ApiUser) -> Response:
    with services.store.db.read() as connection:
        found = tasks.get_task(connection, services.store.load(connection, id).row.serial, task)
    return JSONResponse(_shown(services, found))


@router.post(
    "/claims/{id}/tasks/{task}", responses=answers(200, "Task", 404, 409, 413), openapi_extra=body("TaskChange")
)
async def change_task(
    id: str, task: int, request: Request, services: WithServices, user: ApiUser, key: Key = None
) -> Response:
    """Change the given fields. With `status`, this completes, cancels or reopens the task."""
    change = TaskChange.read(await read_body(request))
    return JSONResponse(_shown(services, await save_task(services, id, user.login, key, change, task)))


@router.post("/claims/{id}/tasks/{task}/complete", responses=answers(200, "Task", 404, 409))
async def complete_task(id: str, task: int, services: WithServices, user: ApiUser, key: Key = None) -> Response:
    done = await save_task(services, id, user.login, key, TaskChange(status="done"), task)
    return JSONResponse(_shown(services, done))


@router.get("/tasks", responses=answers(200, "TaskPage"), dependencies=STRICT)
def list_tasks(
    services: WithServices, user: ApiUser, place: Paged, assignee: str | None = None, status: TaskStatus = "open"
) -> Response:
    """The department's tasks, the earliest due first."""
    with services.store.db.read() as connection:
        assignees = [assignee] if assignee else None
        found = tasks.list_tasks(
            connection, assignees, place.limit + 1, place.offset, status, sight=Sight(user), after=place.cursor
        )

    def shown(each: tasks.ListedTask) -> dict[str, Any]:
        return _shown(services, each.task) | {"claim_id": each.claim_id, "number": each.number}

    return JSONResponse(place.page(found, shown, lambda each: tasks.BY_DUE.cursor.write(each.task.due, each.task.id)))


@router.get("/inspections", responses=answers(200, "InspectionList"), dependencies=STRICT)
def list_inspections(
    services: WithServices,
    user: ApiUser,
    day: Annotated[date | None, Query(description="In each policy's zone. By default, the office's today.")] = None,
) -> Response:
    """The inspections that are booked for a day and not yet recorded."""
    day = day or services.clock().astimezone(services.store.settings.zone).date()
    with services.store.db.read() as connection:
        found = inspections.between(connection, day, day, MOST_INSPECTIONS, Sight(user))
    items = [each.booking.as_json() | {"claim_id": each.claim_id, "number": each.number} for each in found]
    return JSONResponse({"items": items})
