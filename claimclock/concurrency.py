"""Doing one thing to many items, a few at a time."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable
from typing import TypeVar

T = TypeVar("T")


async def for_each(items: Iterable[T], work: Callable[[T], Awaitable[object]], at_once: int) -> None:
    """A failure is raised as it is, once no work is under way any more."""
    waiting = iter(items)

    async def drain() -> None:
        for item in waiting:
            await work(item)

    for failure in await asyncio.gather(*(drain() for _ in range(at_once)), return_exceptions=True):
        if failure:
            raise failure
