"""docker-compose.yml as Compose reads it, and its commands, scripts and settings as plain processes.

No container runs here.
"""

import asyncio
import json
import os
import re
import secrets
import shutil
import subprocess
from contextlib import closing
from ipaddress import ip_address, ip_network
from pathlib import Path

import httpx
import pytest
import yaml
from temporalio.api.workflowservice.v1 import DescribeNamespaceRequest
from temporalio.client import Client

from claimclock.settings import PREFIX, Settings
from claimclock.store.database import Database, database_url
from claimclock.store.throttle import MOST_FOR_ADDRESS
from claimclock.temporal.embedded import find_binary, free_port
from tests.processes.test_crashes import Load
from tests.support.cases import case
from tests.support.processes import register

ROOT = Path(__file__).parents[2]
SECRETS = {
    "CLAIMCLOCK_DATABASE_PASSWORD": "claims@secret/1",
    "TEMPORAL_DATABASE_PASSWORD": "temporals-secret",
    "CLAIMCLOCK_PAYLOAD_KEY": "0123456789abcdef" * 4,
}
OURS = ("web", "worker")
JOBS = ("backup-folder", "temporal-schema", "temporal-namespace")
WIRING = {"data_dir": "/data", "host": "0.0.0.0", "port": "8000", "metrics_port": "9100"}
FINISHED = "service_completed_successfully"


@pytest.fixture
def project(tmp_path):
    """A copy, so that the developer's own .env is not read."""
    if not shutil.which("docker-compose") and not os.environ.get("CI"):
        pytest.skip("left out: checking docker-compose.yml needs docker-compose")
    folder = tmp_path / "project"
    shutil.copytree(ROOT / "deploy/compose", folder / "deploy/compose")
    shutil.copy(ROOT / "docker-compose.yml", folder)
    return folder


def read_config(project, **given):
    """With .env.example filled in."""
    lines = "".join(f"{name}='{value}'\n" for name, value in (SECRETS | given).items())
    (project / ".env").write_text((ROOT / ".env.example").read_text() + lines)
    command, bare = ["docker-compose", "--profile", "mail", "config"], {"PATH": os.environ["PATH"]}
    return subprocess.run(command, cwd=project, env=bare, capture_output=True, text=True, timeout=60)


def config(project, **given):
    done = read_config(project, **given)
    assert done.returncode == 0, done.stderr
    return yaml.safe_load(done.stdout)


def settings_of(service):
    given = service["environment"].items()
    named = {name.removeprefix(PREFIX).lower(): value for name, value in given if name.startswith(PREFIX)}
    return {name: value for name, value in named.items() if name in Settings.model_fields}


def mounts(service):
    """Sources by their targets. Compose 1.29 prints strings, and later ones print mappings."""
    given = service.get("volumes", [])
    pairs = (each.split(":")[:2] if isinstance(each, str) else (each["source"], each["target"]) for each in given)
    return {target: source for source, target in pairs}


def on_host(service, word):
    for target, source in mounts(service).items():
        if Path(word).is_relative_to(target):
            return str(source / Path(word).relative_to(target))
    return word


def run_job(service, programs=None, **environment):
    command = [on_host(service, word) for word in service["command"]]
    path = os.pathsep.join([*([str(programs)] if programs else []), os.environ["PATH"]])
    given = service.get("environment", {}) | environment | {"PATH": path, "HOME": mounts(service)["/setup"]}
    return subprocess.run(command, env=given, capture_output=True, text=True, timeout=150)


def waits_for(service, other):
    return service["depends_on"][other]["condition"]


def version(service):
    return tuple(map(int, service["image"].split(":")[1].lstrip("v").split(".")))


def adopt(site, service):
    """The service's settings, with this machine's folder, addresses and ports."""
    own = {name: value for name, value in site.settings.items() if name.startswith(("data_", "temporal_"))}
    site.settings = settings_of(service) | dict.fromkeys([*WIRING, "database_url", "temporal_address"]) | own


def test_the_compose_file_is_valid_pinned_and_holds_no_secret(project):
    for left_out in SECRETS:
        without = read_config(project, **{left_out: ""})
        assert without.returncode != 0 and "set it in .env" in without.stderr
    whole = config(project)
    for name, service in whole["services"].items():
        assert service["image"].split(":")[1].lstrip("v")[0].isdigit(), name
        assert all("127.0.0.1" in json.dumps(port) for port in service.get("ports", [])), name
        if name in JOBS:
            assert "restart" not in service, name
        else:
            assert service["healthcheck"]["test"], name


def test_existing_installations_keep_their_volumes(project):
    whole = config(project)
    assert set(whole["volumes"]) == {"config", "database", "temporal-database", "mail"}
    assert [mounts(whole["services"][name])["/data"] for name in (*OURS, "mail")] == ["config", "config", "mail"]
    for name in ("database", "temporal-database"):
        assert mounts(whole["services"][name]) == {"/var/lib/postgresql/data": name}
        assert whole["services"][name]["image"].startswith("postgres:16.")
    assert whole["services"]["temporal"]["environment"]["NUM_HISTORY_SHARDS"] == "512"


def test_no_tag_is_built_twice(project):
    services = config(project)["services"]
    assert {name for name, service in services.items() if "build" in service} == set(OURS)
    assert services["web"]["build"] == services["worker"]["build"]
    assert services["web"]["image"] != services["worker"]["image"]


def test_the_networks_gateway_alone_is_trusted(project):
    whole = config(project)
    [network] = whole["networks"]["default"]["ipam"]["config"]
    assert ip_address(network["gateway"]) in ip_network(network["subnet"])
    assert settings_of(whole["services"]["web"])["trusted_proxies"] == network["gateway"]
    assert set(whole["services"]["web"].get("networks", ["default"])) == {"default"}


async def test_one_persons_failures_behind_the_proxy_lock_nobody_else_out(site, project):
    # A network on loopback, so that the test can connect from its gateway.
    whole = config(project, NETWORK_PREFIX="127.0.87", CLAIMCLOCK_TRUSTED_PROXIES="127.0.87.1")
    [network] = whole["networks"]["default"]["ipam"]["config"]
    adopt(site, whole["services"]["web"])
    server = await site.serve()

    async def fail(source, visitor):
        transport, headers = httpx.AsyncHTTPTransport(local_address=source), {"X-Forwarded-For": visitor}
        async with httpx.AsyncClient(base_url=server.url, transport=transport, headers=headers, timeout=30) as http:
            csrf = re.search(r'name="csrf" value="(\w+)"', (await http.get("/sign-in")).text)[1]
            form = {"csrf": csrf, "login": f"user{secrets.token_hex(4)}", "password": "a wrong one"}
            return (await http.post("/sign-in", data=form)).status_code

    answers = [await fail(network["gateway"], "192.0.2.1") for _ in range(MOST_FOR_ADDRESS + 1)]
    assert answers == [401] * MOST_FOR_ADDRESS + [429]
    assert await fail(network["gateway"], "192.0.2.2") == 401
    # Another container's header is not believed, so it is not taken for the blocked visitor.
    assert await fail("127.0.87.2", "192.0.2.1") == 401


def test_temporal_is_the_plain_server_and_starts_between_its_two_jobs(project):
    services = config(project)["services"]
    server = services["temporal"]
    assert server["image"].startswith("temporalio/server:")
    # Installations on 1.29 can move no further than 1.30 at once.
    assert (1, 30, 9) <= version(server) < (1, 31)
    for job in ("temporal-schema", "temporal-namespace"):
        assert services[job]["image"] == server["image"].replace("server", "admin-tools")
    assert waits_for(services["temporal-schema"], "temporal-database") == "service_healthy"
    assert waits_for(server, "temporal-schema") == FINISHED
    assert waits_for(services["temporal-namespace"], "temporal") == "service_healthy"
    assert [waits_for(services[name], "temporal-namespace") for name in OURS] == [FINISHED] * 2
    assert server["healthcheck"]["test"][:2] == ["CMD", "nc"]
    dynamic = Path(on_host(server, server["environment"]["DYNAMIC_CONFIG_FILE_PATH"]))
    assert yaml.safe_load(dynamic.read_text()) == {"frontend.enableExecuteMultiOperation": [{"value": True}]}


def test_the_schema_job_prepares_both_databases_and_stops_at_a_failure(project, tmp_path):
    services = config(project)["services"]
    job, server = services["temporal-schema"], services["temporal"]["environment"]
    assert [job["environment"][f"SQL_{name}"] for name in ("PLUGIN", "HOST", "PORT", "USER", "PASSWORD")] == [
        server[name] for name in ("DB", "POSTGRES_SEEDS", "DB_PORT", "POSTGRES_USER", "POSTGRES_PWD")
    ]
    stand_in = tmp_path / "temporal-sql-tool"
    stand_in.write_text('#!/bin/sh\necho "$*"\n[ "$3" != "$FAILING" ]\n')
    stand_in.chmod(0o755)
    expected = [
        f"--db {database} {step}"
        for database, folder in (("temporal", "temporal"), ("temporal_visibility", "visibility"))
        for step in (
            "create",
            "setup-schema -v 0.0",
            f"update-schema -d /etc/temporal/schema/postgresql/v12/{folder}/versioned",
        )
    ]
    done = run_job(job, tmp_path)
    assert (done.returncode, done.stdout.splitlines()) == (0, expected)
    failed = run_job(job, tmp_path, FAILING="update-schema")
    assert (failed.returncode, failed.stdout.splitlines()) == (1, expected[:3])


async def test_the_namespace_job_makes_the_namespace_once(project, outside_temporal):
    services = config(project, CLAIMCLOCK_TEMPORAL_NAMESPACE="north")["services"]
    job, address = services["temporal-namespace"], outside_temporal.address
    assert job["environment"]["TEMPORAL_ADDRESS"] == settings_of(services["web"])["temporal_address"]
    assert services["temporal-ui"]["environment"]["TEMPORAL_DEFAULT_NAMESPACE"] == "north"
    temporal, seen = (await Client.connect(address)).workflow_service, set()
    for _ in range(2):
        done = await asyncio.to_thread(run_job, job, Path(find_binary()).parent, TEMPORAL_ADDRESS=address)
        assert done.returncode == 0, done.stderr
        made = await temporal.describe_namespace(DescribeNamespaceRequest(namespace="north"))
        seen.add((made.namespace_info.id, made.config.workflow_execution_retention_ttl.seconds))
    assert [retention for _, retention in seen] == [72 * 3600]


def test_the_mail_catcher_is_patched_and_runs_only_on_request(project):
    services = config(project)["services"]
    # CVE-2026-22689 was mended in 1.28.2, came back as CVE-2026-67448, and was mended again.
    assert version(services["mail"]) >= (1, 30, 6)
    assert {name: each["profiles"] for name, each in services.items() if "profiles" in each} == {"mail": ["mail"]}
    for name in OURS:
        assert "mail" not in services[name]["depends_on"] and "smtp_url" not in settings_of(services[name])


async def test_letters_wait_until_a_mail_server_is_named(site, project):
    adopt(site, config(project)["services"]["web"])
    await site.add_staff()
    server = await site.serve()
    http = site.http(server)
    shown = (await http.get(f"/api/v1/claims/{await register(http, case())}")).json()
    assert {letter["status"] for letter in shown["letters"]} == {"queued"}
    assert "wait in the outbox" in server.log
    await server.stop()

    adopt(site, config(project, CLAIMCLOCK_SMTP_URL=site.mail.url)["services"]["web"])
    await site.serve()
    await site.mail.wait_for("acknowledgement")
    assert shown["number"] in site.mail.received("acknowledgement")[0].text


def test_every_setting_in_the_env_file_arrives_except_the_wiring(project):
    given = {name: f"Своё #{name}" for name in Settings.model_fields}
    written = {PREFIX + name.upper(): value for name, value in given.items()}
    services = config(project, **written, CLAIMCLOCK_NOT_YET_INVENTED="too")["services"]
    for name in OURS:
        assert settings_of(services[name]) == given | WIRING
        assert services[name]["environment"]["CLAIMCLOCK_NOT_YET_INVENTED"] == "too"


def test_each_databases_password_reaches_only_those_who_need_it(project):
    services = config(project)["services"]

    def holders(secret):
        return {name for name, service in services.items() if SECRETS[secret] in json.dumps(service)}

    assert holders("TEMPORAL_DATABASE_PASSWORD") == {"temporal-database", "temporal-schema", "temporal"}
    assert holders("CLAIMCLOCK_DATABASE_PASSWORD") == {"database", *OURS}
    assert holders("CLAIMCLOCK_PAYLOAD_KEY") == set(OURS)


def test_the_driver_is_given_the_databases_password(project, postgres_url, monkeypatch):
    web = config(project)["services"]["web"]
    assert settings_of(web)["database_url"] == "postgresql://claimclock@database/claimclock"
    monkeypatch.setenv("PGPASSWORD", web["environment"]["PGPASSWORD"])
    url = database_url(Settings(database_url=postgres_url))._replace(password=None)
    with closing(Database(url)) as database, database.read() as connection:
        assert connection.connection.driver_connection.info.password == SECRETS["CLAIMCLOCK_DATABASE_PASSWORD"]


@pytest.mark.parametrize("chosen", [None, "./elsewhere"])
def test_the_backups_folder_is_on_the_host_and_is_given_to_the_images_user(project, chosen):
    services = config(project, **({"BACKUP_FOLDER": chosen} if chosen else {}))["services"]
    job, folder = services["backup-folder"], project / (chosen or "backups")
    assert mounts(services["web"])["/backups"] == mounts(job)["/backups"] == str(folder)
    assert waits_for(services["web"], "backup-folder") == FINISHED and job["user"] == "root"
    uid = re.search(r"useradd .*--uid (\d+)", (ROOT / "Dockerfile").read_text())[1]
    folder.mkdir()
    # A stand-in, since the tests need not run as root.
    (project / "chown").write_text('#!/bin/sh\necho "$*"\n')
    (project / "chown").chmod(0o755)
    done = run_job(job, project)
    assert (done.returncode, done.stdout) == (0, f"{uid} {folder}\n")
    job["command"][2] = str(folder.stat().st_uid)
    again = run_job(job, project)
    assert (again.returncode, again.stdout) == (0, "")


async def test_killing_a_worker_and_temporal_under_the_compose_files_commands_and_settings(
    site, outside_temporal, postgres_url
):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    site.settings |= {"database_url": postgres_url, "payload_key": secrets.token_hex(32), "host": "127.0.0.1"}
    for setting, value in settings_of(services["web"]).items():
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
