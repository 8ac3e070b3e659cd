"""Schemathesis against the OpenAPI description, over real HTTP."""

import asyncio
import subprocess

from claimclock.server import listen, running_web
from claimclock.temporal.embedded import find_binary
from tests.support.cases import unpaid_act


async def test_no_generated_request_gets_a_5xx_or_an_undescribed_answer(department, tmp_path):
    claim = await department.register(unpaid_act())
    # A real id, so that generated steps reach the guards and not only a 404.
    (tmp_path / "schemathesis.toml").write_text(f'[parameters]\nid = "{claim}"\n')
    with listen("127.0.0.1", 0) as listener:
        async with running_web(department.services, listener):
            command = [
                find_binary("schemathesis"), "run", f"http://127.0.0.1:{listener.getsockname()[1]}/openapi.json",
                "--header", f"Authorization: Bearer {department.tokens['supervisor']}",
                "--checks", "not_a_server_error,status_code_conformance,response_schema_conformance",
                "--phases", "fuzzing", "--max-examples", "40", "--seed", "1", "--generation-database", "none",
                "--suppress-health-check", "all", "--no-color",
            ]  # fmt: skip
            done = await asyncio.to_thread(subprocess.run, command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr
    assert department.show(claim)["journal"][5:], "no generated step was accepted, so the guards were not reached"
