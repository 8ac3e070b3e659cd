"""kill -9 under load. No acknowledged step is lost, none retried with its key is doubled, and every letter arrives."""

import asyncio
import json
import os
import secrets
import shutil
import subprocess
from itertools import count
from pathlib import Path

import pytest
import yaml

from claimclock.temporal.embedded import free_port
from tests.support.cases import unpaid_act
from tests.support.mail import eventually
from tests.support.processes import insist

CALLERS = 4
COMPOSE = Path(__file__).parents[2] / "docker-compose.yml"


class Load:
    """Callers who each register a claim and then pay it in parts, until told to stop."""

    def __init__(self, site, servers):
        self.site, self.clients = site, [site.http(server) for server in servers]
        self.acknowledged, self.stopping = {}, False
        self.tasks = [asyncio.create_task(self._call(number)) for number in range(CALLERS)]

    async def _call(self, number):
        http = self.clients[number % len(self.clients)]
        case = unpaid_act(holder={"name": "Анна Примерова", "email": f"holder{number}@example.org"})
        claim = (await insist(http, "/api/v1/claims", case, f"claim-{number}"))["id"]
        self.acknowledged[claim] = []
        for part in count():
            if self.stopping:
                return
            step = {"step": "record_payment", "amount": "1", "reference": f"{number}/{part}"}
            await insist(http, f"/api/v1/claims/{claim}/steps", step, step["reference"])
            self.acknowledged[claim].append(step["reference"])

    async def advance(self):
        """Until every caller has had two more answers."""
        before = {claim: len(steps) for claim, steps in self.acknowledged.items()}

        def advanced():
            for task in self.tasks:
                assert not task.done(), task.exception()
            moved = [len(steps) >= before.get(claim, 0) + 2 for claim, steps in self.acknowledged.items()]
            return sum(moved) == CALLERS

        await eventually(advanced, 120)

    async def stop_and_check(self):
        await self.advance()
        self.stopping = True
        await asyncio.gather(*self.tasks)
        http, mail = self.clients[0], self.site.mail
        assert (await http.get("/api/v1/claims")).json()["total"] == CALLERS
        for claim, references in self.acknowledged.items():
            shown = (await http.get(f"/api/v1/claims/{claim}")).json()
            assert [entry["reference"] for entry in shown["journal"][5:]] == references
            assert shown["outstanding"] == f"{200000 - len(references)}.00"

        def letters(kind, to=None):
            """One that was on the wire at the crash may come twice, under the same Message-ID."""
            return {each.message["Message-ID"]: each for each in mail.received(kind, to)}.values()

        payments = sum(map(len, self.acknowledged.values()))
        await eventually(lambda: len(letters("payment")) >= payments, 120)
        assert (len(letters("payment")), len(letters("acknowledgement"))) == (payments, CALLERS)

        def breaches():
            return sum(each.text.count("Выплата: срок") for each in letters("breach", "supervisor@example.org"))

        await eventually(lambda: breaches() >= CALLERS)
        assert breaches() == CALLERS


async def test_killing_the_whole_server_with_or_without_its_temporal(site):
    await site.add_staff()
    server = await site.serve()
    load = Load(site, [server])
    await load.advance()

    orphan = server.temporal()
    await server.kill()
    assert orphan.is_running()
    server = await site.serve(port=server.port)
    assert not orphan.is_running() or orphan.status() == "zombie"
    await load.advance()

    server.temporal().kill()
    await server.kill()
    await site.serve(port=server.port)
    await load.stop_and_check()


async def test_killing_the_embedded_temporal_alone(site):
    await site.add_staff()
    server = await site.serve()
    load = Load(site, [server])
    await load.advance()
    server.temporal().kill()
    await load.stop_and_check()


async def test_killing_a_worker_and_temporal_under_the_compose_files_commands_and_settings(
    site, outside_temporal, postgres_url
):
    services = yaml.safe_load(COMPOSE.read_text())["services"]
    site.settings |= {"database_url": postgres_url, "payload_key": secrets.token_hex(32)}
    for name, value in services["web"]["environment"].items():
        setting = name.removeprefix("CLAIMCLOCK_").lower()
        site.settings.setdefault(
            setting, value.partition(":-")[2].removesuffix("}") if value.startswith("${") else value
        )
    assert services["worker"]["command"] == ["claimclock", "worker"]
    await site.add_staff()
    ports = [free_port(), free_port()]
    workers = await asyncio.gather(*(site.worker(metrics_port=port) for port in ports))
    servers = await asyncio.gather(*(site.serve(*services["web"]["command"][2:]) for _ in range(2)))
    load = Load(site, servers)
    await load.advance()

    await workers[0].kill()
    await load.advance()
    outside_temporal.process.kill()
    await asyncio.to_thread(outside_temporal.process.wait)
    await outside_temporal.start()
    await load.stop_and_check()

    metrics = await load.clients[0].get(f"http://127.0.0.1:{ports[1]}/metrics")
    assert 'claimclock_steps_total{outcome="recorded",step="record_payment"}' in metrics.text
    history = await (await site.workflow(next(iter(load.acknowledged)))).fetch_history()
    in_temporal = b"".join(event.SerializeToString() for event in history.events)
    assert b"binary/encrypted" in in_temporal
    assert "Примерова".encode() not in in_temporal and b'"amount"' not in in_temporal


def test_the_compose_file_is_valid_pinned_and_holds_no_secret(tmp_path):
    if not shutil.which("docker-compose") and not os.environ.get("CI"):
        pytest.skip("left out: checking docker-compose.yml needs docker-compose")
    (tmp_path / "empty").touch()
    command = ["docker-compose", "--env-file", str(tmp_path / "empty"), "-f", str(COMPOSE), "config"]
    given = dict.fromkeys(
        ["CLAIMCLOCK_DATABASE_PASSWORD", "TEMPORAL_DATABASE_PASSWORD", "CLAIMCLOCK_PAYLOAD_KEY"], "given"
    )
    for left_out in given:
        without = subprocess.run(command, env=os.environ | given | {left_out: ""}, capture_output=True, text=True)
        assert without.returncode != 0 and "set it in .env" in without.stderr
    checked = subprocess.run(command, env=os.environ | given, capture_output=True, text=True, check=True)
    for name, service in yaml.safe_load(checked.stdout)["services"].items():
        assert service["image"].split(":")[1].lstrip("v")[0].isdigit(), name
        assert service["healthcheck"]["test"], name
        assert all("127.0.0.1" in json.dumps(port) for port in service.get("ports", [])), name
