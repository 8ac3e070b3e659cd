"""The claim's tasks and files as tabs, and its booked inspection and next task in the header."""

from typing import Any

from claimclock.basics.text import Text
from claimclock.store import files, inspections, messages, refiling, tasks
from claimclock.web.pages.handler.tabs.parts import HeaderLine, OpenClaim, Tab


def _header(claim: OpenClaim) -> dict[str, Any]:
    return {
        "booking": inspections.booking_of(claim.stored.claim.facts),
        "tasks": tasks.tasks_of(claim.connection, claim.serial),
    }


def _tasks(claim: OpenClaim) -> dict[str, Any]:
    return {"assignees": {user.login: user.name for user in claim.staff.active}, "failed_task": None}


def _open_tasks(claim: OpenClaim) -> int:
    return sum(task.status == "open" for task in tasks.tasks_of(claim.connection, claim.serial))


def _files(claim: OpenClaim) -> dict[str, Any]:
    return {
        "by_mail": messages.files_from_others(claim.connection, claim.serial),
        "file_changes": refiling.changes_of(claim.connection, claim.serial),
        "serial": claim.serial,
    }


def _file_count(claim: OpenClaim) -> int:
    return files.count_attachments(claim.connection, claim.serial)


DIARY_LINE = HeaderLine("diary/header.html", _header)
TASKS = Tab("tasks", Text("Задачи", "Tasks"), "diary/tab.html", _tasks, _open_tasks)
FILES = Tab("files", Text("Файлы", "Files"), "files/tab.html", _files, _file_count)
