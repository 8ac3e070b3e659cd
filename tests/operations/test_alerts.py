"""The alert rules, as Prometheus's own tool evaluates them, and against what a server really exports."""

import re
import subprocess
from pathlib import Path

import yaml
from prometheus_client.parser import text_string_to_metric_families

from claimclock.settings import Settings
from claimclock.temporal.client import connect
from tests.processes.conftest import site  # noqa: F401
from tests.support.cases import unpaid_act
from tests.support.imap import ImapServer
from tests.support.mail import eventually
from tests.support.processes import register
from tests.support.tools import tool

ROOT = Path(__file__).parents[2]
FILE = ROOT / "deploy" / "prometheus-alerts.yml"
RULES = {rule["alert"]: rule for group in yaml.safe_load(FILE.read_text())["groups"] for rule in group["rules"]}
REQUESTS, FAILED_TASKS = "claimclock_http_request_seconds_count", "temporal_workflow_task_execution_failed_total"
# Two hours, a sample a minute. The backup is a day old at the start of time, and the one failed task is long past.
WELL = {
    "up": "1x120",
    "claimclock_healthy": "1x120",
    "claimclock_disk_free_bytes": "11x120",
    "claimclock_disk_size_bytes": "100x120",
    f'{REQUESTS} status="200"': "0+100x120",
    f'{REQUESTS} status="503"': "0+1x120",
    "claimclock_last_backup_timestamp_seconds": "-86000x120",
    "claimclock_failed_sign_ins": "19x120",
    "claimclock_overslept_claims": "0x120",
    FAILED_TASKS: "0x95 1x25",
    "claimclock_sweep_claims": "2000-10x120",
    "claimclock_outbox_oldest_seconds": "1700x120",
    "claimclock_mailbox_up": "1x110 0x10",
}
FAULTS = {
    "ClaimclockDown": {"up": "0x120"},
    "ClaimclockUnhealthy": {"claimclock_healthy": "0x120"},
    "ClaimclockDiskFilling": {"claimclock_disk_free_bytes": "9x120"},
    "ClaimclockServerErrors": {f'{REQUESTS} status="503"': "0+10x120"},
    "ClaimclockBackupOld": {"claimclock_last_backup_timestamp_seconds": "-94000x120"},
    "ClaimclockFailedSignIns": {"claimclock_failed_sign_ins": "20x120"},
    "ClaimclockTimersLate": {"claimclock_overslept_claims": "1x120"},
    "ClaimclockWorkflowFailing": {FAILED_TASKS: "0+1x120"},
    "ClaimclockSweepStuck": {"claimclock_sweep_claims": "5x120"},
    "ClaimclockMailWaiting": {"claimclock_outbox_oldest_seconds": "0+60x120"},
    "ClaimclockMailboxDown": {"claimclock_mailbox_up": "0x120"},
}


def scenario(firing):
    series = []
    for name, values in (WELL | FAULTS.get(firing, {})).items():
        metric, _, label = name.partition(" ")
        series.append({"series": f'{metric}{{job="claimclock",{label}}}', "values": values})
    expected = [{"labels": f'{{alertname="{firing}"}}', "value": 1}] if firing else []
    asked = {"expr": 'count by (alertname) (ALERTS{alertstate="firing"})', "eval_time": "2h", "exp_samples": expected}
    return {"interval": "1m", "input_series": series, "promql_expr_test": [asked]}


def test_each_fault_raises_its_own_alert_alone_and_a_well_server_none(tmp_path):
    assert FAULTS.keys() == RULES.keys()
    tests = {
        "rule_files": [str(FILE)],
        "evaluation_interval": "1m",
        "tests": [scenario(each) for each in (None, *RULES)],
    }
    (tmp_path / "tests.yml").write_text(yaml.safe_dump(tests))
    done = subprocess.run([tool("promtool"), "test", "rules", tmp_path / "tests.yml"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_manual_explains_every_alert():
    assert set(re.findall(r"`(Claimclock\w+)`", (ROOT / "docs" / "monitoring.md").read_text())) == RULES.keys()


async def test_a_server_exports_every_metric_that_a_rule_reads(site):  # noqa: F811
    wanted = set(re.findall(r"(?:claimclock|temporal)_\w+", " ".join(rule["expr"] for rule in RULES.values())))
    await site.add_staff()
    async with ImapServer(site.folder).running() as imap:
        server = await site.serve(**imap.settings)
        await register(http := site.http(server, "supervisor"), unpaid_act())
        settings = Settings(data_dir=site.data)
        # A workflow of a type that the worker does not know fails every task.
        await (await connect(settings)).start_workflow("Unknown", id="unknown", task_queue=settings.task_queue)

        async def exported():
            families = text_string_to_metric_families((await http.get("/metrics")).text)
            values = {sample.name: sample.value for family in families for sample in family.samples}
            return FAILED_TASKS in values and values

        values = await eventually(exported)
    assert wanted <= values.keys()
    assert (values["claimclock_healthy"], values["claimclock_last_backup_timestamp_seconds"]) == (1, 0)
