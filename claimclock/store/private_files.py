"""Files that hold claims or keys, and so are for their owner alone."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def private_file(path: Path) -> Iterator[BinaryIO]:
    """Takes the place of `path` only once it is whole, so nobody who could read the old file reads the new one.

    Windows has no such mode: there the file gets the rights of its folder.
    """
    if path.exists() and not path.is_file():
        # A pipe or a terminal keeps nothing, and must not be replaced.
        with path.open("wb") as stream:
            yield stream
        return
    real = path.resolve()
    draft = real.with_name(f".claimclock-{secrets.token_hex(6)}.part")
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(real)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = str(path)
        raise
    finally:
        if draft.exists():
            draft.unlink()


def write_private(path: Path, content: bytes) -> None:
    with private_file(path) as file:
        file.write(content)
