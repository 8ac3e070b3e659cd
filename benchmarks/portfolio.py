"""How the import of a portfolio grows with its size. Ten times the policies may take twelve times as long."""

import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path
from statistics import fmean

from claimclock.portfolio.importing import PortfolioImport
from claimclock.registers.reading.options import Options
from claimclock.settings import Settings
from claimclock.store.claims import Store

SMALL, LARGE = 2_000, 20_000
PASSES = {"added": 0, "unchanged": 0, "updated": 1000}


def portfolio(size: int, raised_by: int) -> bytes:
    rows = (
        f"ИК-{n:07};Страхователь {n};{n % 28 + 1:02}.01.2026;31.12.2026;{500_000 + n + raised_by},00;1%\n"
        for n in range(size)
    )
    return ("Полис;Страхователь;Дата начала;Дата окончания;Страховая сумма;Франшиза\n" + "".join(rows)).encode()


def seconds_for(size: int) -> dict[str, tuple[float, float]]:
    """By the clock and by the processor, for each pass over one database."""
    taken = {}
    with tempfile.TemporaryDirectory(prefix="claimclock-portfolio-") as folder:
        store = Store(Settings(data_dir=Path(folder), database_url=None))
        for name, raised_by in PASSES.items():
            content, started, spent = portfolio(size, raised_by), time.perf_counter(), time.process_time()
            outcome = PortfolioImport(store, content, Options(rulebook="rossiya-household")).run(datetime.now(UTC))
            taken[name] = time.perf_counter() - started, time.process_time() - spent
            assert getattr(outcome, name) == size
        store.db.close()
    return taken


def main() -> None:
    seconds_for(100)  # Loads what is loaded once.
    # The small one takes so little that a single run is mostly noise. Half of its runs come after the large one.
    runs = [seconds_for(size) for size in [SMALL] * 5 + [LARGE] + [SMALL] * 5]
    large = runs.pop(5)
    for name in PASSES:
        for place, by in enumerate(("clock", "processor")):
            few, many = fmean(run[name][place] for run in runs), large[name][place]
            print(f"{name}, by the {by}: {SMALL:,} in {few:.2f} s, {LARGE:,} in {many:.2f} s; {many / few:.1f} times")
