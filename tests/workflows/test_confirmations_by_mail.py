"""A changed payee is told to the claimant, and waits with the lifted breaches in the supervisors' digest."""

import pytest

from tests.support.cases import HOLDER, case, ready_for_the_act, unpaid_act
from tests.workflows.conftest import timeline

NEW, SUPERVISOR = "new@example.org", "supervisor@example.org"
OWN = {"name": "Анна Примерова", "email": HOLDER, "account": "40817810000000001111"}
OTHER_ACCOUNT = {"account": "40817 810 0 0000 0002222"}


@pytest.mark.parametrize("way", ["together", "address first", "on another claim"])
async def test_a_changed_account_is_told_at_the_old_address_and_the_new(department, way):
    signed = unpaid_act(holder=OWN)
    claim = amended = await department.register(signed)
    if way == "on another claim":
        amended = await department.register(signed | {"claim": signed["claim"] | {"peril": "water"}, "steps": []})
    if way == "address first":
        await department.take(claim, "amend", reason="Новый адрес", policy={"holder": OWN | {"email": NEW}})
    await department.take(
        amended, "amend", reason="Новый счёт", policy={"holder": OWN | OTHER_ACCOUNT | {"email": NEW}}
    )

    for address in (HOLDER, NEW):
        [letter] = await department.mail.wait_for("payee_changed", address)
        assert "были — …1111, стали — …2222" in letter.text and "/status/" not in letter.text
    await department.take(claim, "note", text="Ещё один шаг")
    assert [each["kind"] for each in department.show(claim)["letters"]].count("payee_changed") == 2


async def test_a_change_that_is_taken_back_is_told_too_and_one_before_the_act_is_not(department):
    claim = await department.register(case(steps=ready_for_the_act(), claim={"language": "en"}))
    await department.take(claim, "amend", reason="Bank details", policy={"holder": OWN})
    await department.take(claim, "sign_act")
    await department.take(claim, "amend", reason="New account", policy={"holder": OWN | OTHER_ACCOUNT})
    await department.take(claim, "correct", by="supervisor", index=6, reason="Not asked for")
    changed, restored = await department.mail.wait_for("payee_changed", count=2)
    assert "were …1111, now …2222" in changed.text and "were …2222, now …1111" in restored.text


async def test_a_closed_claim_stays_in_the_supervisors_digest_until_its_steps_are_confirmed(office, clock):
    steps = [*ready_for_the_act(at="2053-01-14"), {"step": "sign_act", "at": "2053-01-20"}]
    claim = await office.register(case(steps=steps, notified="2053-01-13T10:00", holder=OWN))
    await office.take(claim, "amend", reason="Новый счёт", policy={"holder": OWN | OTHER_ACCOUNT})
    await office.take(claim, "record_payment", at="2053-01-21", amount="200000")
    await office.take(claim, "close")
    await clock.skip_to("2053-03-04T12:00")
    for index in (5, 6):
        await office.take(claim, "confirm", by="supervisor", index=index, reason="Проверено")
    await clock.skip_to("2053-03-05T12:00")

    assert [at for at, kind in timeline(office, SUPERVISOR, without=()) if kind == "digest"][-1] == "03-04 09"
    digest = office.mail.received("digest", SUPERVISOR)[-1]
    # Due on 30 January: 32 days at 20 roubles.
    assert "Снято нарушение. Выплата: срок — по 30.01.2053 (п. 12.8). Пеня уменьшена на 640,00 ₽." in digest.text
    assert "всего снято пени: 640,00 ₽" in digest.text
    assert "Изменён получатель или его реквизиты." in digest.text and f"/claims/{claim}" in digest.text
