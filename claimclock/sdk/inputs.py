"""What a program may pass for a case, a moment and a folder."""

import json
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any

from claimclock.basics.dates import DateOrder, parse_when
from claimclock.basics.errors import BadInput, Invalid
from claimclock.basics.files import parse_json
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.text import Text
from claimclock.reference import Reference
from claimclock.states.case import Case, read_case
from claimclock.store.offline import reference_from_environment

FilePath = str | PathLike[str]
CaseSource = FilePath | Mapping[str, Any]


def to_json(data: Mapping[str, Any]) -> str:
    """Sums go as digits, never through a float."""

    def plain(value: object) -> object:
        if isinstance(value, Decimal):
            return f"{value:f}"
        if isinstance(value, date):
            return value.isoformat()
        if isinstance(value, Mapping):
            return dict(value)
        kind = type(value).__name__
        raise BadInput.at("", Text("значение типа {kind} не годится", "cannot hold a value of type {kind}", kind=kind))

    return json.dumps(data, default=plain)


def case_from(source: CaseSource, encoding: str | None = None, date_order: DateOrder | None = None) -> Case:
    if isinstance(source, Mapping):
        # By way of JSON, so that it is read as a server would read it, and within the same limits.
        require_visible(data := parse_json(to_json(source)))
        return Case.read(data, date_order)
    return read_case(Path(source), encoding, date_order)


def moment_from(as_of: date | str | None, date_order: DateOrder | None) -> date | None:
    try:
        return None if as_of is None else parse_when(as_of, date_order)
    except Invalid as error:
        raise BadInput.at("as_of", error.cause) from None


def reference_from(config_dir: FilePath | None) -> Reference:
    if config_dir is None:
        return reference_from_environment()
    # A slip in the name would otherwise give sums by the built-in tables, with no word of it.
    if not (folder := Path(config_dir).expanduser()).is_dir():
        raise BadInput.at("config_dir", Text("нет папки {folder}", "there is no folder {folder}", folder=folder))
    return Reference(folder)
