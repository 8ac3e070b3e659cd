import os
import sys

import pytest

from claimclock.cli import main


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command on the test's folder, or on the one given."""
    for name in [name for name in os.environ if name.startswith("CLAIMCLOCK_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("CLAIMCLOCK_DATA_DIR", str(tmp_path))

    def run(*words, **settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"CLAIMCLOCK_{name.upper()}", str(value))
        monkeypatch.setattr(sys, "argv", ["claimclock", *map(str, words)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return ended.value.code, out, err

    return run
