"""kill -9 under load. No acknowledged step is lost, none retried with its key is doubled, and every letter arrives."""

import asyncio
from itertools import count

from tests.support.cases import unpaid_act
from tests.support.mail import eventually
from tests.support.processes import insist

CALLERS = 4


class Load:
    """Callers who each register a claim and then pay it in parts, until told to stop."""

    def __init__(self, site, servers):
        self.site, self.clients = site, [site.http(server) for server in servers]
        self.acknowledged, self.stopping = {}, False
        self.tasks = [asyncio.create_task(self._call(number)) for number in range(CALLERS)]

    async def _call(self, number):
        http = self.clients[number % len(self.clients)]
        case = unpaid_act(holder={"name": "Анна Примерова", "email": f"holder{number}@example.org"})
        claim = (await insist(http, "/api/v1/claims", case, f"claim-{number}"))["id"]
        self.acknowledged[claim] = []
        for part in count():
            if self.stopping:
                return
            step = {"step": "record_payment", "amount": "1", "reference": f"{number}/{part}"}
            await insist(http, f"/api/v1/claims/{claim}/steps", step, step["reference"])
            self.acknowledged[claim].append(step["reference"])

    async def advance(self):
        """Until every caller has had two more answers."""
        before = {claim: len(steps) for claim, steps in self.acknowledged.items()}

        def advanced():
            for task in self.tasks:
                assert not task.done(), task.exception()
            moved = [len(steps) >= before.get(claim, 0) + 2 for claim, steps in self.acknowledged.items()]
            return sum(moved) == CALLERS

        await eventually(advanced, 120)

    async def stop_and_check(self):
        await self.advance()
        self.stopping = True
        await asyncio.gather(*self.tasks)
        http, mail = self.clients[0], self.site.mail
        assert (await http.get("/api/v1/claims")).json()["total"] == CALLERS
        for claim, references in self.acknowledged.items():
            shown = (await http.get(f"/api/v1/claims/{claim}")).json()
            assert [entry["reference"] for entry in shown["journal"][5:]] == references
            assert shown["outstanding"] == f"{200000 - len(references)}.00"

        def letters(kind, to=None):
            """One that was on the wire at the crash may come twice, under the same Message-ID."""
            return {each.message["Message-ID"]: each for each in mail.received(kind, to)}.values()

        payments = sum(map(len, self.acknowledged.values()))
        await eventually(lambda: len(letters("payment")) >= payments, 120)
        assert (len(letters("payment")), len(letters("acknowledgement"))) == (payments, CALLERS)

        def breaches():
            return sum(each.text.count("Выплата: срок") for each in letters("breach", "supervisor@example.org"))

        await eventually(lambda: breaches() >= CALLERS)
        assert breaches() == CALLERS


async def test_killing_the_whole_server_with_or_without_its_temporal(site):
    await site.add_staff()
    server = await site.serve()
    load = Load(site, [server])
    await load.advance()

    orphan = server.temporal()
    await server.kill()
    assert orphan.is_running()
    server = await site.serve(port=server.port)
    assert not orphan.is_running() or orphan.status() == "zombie"
    await load.advance()

    server.temporal().kill()
    await server.kill()
    await site.serve(port=server.port)
    await load.stop_and_check()


async def test_killing_the_embedded_temporal_alone(site):
    await site.add_staff()
    server = await site.serve()
    load = Load(site, [server])
    await load.advance()
    server.temporal().kill()
    await load.stop_and_check()
