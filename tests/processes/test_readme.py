"""The README's walk through one claim gives the output that it shows."""

import re
import shlex
import shutil

from tests.domain.sample import ROOT


def squeezed(text):
    return " ".join(text.split())


async def test_the_walk_through_one_claim(site):
    blocks = re.findall(r"```console\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    commands = [part.splitlines() for part in re.split(r"^\$ ", "".join(blocks), flags=re.MULTILINE)[1:]]
    shutil.copytree(ROOT / "examples", site.folder / "examples")
    site.starts_python_afresh = True
    await site.serve()
    for command, *shown in commands:
        done = await site.run(*shlex.split(command)[1:])
        printed = squeezed(done.stdout + done.stderr)
        assert [line for line in shown if squeezed(line) not in printed] == []
        assert bool(done.returncode) == any(line.startswith("claimclock:") for line in shown)
    closed = await site.json("claim", "show", "У-1")
    assert (closed["state"], len(closed["lifted_breaches"])) == ("closed", 3)
