"""`claimclock assess` on one case, the whole process."""

import compileall
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parents[1]
RUNS = 21


def main() -> None:
    # As an installation has it, even where the environment forbids writing bytecode.
    compileall.compile_dir(ROOT / "claimclock", quiet=1)
    command = [str(Path(sys.executable).with_name("claimclock")), "assess", str(ROOT / "examples/household-water.yaml")]
    for name, flags in (("--json", ["--json"]), ("tables", [])):
        taken = []
        for _ in range(RUNS):
            started = time.perf_counter()
            subprocess.run([*command, *flags], check=True, capture_output=True)
            taken.append(time.perf_counter() - started)
        print(f"{name}: median {median(taken):.2f} s, slowest {max(taken):.2f} s")
