"""What the benchmarks share: a throwaway department, and sample claims."""

import asyncio
import tempfile
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from claimclock.activities.messages import Caller
from claimclock.desk import Desk
from claimclock.server import opened_desk
from claimclock.settings import Settings
from claimclock.store.claims import Store
from claimclock.store.users import Profile, add_user

# What a part measured, each figure under a name that ends with its unit.
Figures = dict[str, float]
Call = Callable[[], Awaitable[object]]
HANDLERS = [f"handler{number}" for number in range(50)]
CALLER = Caller(login=HANDLERS[0])
RULEBOOKS = ("rossiya-household", "maks-146.2", "yuzhuralzhaso-2015", "rossiya-mortgage", "prominstrakh-2016")
STEMS = ("Пример", "Образц", "Тест", "Макет", "Шаблон", "Эталон", "Проб", "Услов", "Черновик", "Демо")
NAMES = ("Анна", "Борис", "Вера", "Глеб", "Дарья", "Егор", "Жанна")
EIGHT_STEPS: Sequence[dict[str, Any]] = (
    {"step": "receive_application"},
    {"step": "schedule_inspection"},
    {"step": "record_inspection"},
    {"step": "receive_documents", "documents": "all"},
    {"step": "assess_loss", "amount": "184300.50"},
    {"step": "sign_act"},
    {"step": "record_payment", "amount": "184300.50"},
    {"step": "close"},
)


def sample_case(number: int, notified: datetime, steps: Sequence[dict[str, Any]] = (), **policy: Any) -> dict[str, Any]:
    surname = STEMS[number % 10] + "".join("аеиоу"[number // 10 // 5**place % 5] + "вклмн"[place] for place in range(4))
    # The policy's year is that of its own zone, where New Year comes before it does in UTC.
    year = notified.astimezone(ZoneInfo("Europe/Moscow")).year
    return {
        "policy": {
            "number": f"ИФ-{year}/{number:06}",
            "rulebook": RULEBOOKS[number % len(RULEBOOKS)],
            "holder": {"name": f"{NAMES[number % 7]} {surname}", "email": f"holder{number}@example.org"},
            "starts": f"{year}-01-01",
            "ends": f"{year}-12-31",
            "sum_insured": "1000000",
            **policy,
        },
        "claim": {
            "number": f"У-{number}/{notified:%y}",
            "peril": "fire",
            "occurred_at": notified.isoformat(),
            "notified_at": notified.isoformat(),
            "handler": HANDLERS[number % len(HANDLERS)],
        },
        "steps": list(steps),
    }


async def calls_a_second(scripts: Sequence[Sequence[Call]], callers: int) -> float:
    """Each caller takes one workflow's calls in order, then the next workflow's."""
    queue = iter(scripts)

    async def call() -> None:
        for script in queue:
            for each in script:
                await each()

    started = time.perf_counter()
    await asyncio.gather(*(call() for _ in range(callers)))
    return sum(map(len, scripts)) / (time.perf_counter() - started)


@contextmanager
def scratch_settings(**given: Any) -> Iterator[Settings]:
    """Defaults only: a benchmark must never reach the database that the environment names."""
    with tempfile.TemporaryDirectory(prefix="claimclock-bench-") as folder:
        defaults = {name: field.default for name, field in Settings.model_fields.items()}
        yield Settings(**defaults | {"data_dir": Path(folder)} | given)


def add_staff(store: Store) -> None:
    with store.db.write() as connection:
        for login, role in {**dict.fromkeys(HANDLERS, "handler"), "supervisor": "supervisor"}.items():
            add_user(connection, Profile.read({"login": login, "role": role, "email": f"{login}@example.org"}))


@asynccontextmanager
async def scratch_desk(**given: Any) -> AsyncIterator[Desk]:
    """SQLite and the embedded Temporal, with staff and no worker."""
    with scratch_settings(**given) as settings:
        async with opened_desk(settings, embed=True) as desk:
            add_staff(desk.store)
            yield desk
