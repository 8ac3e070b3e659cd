"""The supervisors' board. Counts and the penalty are live; the charts read every recent claim, so they are kept."""

import logging
import threading
from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from fastapi import APIRouter, Response

from claimclock.basics.errors import Unavailable
from claimclock.basics.text import Text, figure
from claimclock.reports.workload import workload
from claimclock.states.state import STATE_TITLES
from claimclock.store import board, outbox
from claimclock.store.claims import Store
from claimclock.store.users import Staff
from claimclock.web.pages.render import address, page
from claimclock.web.pages.visit import Overseer

router = APIRouter()
FRESH_FOR, USABLE_FOR = timedelta(minutes=1), timedelta(minutes=30)
log = logging.getLogger(__name__)


class KeptTrends:
    """Stale figures are shown once more while a thread works out new ones. Very old ones are waited for."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self._kept: board.Trends | None = None
        self._working = threading.Lock()

    def get(self, now: datetime) -> board.Trends:
        kept = self._kept
        if kept is None or now - kept.as_of > USABLE_FOR:
            with self._working:
                return self._kept if self._kept and self._kept is not kept else self._work_out(now)
        if now - kept.as_of > FRESH_FOR and self._working.acquire(blocking=False):
            threading.Thread(target=self._refresh, args=(now,), daemon=True).start()
        return kept

    def _work_out(self, now: datetime) -> board.Trends:
        with self.store.db.read() as connection:
            self._kept = board.trends(self.store, connection, now)
        return self._kept

    def _refresh(self, now: datetime) -> None:
        try:
            self._work_out(now)
        except Unavailable as error:
            log.warning("the board's charts were not refreshed: %s", error)
        finally:
            self._working.release()


class Bar(NamedTuple):
    label: Text | str
    percent: int
    value: object
    link: str | None = None
    note: Text | None = None
    lifted: int = 0


@router.get("/board")
def show_board(visit: Overseer) -> Response:
    store = visit.store
    trends = visit.request.app.state.trends.get(visit.now)
    with store.db.read() as connection:
        staff, counts = Staff(connection, visit.today), board.view_counts(store, connection, visit.now)
        penalty, troubled = board.penalty_totals(connection, visit.today), outbox.count_troubled(connection)
        taken_off = board.penalty_taken_off(connection)
    people: dict[str | None, Text | str] = {login: user.name for login, user in staff.everyone.items()}
    books: dict[str | None, Text | str] = {each.name: each.title for each in store.reference.library().all()}
    return page(
        visit,
        "board.html",
        counts=counts,
        workload=workload(store, visit.now),
        penalty=penalty,
        troubled=troubled,
        taken_off=taken_off,
        trends=trends,
        recent_days=board.RECENT_DAYS,
        ageing=_ageing(trends),
        stages=_stages(trends),
        by_handler=_on_time(trends.by_handler, people | {None: Text("Без исполнителя", "Unassigned")}, "handler"),
        by_rulebook=_on_time(trends.by_rulebook, books, "rulebook"),
    )


def _share(part: int | Decimal, whole: int | Decimal) -> int:
    return int(100 * part // whole) if whole else 0


def _ageing(trends: board.Trends) -> list[Bar]:
    starts = (0, *(end + 1 for end in board.AGE_BANDS))
    bands = [*(f"{start}–{end}" for start, end in zip(starts, board.AGE_BANDS, strict=False)), f"{starts[-1]}+"]
    return [Bar(band, _share(n, max(trends.ageing)), n) for band, n in zip(bands, trends.ageing, strict=True)]


def _stages(trends: board.Trends) -> list[Bar]:
    longest = max(trends.stage_days.values(), default=0)
    return [
        Bar(STATE_TITLES[state], _share(spent, longest), figure(spent), address("/claims", state=state))
        for state, spent in trends.stage_days.items()
    ]


def _on_time(tallies: Mapping[str | None, board.OnTime], titles: Mapping[str | None, Text | str], by: str) -> list[Bar]:
    """The worst first."""
    bars = [
        Bar(
            titles.get(name, name or ""),
            share := _share(met, met + missed),
            f"{share}%",
            address("/claims", view="open", **{by: name}) if name else "/claims?view=unassigned",
            Text("{met} из {all}", "{met} of {all}", met=met, all=met + missed),
            lifted,
        )
        for name, (met, missed, lifted) in tallies.items()
        if met + missed + lifted
    ]
    return sorted(bars, key=lambda bar: bar.percent)
