import json
import subprocess
import sys
import zipfile

import pytest

from claimclock.cli import main
from tests.registers.support import EXAMPLES, register, row, sheets_of

SAMPLE = str(EXAMPLES / "register.csv")


@pytest.fixture
def run(monkeypatch, capsys, tmp_path, store):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CLAIMCLOCK_DATA_DIR", str(store.settings.data_dir))

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["claimclock", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return command


def test_audit_shows_breaches_and_writes_a_workbook(run, tmp_path):
    code, out, _ = run("audit", SAMPLE, "--as-of", "2025-06-02", "--out", "audit.xlsx", "--lang", "ru")
    assert code == 0 and "п.\u00a012.8" in out and "279,30" in out
    assert len(sheets_of((tmp_path / "audit.xlsx").read_bytes())["Нарушения"]) == 4


def test_audit_loads_neither_the_database_nor_temporal():
    script = "import sys, atexit, claimclock.cli as c; atexit.register(lambda: print(*sys.modules)); c.main()"
    done = subprocess.run([sys.executable, "-c", script, "audit", SAMPLE, "--json"], capture_output=True, check=True)
    result, modules = done.stdout.decode().splitlines()
    assert json.loads(result)["totals"]["claims"] == 6
    assert not {"sqlalchemy", "temporalio"} & set(modules.split())


def test_import_writes_its_refused_rows_and_says_that_no_server_runs(run, tmp_path):
    (tmp_path / "old.csv").write_bytes(register(row(), row("У-2", record_payment="2025-03-10")))
    code, out, _ = run("import", "old.csv", "--dry-run", "--json")
    assert code == 1 and json.loads(out).items() >= {"added": 1, "refused_file": "old.refused.csv"}.items()
    code, out, _ = run("import", "old.csv")
    assert code == 1 and "Added 1," in out and "The server is not running" in out and "old.refused-2.csv" in out
    mended = tmp_path / "old.refused.csv"
    mended.write_bytes(mended.read_bytes().replace(b';"10.03.2025"', b';"12.03.2025"'))
    code, out, _ = run("import", mended.name, "--json")
    assert (code, json.loads(out)["added"], json.loads(out)["notes"]) == (0, 1, [])


def test_template_export_and_dossier_write_their_files(run, tmp_path):
    assert "Sum insured" in run("template", "empty.csv")[1]
    run("import", SAMPLE)
    assert run("export", "late.xlsx", "--view", "overdue", "--text", "Примерова")[0] == 0
    assert [cells[0] for cells in sheets_of((tmp_path / "late.xlsx").read_bytes())["Register"][1:]] == ["ОБР-1/25"]
    written = json.loads(run("dossier", "обр-2/25", "--json")[1])["file"]
    assert written == "dossier-ОБР-2_25.zip" and "journal.txt" in zipfile.ZipFile(tmp_path / written).namelist()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["audit", "none.csv"], "none.csv: No such file"),
        (["audit", "copy.csv", "--out", "./copy.csv"], "is the register itself"),
        (["audit", SAMPLE, "--out", "a.pdf"], "must end in .xlsx or .csv"),
        (["audit", SAMPLE, "--mapping", "none.yaml"], "none.yaml: cannot be read"),
        (["audit", SAMPLE, "--encoding", "klingon"], "unknown encoding"),
        (["import", str(EXAMPLES / "refusal.yaml")], "no row of known headings"),
        (["template", "copy.csv"], "--force"),
        (["export", "a.csv", "--view", "overdew"], "did you mean 'overdue'"),
        (["dossier", "У-404"], "There is no claim"),
    ],
)
def test_a_mistake_gets_one_line(run, tmp_path, arguments, said):
    (tmp_path / "copy.csv").write_bytes(register(row()))
    code, out, error = run(*arguments)
    assert (code, out, error.count("\n")) == (2, "", 1) and said in error
