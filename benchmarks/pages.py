"""The work list, the board and search, at 10,000 claims and at 100,000, one-tenth of them open."""

import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from statistics import quantiles
from typing import Any

import httpx

from benchmarks.rig import EIGHT_STEPS, HANDLERS, NAMES, STEMS, Figures, sample_case, scratch_desk
from benchmarks.seeding import seed
from claimclock.store import tokens
from claimclock.web.app import create_app
from claimclock.web.services import Services

REQUESTS = 200


def department_history(numbers: range) -> Iterator[dict[str, Any]]:
    """Open claims are up to 30 days old and stop after one to six steps; closed ones are up to four years old."""
    now = datetime.now(UTC)
    for number in numbers:
        is_open = number // 50 % 10 == 0
        notified = now - timedelta(days=1 + number % 29 if is_open else 30 + number % 1399)
        steps = EIGHT_STEPS[: 1 + number % 6] if is_open else EIGHT_STEPS
        yield sample_case(number, notified, [step | {"at": notified.isoformat()} for step in steps])


def _search(number: int) -> str:
    """By number, policy, full name, common beginning, and for something that is not there."""
    case = sample_case(number * 37, datetime.now(UTC))
    kinds = (
        f"у-{number * 37}",
        f"{number * 37:06}",
        case["policy"]["holder"]["name"].upper(),
        STEMS[number % 10].lower(),
        f"{NAMES[number % 7]} нетаков",
    )
    return kinds[number % len(kinds)]


async def _p95(http: httpx.AsyncClient, requests: list[tuple[str, str]]) -> float:
    taken = []
    for address, session in requests[:5] + requests:
        started = time.perf_counter()
        (await http.get(address, headers={"Cookie": f"claimclock_session={session}"})).raise_for_status()
        taken.append(time.perf_counter() - started)
    return quantiles(taken[5:], n=20)[-1] * 1000


async def measure() -> Figures:
    async with scratch_desk() as desk:
        with desk.store.db.write() as connection:
            *handlers, supervisor = (
                tokens.issue(connection, "session", datetime.now(UTC), login=login)
                for login in (*HANDLERS, "supervisor")
            )
        pages = {
            "work list": [("/", handlers[number % len(handlers)]) for number in range(REQUESTS)],
            "board": [("/board", supervisor)] * REQUESTS,
            "search": [(f"/claims?text={_search(number)}", handlers[0]) for number in range(REQUESTS)],
        }
        figures: Figures = {}
        for numbers in (range(10_000), range(10_000, 100_000)):
            seed(desk.store, department_history(numbers))
            transport = httpx.ASGITransport(create_app(Services(desk.store, desk)))
            async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1") as http:
                # With no worker here, the board's first requests post the open claims for its table of deadlines.
                cookie = {"Cookie": f"claimclock_session={supervisor}"}
                while "Таблица готовится" in (await http.get("/board?lang=ru", headers=cookie)).text:
                    pass
                for name, requests in pages.items():
                    p95 = await _p95(http, requests)
                    figures[f"{name} at {numbers.stop:,} claims, p95, ms"] = p95
        size = sum(path.stat().st_size for path in desk.store.settings.data_dir.glob("claimclock.db*"))
        return figures | {"database without letters, documents or files, kB a claim": size / 100_000 / 1000}
