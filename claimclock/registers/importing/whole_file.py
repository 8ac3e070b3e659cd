"""A register into the store, a short transaction at a time."""

import time
from collections.abc import Callable, Iterator
from datetime import date, datetime
from heapq import nsmallest

from sqlalchemy import select

from claimclock.activities.post import staff_letter
from claimclock.activities.upkeep import listed
from claimclock.basics.errors import Unavailable
from claimclock.basics.text import Text
from claimclock.registers.importing.batches import Batch, Importer, Share
from claimclock.registers.importing.match_handlers import Handlers
from claimclock.registers.importing.stored_claims import Siblings
from claimclock.registers.outcome import MOST_SHOWN, Summary
from claimclock.registers.reading.cells import folded
from claimclock.registers.reading.register import Register
from claimclock.registers.rebuilding.draft_claims import Drafting
from claimclock.registers.rebuilding.group_by_policy import Policies
from claimclock.registers.rebuilding.take_steps import Historian
from claimclock.store import outbox
from claimclock.store.claims import Store
from claimclock.store.tables import claims
from claimclock.store.users import Staff
from claimclock.templates.letters import Letters

CLAIMS_A_BATCH, STEPS_A_BATCH = 250, 4000
# A writer that waits for SQLite looks again every 0.1 s, so a shorter gap could starve a handler's step.
GAP_SECONDS = 0.12
MOST_ATTEMPTS, MOST_OUTAGES = 20, 3
CLAIMS_A_SUMMARY = 20
Clock = Callable[[], datetime]


class Import:
    """`summary` and `problems` are true at every moment, also after a failure."""

    def __init__(
        self, store: Store, register: Register, by: str | None, clock: Clock, *, dry_run: bool, resumes: bool = False
    ) -> None:
        """One that `resumes` a killed import also reports the claims which that one brought in and never told of."""
        self.resumes = resumes
        self.store, self.register, self.by, self.clock, self.dry_run = store, register, by, clock, dry_run
        with store.db.read() as connection:
            apart = set(map(folded, connection.scalars(select(claims.c.number).where(claims.c.same_as > 0))))
        drafting = Drafting(register, store.reference.library(), store.settings.language, self._today())
        self.policies = Policies(drafting, apart)
        self.problems = self.policies.problems
        self.summary = Summary(rows=len(register.rows), skipped=register.skipped)
        self._overdue: list[tuple[datetime, str]] = []
        self._written_at = 0.0

    def run(self, progress: Callable[[Summary], None] = lambda _: None) -> Summary:
        with self.store.db.read() as connection:
            handlers = Handlers(Staff(connection, self._today()).active)
        carried: Siblings | None = None
        try:
            for shares in self._batches():
                batch = self._settle(shares, handlers, carried)
                self._count(batch)
                carried = batch.unfinished
                progress(self.summary)
        finally:
            self.problems.sort(key=lambda problem: problem.row)
            self.summary.refused, self.summary.problems = len(self.problems), self.problems
            self.summary.notes = self.register.remarks.all()
        return self.summary

    def _batches(self) -> Iterator[list[Share]]:
        shares: list[Share] = []
        rows = steps = 0
        for policy in self.policies:
            start = 0
            for end, draft in enumerate(policy.drafts, 1):
                rows, steps = rows + 1, steps + len((draft.details and draft.details.steps) or draft.planned)
                is_last = end == len(policy.drafts)
                # A dry run writes nothing, so the rest of a policy would not see what its first part used.
                is_full = (rows >= CLAIMS_A_BATCH or steps >= STEPS_A_BATCH) and (is_last or not self.dry_run)
                if is_last or is_full:
                    shares.append((policy, policy.drafts[start:end]))
                    start = end
                if is_full:
                    yield shares
                    shares, rows, steps = [], 0, 0
        if shares:
            yield shares

    def _settle(self, shares: list[Share], handlers: Handlers, carried: Siblings | None) -> Batch:
        store, outages = self.store, 0
        for _ in range(MOST_ATTEMPTS):
            historian = Historian(store.reference.law(), self.clock(), store.settings.language, self.register.remarks)
            try:
                batch = Batch(Importer(store, historian, handlers, self.policies.numbers, self.by), shares, carried)
                if self.dry_run or not batch.changes:
                    return batch
                if store.db.is_sqlite:
                    time.sleep(max(self._written_at + GAP_SECONDS - time.monotonic(), 0))
                is_written, self._written_at = batch.write(), time.monotonic()
                if is_written:
                    return batch
            except Unavailable:
                if (outages := outages + 1) > MOST_OUTAGES:
                    raise
            carried = None  # It counts the acts of an attempt that was not written.
        raise Unavailable(
            Text("Эти дела всё время меняются; повторите импорт.", "These claims keep changing; import again.")
        )

    def _count(self, batch: Batch) -> None:
        summary = self.summary
        for row, refused in batch.refused:
            self.policies.refuse(row, refused)
        for policy, doubts in batch.doubts:
            policy.doubts = doubts
        for change in batch.changes:
            summary.added += not change.known
            summary.updated += bool(change.known)
            summary.steps += len(change.new_entries)
            summary.watched += change.is_watched
        reported = {change.id: change.assessment for change in batch.changes}
        for claim_id, assessment in (batch.as_they_were | reported if self.resumes else reported).items():
            summary.breaches += len(assessment.breaches)
            summary.penalty += assessment.penalty_owed
            if assessment.overdue and (deadline := assessment.next_deadline) and deadline.due:
                summary.overdue += 1
                self._overdue.append((deadline.due.end(assessment.facts.zone), claim_id))
        summary.unchanged += batch.unchanged
        summary.refused, summary.problems = len(self.problems), self.problems[:MOST_SHOWN]

    @property
    def has_news(self) -> bool:
        summary = self.summary
        return not self.dry_run and bool(summary.added or summary.updated or (self.resumes and summary.unchanged))

    def tell_supervisors(self, name: str, key: str) -> None:
        """One letter in place of an alert for each breach, and none if nothing changed."""
        summary, settings, today = self.summary, self.store.settings, self._today()
        if not self.has_news:
            return
        templates, urgent = Letters(settings.config / "templates"), nsmallest(CLAIMS_A_SUMMARY, self._overdue)
        query = select(claims).where(claims.c.id.in_([claim_id for _, claim_id in urgent]))
        with self.store.db.read() as connection:
            rows = connection.execute(query.order_by(claims.c.overdue_at, claims.c.serial)).all()
            supervisors = Staff(connection, today).supervisors()
            items = [listed(row, today, self.store.edition(connection, row.edition)) for row in rows]
        values = summary.counts() | {"name": name, "rejected": summary.refused, "penalty": summary.penalty}
        values |= {"claims": items, "more": summary.overdue - len(rows)}
        letters = [staff_letter(settings, templates, user, "import_summary", key, values) for user in supervisors]
        with self.store.db.write() as connection:
            for letter in letters:
                outbox.queue(connection, letter, self.clock())

    def _today(self) -> date:
        return self.clock().astimezone(self.store.settings.zone).date()
