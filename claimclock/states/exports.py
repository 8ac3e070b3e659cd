"""A stored claim as a case file, and any case file as an assessment.

Today's guards cannot take every journal again: the rules may have moved on, or the policy's other claims. Such an
export also carries `as_recorded`, and while nobody has edited it, it is replayed as the server replays it.
"""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import AwareDatetime, BaseModel, ValidationError

from claimclock.basics import files
from claimclock.basics.dates import DateOrder, Moment
from claimclock.basics.errors import BadInput, ClaimclockError, unknown
from claimclock.basics.text import Text
from claimclock.law.tables import Law
from claimclock.money.policy import PolicyUse
from claimclock.money.settlement import Calculation
from claimclock.rulebooks.library import Library, corrected
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case, case_of
from claimclock.states.claim import NO_REGION, Claim, run_case
from claimclock.states.history import current_opening
from claimclock.states.journal import Entry, Review
from claimclock.states.opening import Opening
from claimclock.states.report import assessment_json
from claimclock.states.steps import read_step

AS_RECORDED = "as_recorded"
# A full journal is larger than any file that a person would write.
MOST_EXPORT_BYTES, MOST_EXPORT_VALUES = 64 * 2**20, 3_000_000
_IS_EXPORT = re.compile(rb'(\xef\xbb\xbf)?[\s{"]{0,40}as_recorded\b')
_MUST_AGREE = ("state", "deadlines", "indemnity", "outstanding", "penalty", "paid", "payees")


class _Line(BaseModel):
    recorded_at: AwareDatetime
    by: str | None
    calculation: Calculation | None
    review: Review | None


class _Journal(BaseModel):
    """Format 1: what the database holds of a claim besides its registration and its steps."""

    opened_at: AwareDatetime
    rulebook: dict[str, Any]
    others: PolicyUse
    lines: list[_Line]


def export(assessment: Assessment) -> dict[str, Any]:
    """A case file that `assess` takes, with the same dates and sums."""
    claim = assessment.claim
    case = claim.as_case(assessment.others)
    if _gives_the_same(case, assessment):
        return case
    lines = [
        _Line(recorded_at=each.recorded_at, by=each.by, calculation=each.calculation, review=each.review)
        for each in claim.entries
    ]
    journal = _Journal(
        opened_at=claim.opened_at, rulebook=claim.rulebook.as_json(), others=assessment.others, lines=lines
    )
    written = journal.model_dump_json()
    return {AS_RECORDED: {"format": "1", "digest": _digest(case, written), "journal": written}} | case


def _gives_the_same(case: dict[str, Any], stored: Assessment) -> bool:
    """With only the built-in rulebooks, and in the longest form in which a program might save it."""
    text, claim = json.dumps(case, indent=4), stored.claim
    with suppress(ClaimclockError):
        if len(text) <= files.MOST_BYTES and Library().get(claim.rulebook.name).edition == claim.rulebook.edition:
            again = CaseFile.of(files.parse_json(text)).assess(Library(), claim.law, stored.now)
            one, other = (assessment_json(each, "en") for each in (again, stored))
            return all(one.get(name) == other.get(name) for name in _MUST_AGREE)
    return False


def _digest(case: dict[str, Any], journal: object) -> str:
    """The same for JSON and YAML, which are read with every number as text."""

    def as_text(value: object) -> object:
        if isinstance(value, dict):
            return {name: as_text(each) for name, each in value.items() if name != AS_RECORDED}
        if isinstance(value, list):
            return [as_text(each) for each in value]
        return value if isinstance(value, str) else json.dumps(value)

    return sha256(json.dumps([as_text(case), journal], sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class CaseFile:
    """With a `journal`, it is an unedited export."""

    case: Case
    journal: _Journal | None = None

    @classmethod
    def read(cls, path: Path, encoding: str | None = None, date_order: DateOrder | None = None) -> "CaseFile":
        content = files.read_bytes(path, lambda head: MOST_EXPORT_BYTES if _IS_EXPORT.match(head) else files.MOST_BYTES)
        most_values = MOST_EXPORT_VALUES if _IS_EXPORT.match(content) else files.MOST_VALUES
        return cls.of(files.parse(files.decode(content, encoding), most_values), date_order)

    @classmethod
    def of(cls, data: Any, date_order: DateOrder | None = None) -> "CaseFile":
        kept = data.get(AS_RECORDED) if isinstance(data, dict) else None
        if not isinstance(kept, dict) or kept.get("digest") != _digest(data, kept.get("journal")):
            return cls(case_of(data, date_order))
        try:
            journal = _Journal.model_validate_json(kept.get("journal") or "") if kept.get("format") == "1" else None
        except ValidationError:
            journal = None
        if not journal or len(journal.lines) != len(steps := data.get("steps") or ()):
            cause = Text("испорчено или записано более новой версией", "is spoiled, or from a newer Claimclock")
            raise BadInput.at(AS_RECORDED, cause)
        # A closing entry may follow the most steps that a case can have.
        case = Case.read({name: value for name, value in data.items() if name != "steps"})
        return cls(case.model_copy(update={"steps": tuple(map(read_step, steps))}), journal)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.case.policy.timezone)

    def assess(self, library: Library, law: Law, now: datetime) -> Assessment:
        """Steps later than `now` are left out, and the rest then go through the guards."""
        case, journal, present = self.case, self.journal, Moment.of(now, self.zone)
        rulebook = corrected(Rulebook.read(journal.rulebook)) if journal else library.get(case.policy.rulebook)
        dates = (case.claim.notified_at, *(step.at for step in case.steps or () if step.at))
        if not journal or any(present.before(Moment.of(each, self.zone)) for each in dates):
            return Assessment(run_case(case, rulebook, law, now, leave_out_later=True), now, case.other_claims)
        entries = [
            Entry(index, step, **dict(line))
            for index, (step, line) in enumerate(zip(case.steps or (), journal.lines, strict=True))
        ]
        opening = Opening(policy=case.policy, claim=case.claim)
        if (region := current_opening(opening, entries).policy.region) and region not in (
            regions := law.calendar.additions.regions
        ):
            raise BadInput.at("policy.region", unknown(NO_REGION, region, regions))
        return Assessment(Claim(opening, rulebook, law, journal.opened_at, entries), now, journal.others)
