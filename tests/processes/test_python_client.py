"""`claimclock.Client` against a real server."""

import asyncio
from datetime import date

import httpx
import pytest

import claimclock
from tests.sdk.examples import ROOT, WITH_A_SERVER, run_examples


class LosesFirstAnswer(httpx.HTTPTransport):
    lost = False

    def handle_request(self, request):
        answer = super().handle_request(request)
        if self.lost:
            return answer
        self.lost = True
        answer.close()
        raise httpx.ReadError("sample")


def a_lost_answer_records_one_step(url, token):
    with claimclock.Client(url, token) as client, httpx.Client(transport=LosesFirstAnswer(), timeout=30) as http:
        before = client.claim(next(client.claims())["id"])
        after = claimclock.Client(url, token, http=http).take(before.id, "note", text="x", if_version=before.version)
    assert len(after.json["journal"]) == len(before.json["journal"]) + 1


def errors_are_the_packages_own(url, token):
    with claimclock.Client(url, token, language="ru") as client:
        claim = next(client.claims())["id"]
        with pytest.raises(claimclock.Refused, match=r"[а-я]") as refused:
            client.take(claim, "record_payment", amount=1)
        assert refused.value.step == "record_payment" and refused.value.refusal.code
        with pytest.raises(claimclock.BadInput) as bad:
            client.take(claim, "record_payment", amount="много")
        assert [each.field for each in bad.value.problems] == ["amount"]
        with pytest.raises(claimclock.BadInput, match="ASCII"):
            client.take(claim, "note", text="x", key="ключ")
        with pytest.raises(claimclock.Conflict):
            client.take(claim, "note", text="x", key="order-501")
        with pytest.raises(claimclock.NotFound):
            client.claim("absent?")
    with claimclock.Client(url, "wrong") as client, pytest.raises(claimclock.Forbidden):
        client.claim(claim)


async def test_the_examples_run_and_failures_are_safe(site, monkeypatch):
    """One test, since a server takes seconds to start."""
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("no_proxy", "*")
    url = (await site.serve()).url
    await site.add_staff()
    token = site.tokens["handler"]
    await asyncio.to_thread(run_examples, WITH_A_SERVER, url=url, token=token, claimclock=claimclock, date=date)
    await asyncio.to_thread(a_lost_answer_records_one_step, url, token)
    await asyncio.to_thread(errors_are_the_packages_own, url, token)
