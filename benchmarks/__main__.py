"""Runs the named parts, or all of them, each in a process of its own; with --against, on an earlier commit too."""

import argparse
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

ROOT = Path(__file__).parents[1]
# These have `async def measure()`, which returns figures, and use only what every release offers.
COMPARABLE = ("uncached", "deadlines", "rules", "pages", "memory")
# These have `def main()`, which prints, and carry their own yardstick.
NAMES = ("assess", "steps", "registers", "bank", "portfolio", "reports", "conversation", *COMPARABLE)


@contextmanager
def checked_out(commit: str) -> Iterator[Path]:
    """That commit's package, beside today's benchmarks."""
    archived = subprocess.run(["git", "archive", commit, "claimclock"], cwd=ROOT, capture_output=True)
    if archived.returncode:
        sys.exit(f"--against {commit}: {archived.stderr.decode().strip()}")
    with tempfile.TemporaryDirectory(prefix="claimclock-earlier-") as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archived.stdout, check=True)
        shutil.copytree(ROOT / "benchmarks", Path(folder) / "benchmarks")
        yield Path(folder)


def figures_of(name: str, tree: Path) -> dict[str, float]:
    """Python looks in the working folder first, and so do the processes that a part starts."""
    program = f"import asyncio, json; from benchmarks.{name} import measure; print(json.dumps(asyncio.run(measure())))"
    printed = subprocess.run([sys.executable, "-c", program], cwd=tree, stdout=subprocess.PIPE, check=True).stdout
    figures: dict[str, float] = json.loads(printed.splitlines()[-1])
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(NAMES))
    parser.add_argument("--against", metavar="COMMIT", help=f"compare {', '.join(COMPARABLE)} with this commit")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(NAMES):
        parser.error(f"unknown part {', '.join(sorted(unknown))}; known: {', '.join(NAMES)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores", flush=True)
    with checked_out(given.against) if given.against else nullcontext() as earlier:
        for name in given.parts or NAMES:
            print(f"\n## {name}", flush=True)
            if name not in COMPARABLE:
                subprocess.run([sys.executable, "-c", f"from benchmarks.{name} import main; main()"], check=True)
                continue
            before = figures_of(name, earlier) if earlier else {}
            for measure, figure in figures_of(name, ROOT).items():
                was = before.get(measure)
                against = f"; {was:,.1f} at {given.against}; {figure / was:.2f} times" if was else ""
                print(f"{measure}: {figure:,.1f}{against}", flush=True)


main()
