"""The files that commands write, each for its owner alone."""

from pathlib import Path
from typing import Annotated

import typer

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.cli.options import print_json, say
from claimclock.store.private_files import write_private

ForceFlag = Annotated[bool, typer.Option("--force", help="Replace the file if it is there.")]


def check_free(path: Path, force: bool) -> None:
    if path.exists() and not force:
        raise BadInput.at(
            str(path), Text("файл уже есть; --force заменит его", "is there already; --force replaces it")
        )


def save(path: Path, content: bytes, force: bool, as_json: bool) -> None:
    check_free(path, force)
    write_private(path, content)
    if as_json:
        print_json({"file": str(path), "bytes": len(content)})
    else:
        say(Text("Записано: {path}", "Written: {path}", path=path))
