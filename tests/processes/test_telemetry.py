"""What an operator sees of Temporal's SDK."""

import json
import socket

from prometheus_client.parser import text_string_to_metric_families

from claimclock.temporal.embedded import free_port
from tests.support.cases import unpaid_act
from tests.support.mail import eventually
from tests.support.processes import register


async def test_the_sdks_metrics_are_served_with_ours_and_its_logs_are_json(site, outside_temporal):
    await site.add_staff()
    server = await site.serve()
    await register(site.http(server), unpaid_act())
    http = site.http(server, "supervisor")

    async def scraped():
        families = {each.name: each for each in text_string_to_metric_families((await http.get("/metrics")).text)}
        return "temporal_local_activity_execution_latency" in families and families

    families = await eventually(scraped)
    assert families["temporal_sticky_cache_size"].samples[0].value >= 1
    assert sum(each.value for each in families["temporal_request"].samples) > 1
    latency = families["temporal_local_activity_execution_latency"].samples
    counts = [each.value for each in latency if each.name.endswith("_count")]
    assert counts == [each.value for each in latency if each.labels.get("le") == "+Inf"] and min(counts) >= 1
    assert "claimclock_steps" in families

    await outside_temporal.stop()
    await eventually(lambda: '"logger": "temporalio.core"' in server.log, 120)
    announced, *logged = server.log.splitlines()
    assert announced.startswith("Claimclock is serving")
    assert all(json.loads(line)["message"] for line in logged)


async def test_a_ui_port_in_use_is_said_and_temporals_data_is_left_alone(site):
    site.data.mkdir()
    (site.data / "temporal.db").touch()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = await site.run("serve", "--port", free_port(), temporal_ui_port=port)
    assert refused.returncode == 2 and f"port {port} is in use" in refused.stderr
    assert (site.data / "temporal.db").exists()
