import os
import sys

import pytest

from claimclock.cli import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs `claimclock` in this process, and gives its exit code, its output and its errors."""

    def run(*arguments, **settings):
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
            patch.setattr(os, "environ", dict(os.environ))
            # `main` tunes the collector for a process that is about to end.
            patch.setattr("gc.set_threshold", lambda *_: None)
            patch.setattr(sys, "argv", ["claimclock", *map(str, arguments)])
            for name, value in ({"data_dir": tmp_path / "data"} | settings).items():
                patch.setenv(f"CLAIMCLOCK_{name.upper()}", str(value))
            main()
        return ended.value.code, *capsys.readouterr()

    return run
