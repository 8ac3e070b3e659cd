"""What My work shows above its claims. To add a section, give its template and the values that it needs."""

from collections.abc import Callable
from typing import Any, NamedTuple

from sqlalchemy import Connection

from claimclock.store.users import Staff
from claimclock.web.pages.handler.work_diary import diary_of
from claimclock.web.pages.handler.work_inbox import inbox_of
from claimclock.web.pages.visit import Visit


class WorkSection(NamedTuple):
    """Its template prints nothing when it has nothing to say."""

    template: str
    values: Callable[[Visit, Connection, Staff], dict[str, Any]]


WORK_SECTIONS: list[WorkSection] = [
    WorkSection("inbox/my_work.html", inbox_of),
    WorkSection("diary/my_work.html", diary_of),
]
