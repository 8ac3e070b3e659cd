"""Audit a register, with no server."""

from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from claimclock.basics.dates import DateOrder
from claimclock.basics.files import read_bytes
from claimclock.basics.text import Language
from claimclock.registers import audit as auditing
from claimclock.registers.limits import MOST_BYTES
from claimclock.registers.outcome import RowProblem
from claimclock.registers.reading.options import Options
from claimclock.registers.writing.audit_report import audit_json, audit_pages, notes_of
from claimclock.registers.writing.spreadsheet import download
from claimclock.sdk.inputs import FilePath, moment_from, reference_from


class AuditReport:
    """A row in `refused` is in no figure, so look there and in `notes` before trusting the totals."""

    def __init__(self, found: auditing.Audit, language: Language) -> None:
        self._found = found
        self._language: Language = language
        self.as_of: date = found.as_of
        self.claims: list[auditing.Finding] = found.findings
        self.refused: list[RowProblem] = found.problems
        self.notes: list[str] = [note.to(language) for note in notes_of(found)]
        self.totals: dict[str, Any] = found.totals()

    @property
    def json(self) -> dict[str, Any]:
        """What `claimclock audit --json` prints."""
        return audit_json(self._found, self._language)

    def workbook(self) -> bytes:
        """The XLSX that `claimclock audit --out` writes."""
        return download("audit", "xlsx", audit_pages(self._found), self._language).content


def audit(
    register: FilePath | bytes,
    as_of: date | str | None = None,
    *,
    mapping: FilePath | bytes | None = None,
    rulebook: str | None = None,
    sheet: str | None = None,
    language: Language = "en",
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    config_dir: FilePath | None = None,
) -> AuditReport:
    """Missed deadlines and penalties of an XLSX, XLS, ODS or CSV file. Raises `BadInput` if it cannot be read."""
    moment, reference = moment_from(as_of, date_order), reference_from(config_dir)
    content = register if isinstance(register, bytes) else read_bytes(Path(register), MOST_BYTES)
    own_words = mapping if mapping is None or isinstance(mapping, bytes) else read_bytes(Path(mapping))
    options = Options(encoding, date_order, sheet, own_words, rulebook)
    return AuditReport(auditing.audit(content, options, reference, datetime.now(UTC), moment), language)
