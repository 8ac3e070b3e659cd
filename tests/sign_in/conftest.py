import json

import pytest
from sqlalchemy import select

from claimclock.basics.errors import ClaimclockError
from claimclock.cli.app import build_app
from claimclock.store.access_tables import access_log
from tests.pages.conftest import browser as browser
from tests.pages.conftest import reader as reader


def logged(store, *actions):
    """Who and what, oldest first."""
    query = select(access_log.c.login, access_log.c.subject).where(access_log.c.action.in_(actions))
    with store.db.read() as connection:
        return [tuple(row) for row in connection.execute(query.order_by(access_log.c.id))]


async def is_in(reader):
    return (await reader.open("/account")).path == "/account"


@pytest.fixture
def user_command(tmp_path, monkeypatch, capsys):
    """Runs `claimclock user ...` on the department's data. Gives its JSON, or the line that it was refused with."""
    monkeypatch.setenv("CLAIMCLOCK_DATA_DIR", str(tmp_path / "data"))

    def run(*words):
        capsys.readouterr()
        try:
            build_app("user")(["user", *words, "--json"], standalone_mode=False)
        except ClaimclockError as error:
            return error.text.to("en")
        return json.loads(capsys.readouterr().out)

    return run
