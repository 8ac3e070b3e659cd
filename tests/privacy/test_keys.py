"""The embedded Temporal's own key, its rotation, and what the doctor says of old keys."""

import json
import stat

import pytest
from temporalio.api.common.v1 import Payload
from temporalio.client import WorkflowExecutionStatus
from temporalio.service import RPCError, RPCStatusCode

from claimclock.basics.errors import ClaimclockError
from claimclock.desk import Desk
from claimclock.operations import payload_keys
from claimclock.settings import Settings
from claimclock.store import waking
from claimclock.temporal import keys
from claimclock.temporal.client import connect, data_converter
from claimclock.temporal.codec import key_id
from claimclock.workflows.common import DIGESTS, SWEEP
from tests.processes.conftest import site  # noqa: F401
from tests.support.cases import unpaid_act
from tests.support.mail import eventually
from tests.support.processes import has_timer, register

OLD, NEW = "o" * 32, "n" * 32


async def test_the_folders_keys_follow_their_file_and_open_beside_the_operators(tmp_path):
    assert data_converter(Settings(data_dir=tmp_path)).payload_codec is None
    keys.ensure_own_key(tmp_path)
    keys.ensure_own_key(tmp_path)
    own, given = (data_converter(Settings(data_dir=tmp_path, payload_key=key)) for key in (None, NEW))
    [before, caption] = await own.encode([{"name": "Анна"}, "Claim 1"])
    keys.add_own_key(tmp_path)
    [after] = await own.encode([{"name": "Анна"}])
    assert [each.metadata["encryption-key-id"].decode() for each in (after, before)] == [
        key_id(key) for key in keys.own_keys(tmp_path)
    ]
    clear = Payload(metadata={"encoding": b"json/plain"}, data=b"1")
    assert await given.decode([before, after, clear]) == [{"name": "Анна"}, {"name": "Анна"}, 1]
    assert caption.data == b'"Claim 1"' != (await given.encode(["Claim 1"]))[0].data
    assert data_converter(Settings(data_dir=tmp_path, temporal_address="127.0.0.1:1")).payload_codec is None
    (tmp_path / keys.KEY_FILE).write_text("cut")
    with pytest.raises(ClaimclockError, match="is damaged"):
        keys.ensure_own_key(tmp_path)


async def until_the_routines_rest(department):
    """A payload that is on its way when the key changes reaches its history afterwards, under the old key."""

    async def has_swept():
        with department.store.db.read() as connection:
            if waking.batch(connection, 1):
                return False
        try:
            return (await department.routine(SWEEP).describe()).status is not WorkflowExecutionStatus.RUNNING
        except RPCError as error:
            return error.status is RPCStatusCode.NOT_FOUND

    await department.mail.wait_for("acknowledgement")
    await eventually(lambda: has_timer(department.routine(DIGESTS)))
    await eventually(has_swept)


async def test_an_old_key_is_needed_until_its_workflows_are_restarted(new_department):
    department = await new_department(payload_key=OLD)
    await payload_keys.take_up_keys(department.desk, embedded=False)
    claim = await department.register(unpaid_act())
    assert await payload_keys.key_findings(department.desk) == []
    await until_the_routines_rest(department)

    async def findings(written):
        settings = Settings(**dict(department.store.settings) | {"payload_key": written})
        return await payload_keys.key_findings(Desk(await connect(settings), department.store))

    [missing], [needed] = await findings(NEW), await findings(f"{NEW},{OLD}")
    assert (missing.severity, needed.code) == ("problem", "old_payload_key")
    assert department.show(claim)["number"] in needed.subjects and key_id(OLD) in str(missing.text)

    department.desk.client.data_converter.payload_codec.use(f"{NEW},{OLD}")
    assert await payload_keys.restart_runs(department.desk, [key_id(OLD)])
    await department.take(claim, "note", text="После смены ключа")
    assert [each.code for each in await findings(f"{NEW},{OLD}")] == ["unused_payload_key"]


async def test_a_served_folder_holds_no_name_in_temporal_and_outlives_a_rotation_and_a_lost_key(site):  # noqa: F811
    await site.add_staff()
    server = await site.serve()
    claim = await register(site.http(server), unpaid_act())
    assert stat.S_IMODE((site.data / keys.KEY_FILE).stat().st_mode) == 0o600
    [first] = keys.own_keys(site.data)
    for command, is_needed in (("rotate", True), ("retire", False)):
        done = await site.run("key", command)
        assert done.returncode == 0, done.stderr
        findings = json.loads((await site.run("doctor", "--no-fix", "--json")).stdout)["findings"]
        assert ("old_payload_key" in [each["code"] for each in findings]) == is_needed
        assert not {"no_workflow", "failing_workflow"} & {each["code"] for each in findings}
    logged = json.loads((await site.run("access-log", "--action", "key_changed", "--json")).stdout)["items"]
    assert [each["subject"].split(maxsplit=2)[2] for each in logged] == ["retired", "made current"]
    assert first not in keys.own_keys(site.data)

    async def takes_a_step(server):
        answer = await site.http(server).post(f"/api/v1/claims/{claim}/steps", json={"step": "note", "text": "Анна"})
        return answer.is_success

    assert await eventually(lambda: takes_a_step(server))
    await server.stop()
    assert not any("Анна".encode() in file.read_bytes() for file in site.data.glob("temporal.db*"))
    (site.data / keys.KEY_FILE).unlink()
    server = await site.serve()
    assert await eventually(lambda: takes_a_step(server)) and "a payload key is gone" in server.log
