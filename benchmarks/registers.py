"""How fast `audit` and `import` are, on generated registers of eight-step claims.

python -m benchmarks.registers [--rows 20000] [--json]
"""

import argparse
import asyncio
import json
import random
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cache
from io import BytesIO
from itertools import pairwise
from pathlib import Path
from typing import Any

from benchmarks.rig import scratch_settings
from benchmarks.seeding import environment_for, until_swept
from claimclock.basics.text import Text
from claimclock.reference import Reference
from claimclock.registers.audit import audit
from claimclock.registers.importing.jobs import Run
from claimclock.registers.reading.options import Options
from claimclock.registers.writing.audit_report import audit_json
from claimclock.registers.writing.export import head_of
from claimclock.registers.writing.spreadsheet import Form, Page, Value, download
from claimclock.server import opened_desk
from claimclock.settings import Settings
from claimclock.store.claims import Store
from claimclock.worker import running_worker

STEPS = (
    "receive_application", "schedule_inspection", "record_inspection", "receive_documents", "assess_loss", "sign_act",
    "record_payment", "close",
)  # fmt: skip
COLUMNS = (
    "number", "policy_number", "rulebook", "holder", "starts", "ends", "sum_insured", "deductible", "peril",
    "occurred_at", "notified_at", "amount", "paid", *STEPS,
)  # fmt: skip
RULEBOOKS = ("rossiya-household", "rossiya-mortgage", "yuzhuralzhaso-2015", "maks-146.2", "prominstrakh-2016")
PERILS = ("Пожар", "water", "Стихийное бедствие")
ONE_POLICY = ("1", "rossiya-mortgage", "Образец-банк", date(2023, 1, 1), date(2025, 12, 31), Decimal(10**11))
Result = dict[str, Any]


def sample_rows(count: int, one_policy: bool = False) -> Iterator[list[Value]]:
    """Over three years. Every tenth claim is open, with its act signed and not paid; some acts are signed late."""
    chance = random.Random(5)
    for number in range(1, count + 1):
        day = date(2023, 1, 10) + timedelta(days=chance.randrange(1000))
        occurred = datetime.combine(day, datetime.min.time()) + timedelta(minutes=chance.randrange(60, 600))
        gaps = (1, 0, 1, chance.randrange(1, 9), 1, chance.choice([1, 2, 2, 3, 3, 4, 40]), 1, 1)
        days = [day + timedelta(days=sum(gaps[: place + 1])) for place in range(8)]
        loss, deductible = Decimal(chance.randrange(2_000_000, 40_000_000)).scaleb(-2), Decimal("5000.00")
        is_open = number % 10 == 0
        own: tuple[Value, ...] = (
            *(f"{number:08}", chance.choice(RULEBOOKS), f"Образцов {number}"),
            *(day - timedelta(days=100), day + timedelta(days=264), Decimal(chance.randrange(5, 90) * 100_000)),
        )
        yield [
            *(f"ОБР-{number}", *(ONE_POLICY if one_policy else own)),
            *(deductible, chance.choice(PERILS), occurred, occurred + timedelta(hours=2)),
            *(loss, None if is_open else loss - deductible, *(days[:6] if is_open else days)),
        ]


def sample_register(count: int, form: Form = "csv", one_policy: bool = False) -> bytes:
    page = Page(Text("Реестр", "Register"), [head_of(name) for name in COLUMNS], sample_rows(count, one_policy))
    return download("sample", form, [page], "ru").content


@cache
def _sample(rows: int, form: Form, *, one_policy: bool) -> bytes:
    return sample_register(rows, form, one_policy)


def _timed(work: Callable[[], Result]) -> Result:
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    return result | {"seconds": time.perf_counter() - wall, "cpu_seconds": time.process_time() - cpu}


def _per_second(result: Result, unit: str) -> Result:
    rates = {"per_second": result["seconds"], "per_cpu_second": result["cpu_seconds"]}
    return result | {f"{unit}_{name}": round(result[unit] / seconds) for name, seconds in rates.items()}


def audit_here(path: Path) -> Result:
    """From the file's bytes to the report's JSON, on one thread, with the rulebooks read on the way."""

    def work() -> Result:
        found = audit(path.read_bytes(), Options(), Reference(path.parent), datetime.now(UTC))
        if found.problems:
            raise RuntimeError(f"the sample is refused: {found.problems[0]}")
        json.dumps(audit_json(found, "en"))
        return {"claims": len(found.findings), "breaches": found.totals()["breaches"]}

    return _per_second(_timed(work), "claims")


def _import(store: Store, path: Path) -> Result:
    summary = Run(store, path.read_bytes(), path.name, None, Options()).run()
    if summary.problems:
        raise RuntimeError(f"the sample is refused: {summary.problems[0]}")
    return {"claims": summary.added, "steps": summary.steps, "open": summary.watched}


def import_here(path: Path) -> Result:
    """From the file's bytes to the last commit, into an empty SQLite store."""
    store = Store(Settings(data_dir=path.parent / "data", database_url=None))
    return _per_second(_timed(lambda: _import(store, path)), "steps")


def _in_a_new_process(name: str, rows: int, form: Form, one_policy: bool = False) -> Result:
    """So that no run finds the caches of another warm."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"register.{form}"
        path.write_bytes(_sample(rows, form, one_policy=one_policy))
        command = [sys.executable, "-m", "benchmarks.registers", f"--{name}", str(path)]
        done = subprocess.run(command, stdout=subprocess.PIPE, check=True, cwd=Path(__file__).parent.parent)
    result: Result = json.loads(done.stdout)
    return result


def _median(count: int, unit: str, run: Callable[[], Result]) -> Result:
    """With the slowest and the fastest rate."""
    rate = f"{unit}_per_second"
    runs = sorted((run() for _ in range(count)), key=lambda each: each[rate])
    return runs[count // 2] | {"slowest": runs[0][rate], "fastest": runs[-1][rate]}


def measure_audit(rows: int, form: Form = "csv") -> Result:
    return _median(5, "claims", lambda: _in_a_new_process("audit", rows, form))


def measure_audit_command(rows: int, form: Form = "csv") -> Result:
    """`claimclock audit` as a whole process, with its start and its tables on screen."""

    def run() -> Result:
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "claimclock", "audit", str(path)], capture_output=True, check=True)
        seconds = time.perf_counter() - start
        return {"claims": rows, "seconds": seconds, "claims_per_second": round(rows / seconds)}

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"register.{form}"
        path.write_bytes(_sample(rows, form, one_policy=False))
        return _median(5, "claims", run)


def measure_import(rows: int, form: Form = "csv", *, one_policy: bool = False) -> Result:
    return _median(3, "steps", lambda: _in_a_new_process("import", rows, form, one_policy))


def _import_by_command(store: Store, path: Path) -> Result:
    command = [sys.executable, "-m", "claimclock", "import", str(path), "--json"]
    summary = json.loads(subprocess.run(command, env=environment_for(store), stdout=subprocess.PIPE, check=True).stdout)
    return {"claims": summary["added"], "steps": summary["steps"], "open": summary["watched"]}


def measure_until_watched(rows: int, *, by_command: bool = False) -> Result:
    """An import beside a running worker and the embedded Temporal, until every open claim has its workflow.

    The command is a process of its own; an import from a page shares the worker's.
    """

    async def work(settings: Settings) -> Result:
        path = settings.data_dir / "register.csv"
        path.write_bytes(_sample(rows, "csv", one_policy=False))
        async with opened_desk(settings, embed=True) as desk, running_worker(desk):
            start = time.perf_counter()
            result = await asyncio.to_thread(_import_by_command if by_command else _import, desk.store, path)
            imported = time.perf_counter() - start
            await desk.start_sweep()
            await until_swept(desk.store)
            seconds = time.perf_counter() - start
            running = 'WorkflowType = "Claim" AND ExecutionStatus = "Running"'
            async with asyncio.timeout(60):  # Temporal's count lags a little.
                while (await desk.client.count_workflows(running)).count < result["open"]:  # noqa: ASYNC110
                    await asyncio.sleep(0.2)
        return result | {
            "import_seconds": imported,
            "seconds": seconds,
            "steps_per_second": round(result["steps"] / seconds),
        }

    with scratch_settings() as settings:
        return asyncio.run(work(settings))


def _bpmn() -> bytes:
    nodes = ["start", *STEPS, "end"]
    kinds = {"start": "startEvent", "end": "endEvent"}
    elements = [f'<{kinds.get(node, "userTask")} id="{node}"/>' for node in nodes]
    elements += [f'<sequenceFlow id="to_{b}" sourceRef="{a}" targetRef="{b}"/>' for a, b in pairwise(nodes)]
    process = f'<process id="claim" isExecutable="true">{"".join(elements)}</process>'
    return f'<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">{process}</definitions>'.encode()


def measure_spiff(rows: int) -> Result:
    """The same steps as user tasks, each committed to SQLite as durably as the store commits.

    In its favour: it reads no file, checks no rule, keeps each workflow in memory, and saves no copy of the process.
    """
    from SpiffWorkflow import TaskState
    from SpiffWorkflow.bpmn import BpmnWorkflow
    from SpiffWorkflow.bpmn.parser import BpmnParser
    from SpiffWorkflow.bpmn.serializer import BpmnWorkflowSerializer

    parser, serializer = BpmnParser(), BpmnWorkflowSerializer()
    parser.add_bpmn_io(BytesIO(_bpmn()))
    process, claims = parser.get_spec("claim"), [dict(zip(COLUMNS, row, strict=False)) for row in sample_rows(rows)]

    def work(database: sqlite3.Connection) -> Result:
        steps = 0
        for claim in claims:
            workflow = BpmnWorkflow(process)
            workflow.do_engine_steps()
            for name in filter(claim.__contains__, STEPS):
                task = workflow.get_next_task(state=TaskState.READY, spec_name=name)
                task.data[name] = claim[name].isoformat()
                task.run()
                workflow.do_engine_steps()
                state = json.dumps([serializer.to_dict(each) for each in workflow.get_tasks()])
                with database:
                    database.execute("INSERT OR REPLACE INTO workflows VALUES (?, ?)", (claim["number"], state))
                steps += 1
        return {"claims": rows, "steps": steps}

    with tempfile.TemporaryDirectory() as folder, closing(sqlite3.connect(Path(folder) / "spiff.db")) as database:
        database.executescript(
            "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; CREATE TABLE workflows (id TEXT PRIMARY KEY, state TEXT)"
        )
        return _per_second(_timed(lambda: work(database)), "steps")


def measure(rows: int = 20_000) -> Result:
    """Every figure, with `rows` as the larger size and a tenth of it as the smaller."""
    small = rows // 10
    runs = {
        "audit_csv": measure_audit(rows),
        "audit_csv_tenth": measure_audit(small),
        "audit_xlsx": measure_audit(rows, "xlsx"),
        "audit_command_csv": measure_audit_command(rows),
        "audit_command_xlsx": measure_audit_command(rows, "xlsx"),
        "import_csv": measure_import(rows),
        "import_csv_tenth": measure_import(small),
        "import_xlsx": measure_import(rows, "xlsx"),
        "import_one_policy": measure_import(rows, one_policy=True),
        "import_one_policy_tenth": measure_import(small, one_policy=True),
        "import_until_watched": _median(3, "steps", lambda: measure_until_watched(rows)),
        "command_until_watched": _median(3, "steps", lambda: measure_until_watched(rows, by_command=True)),
        "spiff": measure_spiff(small),
    }

    def ratio(over: str, under: str, figure: str) -> float:
        return float(round(runs[over][figure] / runs[under][figure], 1))

    return runs | {
        "ratios": {
            "audit_time_for_ten_times_the_rows": ratio("audit_csv", "audit_csv_tenth", "seconds"),
            "import_time_for_ten_times_the_rows": ratio("import_csv", "import_csv_tenth", "seconds"),
            "the_same_for_one_policy": ratio("import_one_policy", "import_one_policy_tenth", "seconds"),
            "import_against_spiff": ratio("import_csv_tenth", "spiff", "steps_per_second"),
        }
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=20_000)
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--audit", type=Path, help="time one audit of this file")
    parser.add_argument(
        "--import", type=Path, dest="imported", help="time one import of this file, into data/ beside it"
    )
    given = parser.parse_args()
    if given.audit or given.imported:
        print(json.dumps(audit_here(given.audit) if given.audit else import_here(given.imported)))
    elif given.json:
        print(json.dumps(measure(given.rows), indent=2))
    else:
        for name, figures in measure(given.rows).items():
            print(f"{name:24}", "  ".join(f"{figure}={round(value, 2)}" for figure, value in figures.items()))


if __name__ == "__main__":
    main()
