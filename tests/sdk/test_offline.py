import json
import socket
import subprocess
import sys
from datetime import UTC, date, datetime

import pytest

import claimclock
from claimclock.basics.files import read_file
from tests.registers.support import register, row, sheets_of
from tests.sdk.examples import OFFLINE, ROOT, WITH_A_SERVER, run_examples

CASE, REGISTER = ROOT / "examples" / "household-water.yaml", ROOT / "examples" / "register.csv"


def python(*arguments):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, check=True).stdout


def test_the_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    run_examples(OFFLINE)


def test_every_public_name_is_there_and_documented():
    for name in claimclock.__all__:
        assert getattr(claimclock, name).__name__ == name
        assert f"`{name}`" in OFFLINE + WITH_A_SERVER


def test_importing_the_package_loads_nothing_and_assessing_needs_no_server_parts():
    program = f"""
import sys, claimclock
print(sorted(name for name in sys.modules if name.startswith(("claimclock.", "pydantic"))))
claimclock.assess({str(CASE)!r}), claimclock.audit({str(REGISTER)!r})
print(sorted(sys.modules.keys() & {{"fastapi", "httpx", "sqlalchemy", "temporalio"}}))
"""
    assert python("-c", program).splitlines() == ["['claimclock.moved']", "[]"]


@pytest.mark.parametrize(("name", "path"), [("assess", CASE), ("audit", REGISTER)])
def test_a_function_gives_what_its_command_prints(name, path):
    printed = python("-m", "claimclock", name, path, "--as-of", "2025-06-02", "--json", "--lang", "ru")
    assert getattr(claimclock, name)(path, date(2025, 6, 2), language="ru").json == json.loads(printed)


def test_a_mapping_is_assessed_as_its_file_and_later_steps_are_left_out():
    moment = datetime(2025, 4, 23, 9, tzinfo=UTC)
    early = claimclock.assess(read_file(CASE), moment)
    assert early == claimclock.assess(CASE, moment)
    assert (early.indemnity, early.outstanding, early.penalty) == (None, 0, 0)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: claimclock.assess(CASE, "soon"), "as_of"),
        (lambda: claimclock.assess(ROOT / "absent.yaml"), "cannot be read"),
        (lambda: claimclock.assess({"policy": {1, 2}}), "type set"),
        (lambda: claimclock.assess(CASE, config_dir=ROOT / "absent"), "there is no folder"),
        (lambda: claimclock.audit(b"a;b\n"), "headings"),
        (lambda: claimclock.load_rulebook("rossiya-houshold"), "did you mean"),
    ],
)
def test_bad_input_says_what_is_wrong(call, said):
    with pytest.raises(claimclock.BadInput, match=said):
        call()


def test_an_operators_rulebook_is_found(tmp_path):
    (tmp_path / "rulebooks").mkdir()
    text = (ROOT / "claimclock/rulebooks/data/rossiya-household.yaml").read_text(encoding="utf-8")
    (tmp_path / "rulebooks/own.yaml").write_text(text.replace("name: rossiya-household", "name: own"), encoding="utf-8")
    assert claimclock.load_rulebook("own", config_dir=tmp_path).name == "own"


def test_an_audit_takes_a_mapping_and_reports_a_bad_row():
    content = register(row("1", peril="дым"), row("2", amount="много"))
    report = claimclock.audit(content, "2025-06-02", mapping="values: {peril: {дым: fire}}".encode())
    assert [claim.peril for claim in report.claims] == ["fire"]
    assert [(each.row, each.column) for each in report.refused] == [(3, "amount")]
    assert "Refused rows" in sheets_of(report.workbook())


def test_with_no_answer_the_error_has_the_key_to_repeat_with(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        client = claimclock.Client(f"http://127.0.0.1:{silent.getsockname()[1]}", "sample", attempts=1)
        with client, pytest.raises(claimclock.NoAnswer) as raised:
            client.register(CASE)
    assert len(raised.value.key) == 32
