"""Registers in and out. This is all that the pages need; every call blocks, so make it from a thread.

Importing. A job runs in a background thread and keeps its progress in the database, for any process to show.

    start_import(store, content, name, login, options=Options(), *, dry_run=False, language="ru", clock=...) -> str
        Returns the job's id at once. Raises `TooLarge` past `MOST_BYTES`; any other fault of the file fails the job.
    confirm_import(store, job_id, login, *, clock=...) -> str
        Runs a finished dry run for real, with no second upload. Raises `Conflict` unless `job.can_confirm`.
    get_job(store, job_id) -> Job                  Raises `NotFound`.
    recent_jobs(store, limit=20) -> list[Job]      Newest first.
    refused_rows(store, job_id) -> Download        The rows to mend. Raises `NotFound` if there are none.

    Options(encoding=None, date_order=None, sheet=None, mapping=None, rulebook=None)
        `mapping` is the bytes of a mapping file; `rulebook` serves rows that name none.
    Job: id, login, name, dry_run, started_at, updated_at, percent (0 to 100), can_confirm, has_refused_rows,
        status ("running", "done", "failed", or "interrupted" once its process has died),
        error (a `Text`, if it failed), summary (a `Summary`, so far).
    Summary: rows, done, added, updated, unchanged, refused, skipped (titles, totals, repeated headings), steps,
        watched (claims that get a workflow), breaches, overdue, penalty (a `Decimal`), notes (a list of `Text`),
        problems (the first 200, each with row, column and reason, a `Text`).

Handing out. Each returns a `Download`: name, media_type, content.

    export_claims(store, chosen, now, form="xlsx", language="ru")     `chosen` is a `lists.Filter`; or form="csv".
    template(library, form="xlsx", language="ru")                     `library` is `store.reference.library()`.
    dossier(store, claim_id, now, language="ru")                      A ZIP. Raises `NotFound`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from claimclock.registers.dossiers import dossier
    from claimclock.registers.export import export_claims
    from claimclock.registers.jobs import Job, confirm_import, get_job, recent_jobs, refused_rows, start_import
    from claimclock.registers.limits import MOST_BYTES
    from claimclock.registers.options import Options
    from claimclock.registers.outcome import Summary
    from claimclock.registers.starter import template
    from claimclock.registers.writing import Download

__all__ = [
    "MOST_BYTES", "Download", "Job", "Options", "Summary", "confirm_import", "dossier", "export_claims", "get_job",
    "recent_jobs", "refused_rows", "start_import", "template",
]  # fmt: skip
_HOMES = {
    "MOST_BYTES": "limits", "Download": "writing", "Options": "options", "Summary": "outcome", "dossier": "dossiers",
    "export_claims": "export", "template": "starter",
}  # fmt: skip


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that `audit` pays for neither the database nor Temporal."""
    if name not in __all__:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'jobs')}"), name)
