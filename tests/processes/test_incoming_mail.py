"""Incoming mail through real processes."""

import json
import sqlite3
from contextlib import closing

from tests.support.cases import case
from tests.support.imap import ImapServer, letter, reply_to
from tests.support.mail import eventually
from tests.support.processes import register


def count(site, table):
    with closing(sqlite3.connect(site.data / "claimclock.db")) as database:
        return database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


async def test_a_kill_while_mail_is_read_loses_and_doubles_nothing(site, outside_temporal):
    await site.add_staff()
    server = await site.serve()
    claim = await register(site.http(server), case())
    [mail] = await site.mail.wait_for("acknowledgement")
    await server.stop()
    async with ImapServer(site.folder).running() as imap:
        await imap.deliver(*(reply_to(mail, f"№ {n}", files={f"{n}.jpg": b"%d" % n}) for n in range(120)))
        worker = site.spawn("worker", **imap.settings)
        await eventually(lambda: count(site, "messages"), 90)
        await worker.kill()
        assert count(site, "messages") == count(site, "attachments") < 120
        server = await site.serve(**imap.settings)
        await eventually(lambda: count(site, "messages") >= 120, 120)
        taken = (await site.http(server).get(f"/api/v1/claims/{claim}")).json()["messages"]
    assert [each["text"] for each in taken] == [f"№ {n}" for n in range(120)]
    assert count(site, "attachments") == 120


async def test_the_command_takes_a_file_or_standard_input_with_no_server_running(site):
    await site.add_staff()
    path = site.folder / "one.eml"
    path.write_bytes(bytes(letter("Hello", "Question")))
    first = await site.json("mail", "receive", path, "--arrived", "2025-03-05T12:30")
    assert (first["new"], first["status"], first["message"]["text"]) == (True, "waiting", "Hello")
    assert first["message"]["at"].startswith("2025-03-05T09:30")
    again = await site.run("mail", "receive", "--json", input=path.read_text())
    assert json.loads(again.stdout) == first | {"new": False}
    for arguments, said in (
        ([], "not a mail message"),
        (["none.eml"], "none.eml"),
        ([path, "--arrived", "x"], "--arr"),
    ):
        refused = await site.run("mail", "receive", *arguments, input="just words")
        assert refused.returncode and said in refused.stderr and "Traceback" not in refused.stderr
    assert count(site, "messages") == 1
