"""Runs the benchmarks named on the command line, or all of them, each in a process of its own."""

import os
import platform
import subprocess
import sys

NAMES = ("assess", "steps", "registers", "pages", "deadlines", "memory")

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"unknown benchmark {', '.join(sorted(unknown))}; known: {', '.join(NAMES)}")
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores", flush=True)
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}", flush=True)
    subprocess.run([sys.executable, "-c", f"from benchmarks.{name} import main; main()"], check=True)
