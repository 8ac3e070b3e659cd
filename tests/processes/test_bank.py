"""An act goes through its order and its statement to a closed claim, by the commands, across a kill -9."""

import sqlite3
from contextlib import closing
from datetime import datetime
from zoneinfo import ZoneInfo

from tests.bank.samples import INSURER, debit, documents_of, holder, statement
from tests.support.cases import case, ready_for_the_act
from tests.support.mail import eventually
from tests.support.processes import insist, register


async def test_a_statement_that_is_killed_midway_is_finished_by_the_next_reading(site):
    site.settings |= INSURER
    await site.add_staff()
    server = await site.serve()
    owners = [holder(number, name=f"Совладелец {number}") for number in range(1, 21)]
    steps = [*ready_for_the_act(), {"step": "sign_act"}]
    claim = await register(site.http(server), case(steps=steps, beneficiaries=owners))
    assert len((await site.json("bank", "orders", "1c_to_kl.txt"))["orders"]) == 20
    assert (site.folder / "1c_to_kl.txt.pdf").read_bytes().startswith(b"%PDF")
    today = datetime.now(ZoneInfo("Europe/Moscow")).date()
    debits = (debit(each, today) for each in documents_of((site.folder / "1c_to_kl.txt").read_bytes()))
    (site.folder / "kl_to_1c.txt").write_bytes(statement(*debits))

    def count(query):
        with closing(sqlite3.connect(site.data / "claimclock.db")) as database:
            return database.execute(f"SELECT count(*) FROM {query}").fetchone()[0]

    reading = site.spawn("bank", "statement", "kl_to_1c.txt", "--user", "handler")
    await eventually(lambda: count("journal WHERE body LIKE '%record_payment%'"), 90)
    await reading.kill()
    await server.kill()
    assert count("statement_lines WHERE status = 'pending'")

    server = await site.serve()
    assert not (await site.json("bank", "orders", "again.txt"))["orders"]
    assert (await site.json("bank", "statement", "kl_to_1c.txt"))["counts"] == {"new": 0, "known": 20, "recorded": 20}
    closed = await insist(site.http(server), f"/api/v1/claims/{claim}/steps", {"step": "close"}, "close")
    assert closed["state"] == "closed"
    assert [(each["at"], each["amount"]) for each in closed["payments"]] == [(today.isoformat(), "10000.00")] * 20
