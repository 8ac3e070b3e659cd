import pytest

from claimclock.temporal.embedded import EmbeddedServer
from tests.support.mail import MailServer
from tests.support.processes import Installation


@pytest.fixture
async def site(tmp_path):
    """An empty installation with a mail server. Nothing of Claimclock runs until the test starts it."""
    mail = MailServer()
    async with mail.listening():
        installation = Installation(tmp_path, mail)
        yield installation
        await installation.close()


@pytest.fixture
async def outside_temporal(site):
    """A Temporal of the test's own, to stop and to kill."""
    (site.folder / "temporal").mkdir()
    server = EmbeddedServer(site.folder / "temporal", "claimclock")
    await server.start()
    site.settings |= {"temporal_address": server.address, "temporal_namespace": "claimclock"}
    yield server
    await server.stop()
