"""The two ways to page through a list: by offset, and by cursor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Query

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text

T = TypeVar("T")
CursorQuery = Annotated[
    str | None, Query(description="`next_cursor` of the page before. Unlike `offset`, it skips no row.")
]


def require_one_way(offset: int, cursor: str | None) -> None:
    if offset and cursor:
        raise BadInput.at("cursor", Text("не сочетается с offset", "does not go with offset"))


@dataclass
class Place:
    limit: Annotated[int, Query(ge=1, le=500)] = 50
    offset: Annotated[int, Query(ge=0, le=10_000_000)] = 0
    cursor: CursorQuery = None

    def __post_init__(self) -> None:
        require_one_way(self.offset, self.cursor)

    def page(
        self, found: Sequence[T], shown: Callable[[T], object], cursor_after: Callable[[T], str]
    ) -> dict[str, Any]:
        """`found` has one row more than `limit` if there is a next page."""
        has_more = len(found) > self.limit
        return {
            "items": [shown(each) for each in found[: self.limit]],
            "next_offset": self.offset + self.limit if has_more and not self.cursor else None,
            "next_cursor": cursor_after(found[self.limit - 1]) if has_more else None,
        }


Paged = Annotated[Place, Depends()]
