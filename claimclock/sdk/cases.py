"""Assess a case and load a rulebook, with no server."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from claimclock.basics.dates import DateOrder, Moment, end_of
from claimclock.basics.text import Language
from claimclock.rulebooks.schema import Rulebook
from claimclock.sdk.inputs import CaseSource, FilePath, case_from, moment_from, reference_from
from claimclock.sdk.results import Assessment, assessment_fields
from claimclock.states import assessment
from claimclock.states.claim import run_case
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
    read = case_from(case, encoding, date_order)
    zone = ZoneInfo(read.policy.timezone)
    now = (Moment.of(moment, zone).time or end_of(moment, zone)) if moment else datetime.now(UTC)
    claim = run_case(read, reference.library().get(read.policy.rulebook), reference.law(), now, leave_out_later=True)
    shown = assessment_json(assessment.Assessment(claim, now, read.other_claims), language)
    return Assessment(**assessment_fields(shown))


def load_rulebook(name: str, *, config_dir: FilePath | None = None) -> Rulebook:
    """A built-in rulebook, or one in `config_dir/rulebooks`. Raises `BadInput` for an unknown name."""
    return reference_from(config_dir).library().get(name)
