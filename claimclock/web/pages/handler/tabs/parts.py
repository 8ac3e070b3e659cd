"""What a tab of the claim's page, or a line of its header, is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection

from claimclock.basics.text import Text
from claimclock.states.assessment import Assessment
from claimclock.store.claims import Stored
from claimclock.store.users import Staff
from claimclock.web.pages.visit import Visit


class OpenClaim(NamedTuple):
    """One reading of the claim, shared by every part of its page."""

    visit: Visit
    connection: Connection
    stored: Stored
    assessment: Assessment
    staff: Staff

    @property
    def serial(self) -> int:
        return int(self.stored.row.serial)


def no_values(_claim: OpenClaim) -> dict[str, Any]:
    return {}


@dataclass(frozen=True)
class Tab:
    """`values` is called only when the tab is shown. `count`, for the number beside its title, on every visit."""

    name: str
    title: Text
    template: str
    values: Callable[[OpenClaim], dict[str, Any]] = no_values
    count: Callable[[OpenClaim], int] | None = None


class HeaderLine(NamedTuple):
    """Shown above the tabs, on all of them. Its template prints nothing when it has nothing to say."""

    template: str
    values: Callable[[OpenClaim], dict[str, Any]] = no_values
