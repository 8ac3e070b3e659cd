"""A year's report over 100,000 claims that all fall in that year, and what posting a claim costs.

Taking so many claims through their steps would need many minutes. So 2,000 are, and are posted; their rows are then
copied under new serials, and spread over 50 handlers and every peril.
"""

import time
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import Table, Text, cast, func, literal, select

from benchmarks.rig import EIGHT_STEPS, add_staff, sample_case, scratch_settings
from claimclock.reports.claim_lists import claims_behind
from claimclock.reports.scope import Scope
from claimclock.reports.summary import make_report
from claimclock.reports.workload import workload
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import Claim
from claimclock.states.steps import read_step
from claimclock.store import claims, posting, report_tables, tables
from claimclock.store.claims import NewClaim, Store

REAL, COPIES = 2000, 50
# The day after the notice on which each of the eight steps is taken and recorded.
DAYS = (0, 1, 3, 5, 5, 8, 12, 13)
PERILS = ("fire", "water", "unlawful_acts", "natural_disaster", "explosion")


def _year_of_claims(store: Store, now: datetime) -> Iterator[Claim]:
    """One in ten is open, and one in twenty of the rest is paid late, with its penalty."""
    library, law = store.reference.library(), store.reference.law()
    for number in range(REAL):
        is_open, is_late = number % 10 == 3, number % 20 == 6
        notified = now - timedelta(days=10 + number % 29 if is_open else 60 + number % 300)
        written = sample_case(number, notified)
        written["claim"]["estimate"] = "150000"
        case = Case.read(written)
        claim = Claim.open(case, library.get(case.policy.rulebook), law, notified)
        steps = list(zip(EIGHT_STEPS, DAYS, strict=True))
        if is_late:
            steps[6:] = [(EIGHT_STEPS[6], 55), ({"step": "pay_penalty"}, 56), (EIGHT_STEPS[7], 56)]
        for step, day in steps[: 1 + number // 10 % 6] if is_open else steps:
            at = notified + timedelta(days=day)
            if step["step"] != "pay_penalty" or Assessment(claim, at).penalty_owed:
                claim.take(read_step(step), at)
        yield claim


def _seed(store: Store, now: datetime) -> None:
    made = list(_year_of_claims(store, now))
    with store.db.write() as connection:
        policies = claims.add_policies(connection, [claim.facts.policy for claim in made])
        added = [
            NewClaim(serial, f"claim{serial}", policy, Assessment(claim, now), None, {})
            for serial, (policy, claim) in enumerate(zip(policies, made, strict=True), 1)
        ]
        claims.add_claims(connection, added)


def _copy(store: Store) -> None:
    derived = (report_tables.posted, report_tables.postings, report_tables.accruals, report_tables.open_deadlines)
    with store.db.write() as connection:
        connection.exec_driver_sql("PRAGMA cache_size=-400000")
        for table in (tables.claims, tables.journal, *derived):
            key = table.c.serial if table is tables.claims else table.c.claim
            for copy in range(1, COPIES):
                columns = _copied_columns(table, copy) | {key.name: key + copy * REAL}
                connection.execute(
                    table.insert().from_select(list(columns), select(*columns.values()).where(key <= REAL))
                )
        connection.exec_driver_sql("PRAGMA cache_size=-8000")


def _copied_columns(table: Table, copy: int) -> dict[str, Any]:
    columns: dict[str, Any] = {column.name: column for column in table.c}
    if table is tables.journal:
        del columns["id"]
    if table is tables.claims:
        columns |= {name: table.c[name] + f"x{copy}" for name in ("id", "number", "number_key")}
    if "handler" in columns:
        serial = table.c.serial if table is tables.claims else table.c.claim
        columns["handler"] = "handler" + cast((serial + copy) % 50, Text)
        columns["peril"] = literal(PERILS[copy // 10])
    return columns


def _timed(name: str, work: Callable[[], object], times: int = 3) -> None:
    taken = []
    for _ in range(times):
        started, used = time.perf_counter(), time.process_time()
        work()
        taken.append((time.perf_counter() - started, time.process_time() - used))
    wall, processor = sorted(taken)[times // 2]
    print(f"{name}: {wall:.2f} s, {processor:.2f} s of processor time", flush=True)


def main() -> None:
    with scratch_settings() as settings:
        store, now = Store(settings), datetime.now(UTC)
        add_staff(store)
        _seed(store, now)
        _timed(f"posting {REAL:,} claims", lambda: posting.catch_up(store, now), 1)
        _copy(store)
        today = now.astimezone(settings.zone).date()
        year = Scope(today - timedelta(days=364), today)
        then = Scope(year.since, today - timedelta(days=1), "then")
        assert make_report(store, year, now).totals["reported"] == REAL * COPIES
        _timed(f"a year's report over {REAL * COPIES:,} claims, as known now", lambda: make_report(store, year, now))
        _timed("the same, as it stood then", lambda: make_report(store, then, now))
        _timed("the claims behind what was paid", lambda: claims_behind(store, year, "paid", now))
        # In a new minute each time, so that nothing is kept from the last.
        minutes = (now + timedelta(minutes=later) for later in range(3))
        _timed("the board's ten working days", lambda: workload(store, next(minutes)))
        with store.db.read() as connection:
            count = connection.execute(select(func.count()).select_from(report_tables.postings)).scalar_one()
        print(f"postings a claim: {count / (REAL * COPIES):.1f}")
        store.db.close()
