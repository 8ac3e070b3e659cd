"""The department's standing figures for Prometheus, read afresh at each scrape. No label names a person."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from prometheus_client.core import GaugeMetricFamily
from sqlalchemy import ColumnElement, Connection, Table, func, select

from claimclock.activities.imap import mailbox_trouble
from claimclock.operations.storage import written_folders
from claimclock.store import board, disk, outbox, waking
from claimclock.store.access_tables import access_log
from claimclock.store.claims import Store
from claimclock.store.tables import claims
from claimclock.store.tables import outbox as letters

SIGN_IN_WINDOW = timedelta(minutes=15)


def department_gauges(store: Store, now: datetime) -> list[GaugeMetricFamily]:
    with store.db.read() as connection:
        parts = (_claims(store, connection, now), _mail(store, connection, now), _access(connection, now), _disk(store))
        return [each for part in parts for each in part]


def gauge(name: str, meaning: str, value: float) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"claimclock_{name}", meaning, value)


def _claims(store: Store, connection: Connection, now: datetime) -> Iterator[GaugeMetricFamily]:
    yield _by("view", "claims", "Claims in each list", board.view_counts(store, connection, now))
    overslept, marked = (_count(connection, claims, each) for each in (waking.overslept(now), claims.c.stale > 0))
    yield gauge("overslept_claims", "Claims whose timer is over an hour late", overslept)
    yield gauge("sweep_claims", "Claims that wait for the sweep", marked)


def _mail(store: Store, connection: Connection, now: datetime) -> Iterator[GaugeMetricFamily]:
    yield _by("status", "outbox_letters", "Letters not yet delivered", outbox.counts(connection))
    oldest = connection.scalar(select(func.min(letters.c.created_at)).where(outbox.IS_QUEUED))
    waited = (now - oldest).total_seconds() if oldest else 0
    yield gauge("outbox_oldest_seconds", "How long the oldest queued letter has waited", max(waited, 0))
    if store.settings.imap_url:
        yield gauge("mailbox_up", "1 if the last look at the mailbox worked", not mailbox_trouble(connection))


def _access(connection: Connection, now: datetime) -> Iterator[GaugeMetricFamily]:
    failed = (access_log.c.action == "sign_in_failed") & (access_log.c.at > now - SIGN_IN_WINDOW)
    yield gauge("failed_sign_ins", "Failed sign-ins in the last 15 minutes", _count(connection, access_log, failed))
    last = connection.scalar(select(func.max(access_log.c.at)).where(access_log.c.action == "backup"))
    yield gauge("last_backup_timestamp_seconds", "When a backup was last made, or 0", last.timestamp() if last else 0)


def _disk(store: Store) -> Iterator[GaugeMetricFamily]:
    if usages := [disk.usage(folder) for folder in written_folders(store.settings)]:
        free, size = min(usages)
        yield gauge("disk_free_bytes", "Free space on the data's disk", free)
        yield gauge("disk_size_bytes", "The size of the data's disk", size)


def _count(connection: Connection, table: Table, which: ColumnElement[bool]) -> int:
    return connection.execute(select(func.count()).select_from(table).where(which)).scalar_one()


def _by(label: str, name: str, meaning: str, counts: Mapping[Any, int]) -> GaugeMetricFamily:
    family = GaugeMetricFamily(f"claimclock_{name}", meaning, labels=[label])
    for value, count in counts.items():
        family.add_metric([value], count)
    return family
