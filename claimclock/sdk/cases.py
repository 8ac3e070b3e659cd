"""Assess a case and load a rulebook, with no server."""

from collections.abc import Mapping
from datetime import UTC, date, datetime
from pathlib import Path

from claimclock.basics.dates import DateOrder, Moment, end_of
from claimclock.basics.files import MOST_VALUES, parse_json
from claimclock.basics.text import Language
from claimclock.rulebooks.schema import Rulebook
from claimclock.sdk.inputs import CaseSource, FilePath, moment_from, reference_from, to_json
from claimclock.sdk.results import Assessment, assessment_fields
from claimclock.states.exports import AS_RECORDED, MOST_EXPORT_VALUES, CaseFile
from claimclock.states.report import assessment_json


def assess(
    case: CaseSource,
    as_of: date | str | None = None,
    *,
    language: Language = "en",
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    config_dir: FilePath | None = None,
) -> Assessment:
    """Deadlines, indemnity and penalty of a case file, or of a mapping of the same shape.

    A bare day in `as_of` means its end, and later steps are left out. Raises `BadInput` or `Refused`.
    """
    moment, reference = moment_from(as_of, date_order), reference_from(config_dir)
    if isinstance(case, Mapping):
        read = CaseFile.of(
            parse_json(to_json(case), MOST_EXPORT_VALUES if AS_RECORDED in case else MOST_VALUES), date_order
        )
    else:
        read = CaseFile.read(Path(case), encoding, date_order)
    zone = read.zone
    now = (Moment.of(moment, zone).time or end_of(moment, zone)) if moment else datetime.now(UTC)
    shown = assessment_json(read.assess(reference.library(), reference.law(), now), language)
    return Assessment(**assessment_fields(shown))


def load_rulebook(name: str, *, config_dir: FilePath | None = None) -> Rulebook:
    """A built-in rulebook, or one in `config_dir/rulebooks`. Raises `BadInput` for an unknown name."""
    return reference_from(config_dir).library().get(name)
