"""Keeps the garbage collector from walking a large register again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

YOUNG_OBJECTS = 5_000_000


@contextmanager
def few_collections() -> Iterator[None]:
    young, *older = gc.get_threshold()
    gc.set_threshold(max(young, YOUNG_OBJECTS), *older)
    try:
        yield
    finally:
        # Of two jobs that overlap, the one that raised the threshold is the one to lower it.
        if young < YOUNG_OBJECTS:
            gc.set_threshold(young, *older)
