"""Lifted breaches and changed payees wait for a supervisor; sums that may be wrong are shown before they are paid."""

from claimclock.store import board, lists
from tests.pages.reader import steps_of
from tests.support.cases import HOLDER, case, ready_for_the_act, unpaid_act

ANNA = {"name": "Анна Примерова", "email": HOLDER, "account": "40817 OLD"}
PAID_ON_TIME = {"step": "record_payment", "at": "2025-03-12", "amount": "200000"}
NEW_ACCOUNT = {"step": "amend", "reason": "Письмо заявителя", "policy": {"holder": {"account": "40817 NEW"}}}


async def to_confirm(department):
    return (await department.http("supervisor").get("/api/v1/claims?view=to_confirm")).json()["items"]


async def follow(someone, page, beginning, **typed):
    (link,) = (each for each in dict.fromkeys(page.links(beginning)) if "void" in each or "confirm" in each)
    return await someone.send((await someone.open(link)).form(), typed)


async def test_a_lifted_breach_waits_on_a_closed_claim_until_it_is_confirmed(department_on_each_database):
    department = department_on_each_database
    claim, store = await department.register(unpaid_act()), department.store
    penalty = department.show(claim)["penalty"]["amount"]
    await department.take(claim, PAID_ON_TIME)
    await department.take(claim, "close")

    (row,) = await to_confirm(department)
    assert (row["state"], row["penalty_taken_off"], row["lifted"]) == ("closed", penalty, 1)
    totals = (await department.http("supervisor").get("/api/v1/board")).json()
    assert (totals["counts"]["to_confirm"], totals["penalty_taken_off"]) == (1, penalty)
    await department.take(claim, "confirm", by="supervisor", index=5)
    assert await to_confirm(department) == []
    assert [each["confirmed"] for each in department.show(claim)["lifted_breaches"]] == [True]
    with store.db.read() as connection:
        now = department.services.clock()
        assert board.trends(store, connection, now).by_handler["handler"].lifted == 1
        assert lists.count_claims(store, connection, lists.Filter(without=("to_confirm",)), now) == 1


async def test_a_supervisor_confirms_or_voids_from_the_claims_page(department, reader):
    handler, supervisor = reader("handler"), reader("supervisor")
    kept, voided = await department.register(unpaid_act()), await department.register(unpaid_act())
    for claim in (kept, voided):
        assert (
            "Потребуется подтверждение"
            in (await handler.step(claim, "record_payment", at="12.03.2025", preview="y")).text
        )
        page = await handler.step(claim, "record_payment", at="12.03.2025")
        assert "Снято пени" in page.text and not page.links(f"/claims/{claim}/steps/confirm?")
    assert "2 Ждут подтверждения снято пени" in (text := (await supervisor.open("/board")).text)
    assert "снято нарушений: 2" in text
    assert "Ждёт подтверждения: снято" in (await supervisor.open("/")).text

    await follow(supervisor, await supervisor.open(f"/claims/{kept}"), f"/claims/{kept}/steps/confirm?")
    assert "подтверждено: supervisor" in (await supervisor.tab(kept, "journal")).text
    page = await supervisor.open(f"/claims/{voided}")
    await follow(supervisor, page, f"/claims/{voided}/steps/correct?", correction="Платежа не было")
    assert department.show(voided)["overdue"] and await to_confirm(department) == []


async def test_approval_and_payment_show_the_present_account_and_that_it_changed(department, reader):
    proposed = [*ready_for_the_act(at=None), {"step": "sign_act", "for_approval": True}]
    claim, supervisor = await department.register(case(holder=ANNA, steps=proposed)), reader("supervisor")
    assert "40817 OLD С регистрации дела не менялись" in (await supervisor.open(f"/claims/{claim}/steps/approve")).text
    await department.take(claim, NEW_ACCOUNT)
    for name in ("approve", "record_payment"):
        page = await supervisor.open(f"/claims/{claim}/steps/{name}")
        assert "40817 NEW Изменено" in page.text and "40817 OLD. Руководитель этого не подтвердил." in page.text
        if name == "approve":
            await supervisor.send(page.form())
    assert "Проверьте до выплаты." in page.text

    page = await supervisor.open(f"/claims/{claim}")
    await follow(supervisor, page, f"/claims/{claim}/steps/correct?", correction="Письмо поддельное")
    page = await supervisor.tab(claim, "money")
    assert "40817 OLD Изменено" in page.text and await to_confirm(department) == []


async def test_a_lower_assessment_warns_before_payment_and_shows_an_overpayment_after(department, reader):
    claim, handler = await department.register(unpaid_act()), reader("handler")
    await department.take(claim, "assess_loss", amount="150000")
    page = await handler.open(f"/claims/{claim}/steps/record_payment")
    assert "Проверьте до выплаты. По новой оценке причитается 150 000,00" in page.text
    assert "Переплата: 50 000,00" in (await handler.send(page.form())).text
    assert "Переплата:" not in (await handler.step(claim, "record_return")).text


async def test_a_theft_is_of_the_whole_property_only_if_the_handler_says_so(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    laptop = {"items.0.kind": "theft", "items.0.name": "Ноутбук"}
    asked = await handler.step(claim, "assess_loss", laptop)
    assert asked.status == 422 and asked.attribute("f-items.0.value", "aria-invalid")
    assert not {"items.0.wear_percent", "items.0.lost_share", "lender_debt"} & asked.form().controls.keys()
    for typed, indemnity in (
        ({"items.0.value": "600000"}, "600000.00"),
        ({}, "600000.00"),
        ({"items.0.value": "", "items.0.whole": "yes"}, "1000000.00"),
    ):
        assert (await handler.step(claim, "assess_loss", laptop | typed)).status == 200
        assert department.show(claim)["indemnity"] == indemnity


async def test_a_recorded_whole_stays_the_whole_when_its_form_is_sent_again(department, reader):
    burnt = {"step": "assess_loss", "kind": "destruction", "value": "900000"}
    claim = await department.register(case(steps=[burnt], property="building", insured_value="1250000"))
    before = department.show(claim)["indemnity"]
    assert (await reader("handler").step(claim, "assess_loss")).status == 200
    assert department.show(claim)["indemnity"] == before == "900000.00"


async def test_a_mortgage_asks_for_the_debt_and_keeps_a_zero(department, reader):
    claim = await department.register(case("rossiya-mortgage", lender={"name": "Банк «Образец»"}))
    handler = reader("handler")
    await handler.step(claim, "assess_loss", {"items.0.amount": "1000", "lender_debt": "0"})
    form = (await handler.open(f"/claims/{claim}/steps/assess_loss")).form()
    assert form.values["lender_debt"] == ["0,00"] and "title" not in form.choices["items.0.kind"]


async def test_a_complaint_is_answered_by_mail_or_the_handler_says_how(department, reader):
    handler, complaint = reader("handler"), {"step": "receive_complaint"}
    mailed, by_post = (
        await department.register(unpaid_act()),
        await department.register(unpaid_act(holder={"name": "Анна"})),
    )
    for claim in (mailed, by_post):
        await department.take(claim, complaint)
    blank = await handler.step(mailed, "answer_complaint")
    assert blank.status == 422
    assert HOLDER in (await handler.open(f"/claims/{mailed}/steps/answer_complaint")).text
    assert (await handler.step(by_post, "answer_complaint", text="Ответ")).status == 422
    await handler.step(mailed, "answer_complaint", text="Ответ")
    await handler.step(by_post, "answer_complaint", channel="Почтой")
    assert [steps_of(department, claim)[-1] for claim in (mailed, by_post)] == ["answer_complaint"] * 2
