"""A changed payee is told to the claimant, and waits with the lifted breaches in the supervisors' digest."""

import pytest

from tests.support.cases import HOLDER, case, ready_for_the_act, unpaid_act

NEW = "new@example.org"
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
