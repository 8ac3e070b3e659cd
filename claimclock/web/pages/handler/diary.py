"""Tasks and booked inspections: on the claim's page, in My work, and as lists of their own."""

from dataclasses import replace
from datetime import date
from typing import Any

from fastapi import APIRouter, Response

from claimclock.basics.dates import DAY
from claimclock.basics.errors import BadInput, ClaimclockError, NotFound
from claimclock.basics.lookalikes import number_key
from claimclock.basics.models import Day, Model
from claimclock.basics.text import Text
from claimclock.states.tasks import NewTask, TaskChange
from claimclock.store import inspections, tasks
from claimclock.store.inspections import ListedInspection
from claimclock.store.users import Staff
from claimclock.web.api.tasks import MOST_INSPECTIONS, save_task
from claimclock.web.errors import status_of
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.handler.claim import claim_page
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Visit, new_key, own_address, redirect

router = APIRouter()
WEEK, MOST_UNRECORDED, TASKS_A_PAGE = 7, 100, 100
EVERYONE = "*"
_LABELS = {
    "title": Text("Что сделать", "What to do"),
    "due": Text("Срок", "Due"),
    "assignee": Text("Кому", "Assignee"),
}


class _Week(Model):
    day: Day


@router.post("/claims/{id}/tasks")
def add_task(visit: SignedIn, id: str) -> Response:
    typed = {name: visit.posted(name).strip() or None for name in _LABELS}
    return _save(visit, id, NewTask, typed)


@router.post("/claims/{id}/tasks/{task}")
def change_task(visit: SignedIn, id: str, task: int) -> Response:
    """Only what was changed in the form is saved, so that it undoes nobody else's change."""
    given = (name for name in (*_LABELS, "status") if name in visit.form)
    typed = {name: visit.posted(name) for name in given if visit.posted(name) != visit.posted(f"was_{name}")}
    return _save(visit, id, TaskChange, typed, task)


def _save(
    visit: Visit, claim_id: str, model: type[NewTask | TaskChange], typed: dict[str, Any], task: int = 0
) -> Response:
    try:
        asked = model.read(typed, "dmy" if visit.language == "ru" else None)
        visit.wait(save_task(visit.services, claim_id, visit.user.login, visit.key, asked, task))
    except NotFound:
        raise
    except ClaimclockError as error:
        again = replace(visit, form=visit.form | {"key": [new_key()]})
        return claim_page(again, claim_id, status_of(error), "tasks", problem=_labelled(error), failed_task=task)
    return redirect(own_address(visit.posted("next"), f"/claims/{claim_id}?tab=tasks&done=saved"))


def _labelled(error: ClaimclockError) -> Text:
    if isinstance(error, BadInput) and (label := _LABELS.get(error.problems[0].field)):
        return Text("{label}: {cause}", "{label}: {cause}", label=label, cause=error.problems[0].cause)
    return error.text


@router.get("/tasks")
def list_tasks(visit: SignedIn) -> Response:
    chosen, asked = visit.query("assignee"), visit.query("page")
    number = max(int(asked), 1) if asked.isdecimal() and len(asked) < 6 else 1
    with visit.store.db.read() as connection:
        staff = Staff(connection, visit.today)
        assignees = None if chosen == EVERYONE else [chosen] if chosen else staff.answered_for_by(visit.user.login)
        found = tasks.list_tasks(
            connection, assignees, TASKS_A_PAGE + 1, (number - 1) * TASKS_A_PAGE, sight=visit.sight
        )
    return page(
        visit,
        "diary/tasks.html",
        listed=found[:TASKS_A_PAGE],
        number=number,
        has_more=len(found) > TASKS_A_PAGE,
        chosen=chosen,
        names=names_of(staff),
    )


@router.get("/inspections")
def list_inspections(visit: SignedIn) -> Response:
    first = _Week.read({"day": visit.query("day")}).day if visit.query("day") else visit.today
    with visit.store.db.read() as connection:
        staff = Staff(connection, visit.today)
        found = inspections.between(connection, first, first + (WEEK - 1) * DAY, MOST_INSPECTIONS, visit.sight)
        earlier = inspections.between(connection, date.min, first - DAY, MOST_UNRECORDED, visit.sight)
    days = [first + offset * DAY for offset in range(WEEK)]
    names = names_of(staff)
    return page(
        visit,
        "diary/inspections.html",
        days={day: _by_inspector([each for each in found if each.booking.when.day == day], names) for day in days},
        first=first,
        week=WEEK * DAY,
        unrecorded=earlier if first == visit.today else [],
        is_cut=len(found) == MOST_INSPECTIONS,
        names=names,
    )


def _by_inspector(found: list[ListedInspection], names: dict[str, str]) -> list[tuple[str, list[ListedInspection]]]:
    """The inspector is typed freely, so spellings that differ in case or spacing are one. The unnamed come last."""
    groups: dict[str, tuple[str, list[ListedInspection]]] = {}
    for each in found:
        name = names.get(each.booking.inspector or "") or each.booking.inspector or ""
        groups.setdefault(number_key(name).replace(" ", ""), (name, []))[1].append(each)
    return sorted(groups.values(), key=lambda group: (not group[0], group[0].casefold()))
