"""Keeps the reports' tables level with the journal. No step waits for it: whoever reads them catches up first."""

import json
import logging
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from hashlib import sha256
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, exists, func, or_, select, true

import claimclock
from claimclock.basics.dates import DAY, FIRST_YEAR, LAST_YEAR, end_of
from claimclock.basics.errors import ClaimclockError
from claimclock.law.tables import Law
from claimclock.states.assessment import Assessment
from claimclock.states.claim import Claim
from claimclock.states.postings import Accrual, Handlers, postings_of
from claimclock.store.claims import Store, Stored
from claimclock.store.database import Lock, lock, to_json
from claimclock.store.report_tables import accruals, open_deadlines, posted, postings
from claimclock.store.tables import claims, journal
from claimclock.store.uses import Uses

# Raise it when a change to the code would post a stored claim differently.
METHOD = 1
STILL_KNOWN = date.max
# Breaches and penalty are posted this far ahead, as if no step came, so that a waiting claim needs no daily work.
AHEAD = 366 * DAY
# Few enough that a step hardly waits for the database while they are written.
CLAIMS_A_BATCH = 100
log = logging.getLogger(__name__)
Row = dict[str, Any]
T = TypeVar("T")


@dataclass
class _Batch:
    posted: list[Row] = field(default_factory=list)
    postings: list[Row] = field(default_factory=list)
    accruals: list[Row] = field(default_factory=list)
    open_deadlines: list[Row] = field(default_factory=list)
    # The policies of the claims whose journals have grown.
    policies: set[int] = field(default_factory=set)


def catch_up(
    store: Store,
    now: datetime,
    *,
    seconds: float | None = None,
    among: ColumnElement[bool] | None = None,
    go_on: Callable[[], bool] = lambda: True,
) -> int:
    """Posts the claims that are behind, for about `seconds` at most. Returns how many are left."""
    today, started = now.astimezone(store.settings.zone).date(), time.monotonic()
    # The second round is for claims whose reserve the first one has changed.
    for _ in range(2):
        with store.db.read() as connection:
            waiting, upset = behind(store, connection, today, among), 0
        for start in range(0, len(waiting), CLAIMS_A_BATCH):
            upset += _post(store, waiting[start : start + CLAIMS_A_BATCH], today)
            left = len(waiting) - start - CLAIMS_A_BATCH
            if left > 0 and not (go_on() and (seconds is None or time.monotonic() - started < seconds)):
                return left
        if not upset:
            break
    return 0


def behind(store: Store, connection: Connection, today: date, among: ColumnElement[bool] | None = None) -> list[int]:
    """Asked of each claim, since on PostgreSQL the journal's ids do not commit in order."""
    has_grown = exists().where(journal.c.claim == posted.c.claim, journal.c.entry == posted.c.entries)
    digests = list(_digests(store.reference.law()).values())
    is_behind = or_(posted.c.claim.is_(None), posted.c.good_through < today, posted.c.law.not_in(digests), has_grown)
    query = select(claims.c.serial).outerjoin(posted).where(is_behind, true() if among is None else among)
    return sorted(connection.scalars(query))


@lru_cache(maxsize=1)
def _digests(law: Law) -> dict[tuple[int, bool], str]:
    """By the last year that a claim reaches, and whether it bears interest: a new rate leaves other claims alone."""
    added, key_rate, turned_on = law.calendar.additions, law.key_rate, law.turned_on
    days = [("off", day) for day in added.days_off] + [("on", day) for day in added.working_days]
    days += [(f"in {region}", day) for region, own in added.regions.items() for day in own]
    days += [("published", date(year, 1, 1)) for year in added.published_years]
    rates = [(str(key_rate.on(day)), day) for day in key_rate.changes]
    found = {}
    for year in range(FIRST_YEAR, LAST_YEAR + 1):
        for with_rates in (False, True):
            facts = sorted(each for each in (days + rates if with_rates else days) if each[1].year <= year)
            whole = (claimclock.__version__, METHOD, sorted(turned_on), year, with_rates, facts)
            found[year, with_rates] = sha256(repr(whole).encode()).hexdigest()[:12]
    return found


def _post(store: Store, serials: Sequence[int], today: date) -> int:
    """Returns how many other claims this has put behind. One that is posted from an outdated journal stays behind."""
    batch, loaded, uses = _Batch(), list[Stored](), dict[int, Uses]()
    digests = _digests(store.reference.law())
    with store.db.read() as connection:
        query = select(claims.c.serial, claims.c.id, claims.c.policy, posted.c.entries).outerjoin(posted)
        for row in connection.execute(query.where(claims.c.serial.in_(serials))).all():
            if row.policy not in uses:
                uses[row.policy] = Uses.of_policy(connection, row.policy)
            try:
                loaded.append(stored := store.load(connection, row.id, uses=uses[row.policy]))
            except (ClaimclockError, ValueError, LookupError):
                last = connection.scalar(select(func.max(journal.c.entry)).where(journal.c.claim == row.serial))
                batch.posted.append(_unreadable(row.serial, row.id, 0 if last is None else last + 1, today, digests))
                continue
            if row.entries != len(stored.claim.entries):
                batch.policies.add(row.policy)
    for stored in loaded:
        try:
            _add(batch, store, stored, today, digests)
        except (ClaimclockError, ValueError, LookupError, ArithmeticError):
            entries = len(stored.claim.entries)
            batch.posted.append(_unreadable(stored.row.serial, stored.row.id, entries, today, digests))
    return _write(store, serials, batch)


def _unreadable(serial: int, claim_id: str, entries: int, today: date, digests: dict[tuple[int, bool], str]) -> Row:
    """Reports name it as left out, and it is tried again the next day."""
    log.exception("the claim cannot be posted; reports leave it out", extra={"claim": claim_id})
    made_from = {"entries": entries, "law": digests[LAST_YEAR, True], "good_through": today}
    return {"claim": serial, **made_from, "follows_policy": False, "unreadable": True}


def _write(store: Store, serials: Sequence[int], batch: _Batch) -> int:
    tables = {
        posted: batch.posted,
        postings: batch.postings,
        accruals: batch.accruals,
        open_deadlines: batch.open_deadlines,
    }
    with store.db.write() as connection:
        lock(connection, Lock.POSTING)
        for table in tables:
            connection.execute(table.delete().where(table.c.claim.in_(serials)))
        on_these_policies = posted.c.claim.in_(select(claims.c.serial).where(claims.c.policy.in_(batch.policies)))
        upset = connection.execute(posted.update().where(on_these_policies, posted.c.follows_policy).values(law=""))
        for table, rows in tables.items():
            if rows:
                connection.execute(table.insert(), rows)
        return upset.rowcount


def _add(batch: _Batch, store: Store, stored: Stored, today: date, digests: dict[tuple[int, bool], str]) -> None:
    """Each day's journal is assessed, and a row lasts for as long as the days agree on it."""
    claim, horizon = {"claim": stored.row.serial}, today + AHEAD
    moves, spells = list[tuple[date, set[tuple[Any, ...]]]](), list[tuple[date, set[tuple[Any, ...]]]]()
    reach, bears_interest = stored.claim.facts.last_step, False
    for known, version in _versions(stored.claim, store):
        facts = version.facts
        assessment = Assessment(version, end_of(horizon, facts.zone), stored.others)
        about = (facts.policy.rulebook, facts.report.peril)
        moves.append((known, {(*each, *about) for each in postings_of(assessment)}))
        spells.append((known, {(*each, *about) for each in _spells(assessment)}))
    reach = max([reach, *(each.due.day for each in assessment.deadlines if each.due and each.binds_insurer)])
    if (penalty := assessment.penalty) and penalty.periods:
        reach = max(reach, *(each.last for each in penalty.periods))
        bears_interest = penalty.rule.percent_a_day is None
    # A report never looks past the day whose knowledge it uses, so what was only foreseen need not be kept.
    batch.postings += (
        claim | dict(zip(("kind", "day", "handler", "amount", "rulebook", "peril"), row, strict=True)) | known
        for row, known in _lasting(moves)
        if row[1] < known["known_until"]
    )
    batch.accruals += (
        claim | dict(zip(("first", "last", "handler", "accrual", "rulebook", "peril"), row, strict=True)) | known
        for row, known in _lasting(spells)
        if row[0] < known["known_until"]
    )
    batch.open_deadlines += (
        claim
        | {"key": each.key, "name": each.name, "clause": each.rule.clause}
        | {"day": each.due.day, "due": each.due.value.isoformat()}
        for each in {each.key: each for each in assessment.deadlines}.values()
        if each.is_ticking and each.binds_insurer and each.due
    )
    batch.posted.append(
        claim
        | {
            "entries": len(stored.claim.entries),
            "law": digests[min(reach.year, LAST_YEAR), bears_interest],
            "good_through": date.max if facts.closed else horizon,
            "follows_policy": bool(facts.loss and not facts.acts),
            "unreadable": False,
        }
    )


def _versions(claim: Claim, store: Store) -> Iterator[tuple[date, Claim]]:
    """The claim at the end of each day on which its journal grew, by the department's clock."""
    zone = store.settings.zone
    day = claim.opened_at.astimezone(zone).date()
    for length, entry in enumerate(claim.entries):
        if (recorded := entry.recorded_at.astimezone(zone).date()) > day:
            yield day, Claim(claim.registered, claim.rulebook, claim.law, claim.opened_at, claim.entries[:length])
            day = recorded
    yield day, claim


def _spells(assessment: Assessment) -> Iterator[tuple[date, date, str, str]]:
    if (penalty := assessment.penalty) and penalty.periods:
        first, last = min(each.first for each in penalty.periods), max(each.last for each in penalty.periods)
        written = _accrual_json(Accrual.of(penalty))
        yield from ((*spell, written) for spell in Handlers(assessment.claim).spells(first, last))


def _lasting(versions: list[tuple[date, set[T]]]) -> Iterator[tuple[T, dict[str, date]]]:
    since: dict[T, date] = {}
    for known, rows in [*versions, (STILL_KNOWN, set())]:
        for row in since.keys() - rows:
            yield row, {"known_from": since.pop(row), "known_until": known}
        since |= dict.fromkeys(rows - since.keys(), known)


def _accrual_json(accrual: Accrual) -> str:
    periods = [
        (first.toordinal(), last.toordinal(), *daily.as_integer_ratio()) for first, last, daily in accrual.periods
    ]
    return to_json([periods, None if accrual.ceiling is None else str(accrual.ceiling), accrual.follows_key_rate])


def read_accrual(written: str) -> Accrual:
    periods, ceiling, follows_key_rate = json.loads(written)
    return Accrual(
        tuple((date.fromordinal(first), date.fromordinal(last), Fraction(*daily)) for first, last, *daily in periods),
        None if ceiling is None else Decimal(ceiling),
        follows_key_rate,
    )
