"""A form acts on what its user saw."""

from claimclock.store import files
from tests.pages.reader import file, steps_of
from tests.support.cases import HOLDER, case, ready_for_the_act

ASKED = "Пока страница была открыта, дело изменилось."
ANNA = {"name": "Анна Примерова", "email": HOLDER, "account": "40817 OLD"}


async def opened(someone, claim, name, **query):
    return (await someone.open(f"/claims/{claim}/steps/{name}", **query)).form()


def policy_of(department, claim):
    with department.store.db.read() as connection:
        return department.store.load(connection, claim).claim.facts.policy


def waiting_file(department, claim, document):
    with department.store.db.write() as connection:
        serial = department.store.load(connection, claim).row.serial
        files.attach(connection, serial, document, "скан.pdf", b"%PDF", None, department.services.clock())


async def test_an_approval_does_not_grant_a_sum_that_replaced_the_one_shown(department, reader):
    proposal = {"step": "sign_act", "for_approval": True}
    claim = await department.register(case(steps=[*ready_for_the_act(amount="100000"), proposal]))
    supervisor = reader("supervisor")
    form = await opened(supervisor, claim, "approve")
    await department.take(claim, "decline", by="admin", reason="Пересчитать")
    await department.take(claim, "assess_loss", amount="900000")
    await department.take(claim, proposal)

    asked = await supervisor.send(form)
    assert (asked.status, department.show(claim)["state"]) == (409, "approval")
    assert ASKED in asked.text and "Пересчитать" in asked.text and "900 000,00" in asked.text
    assert (await supervisor.send(form)).status == 409
    await supervisor.send(asked.form())
    assert department.show(claim)["outstanding"] == "900000.00"


async def test_a_note_or_a_new_handler_asks_nothing_and_a_double_click_records_once(department, reader):
    claim, handler = await department.register(case(steps=ready_for_the_act())), reader("handler")
    form = await opened(handler, claim, "sign_act")
    await department.take(claim, "note", text="Звонил заявитель")
    await department.take(claim, "assign", by="supervisor", handler="admin")
    assert [(await handler.send(form)).path for _ in range(2)] == [f"/claims/{claim}"] * 2
    assert steps_of(department, claim)[-3:] == ["note", "assign", "sign_act"]


async def test_a_sum_taken_by_another_claim_on_the_policy_is_asked_about(department, reader):
    first, second = [
        await department.register(case(number="О-1", steps=ready_for_the_act(amount="800000"))) for _ in "12"
    ]
    handler = reader("handler")
    form = await opened(handler, second, "sign_act")
    await department.take(first, "sign_act")
    asked = await handler.send(form)
    assert asked.status == 409 and "осталось 200 000,00" in asked.text


async def test_a_preview_or_a_mistake_does_not_pass_over_a_change_in_silence(department, reader):
    claim, handler = await department.register(case(steps=ready_for_the_act())), reader("handler")
    form = await opened(handler, claim, "sign_act")
    await department.take(claim, "assess_loss", amount="900000")
    assert ASKED in (await handler.send(form, preview="yes")).text
    assert ASKED in (await handler.send(form, at="вчера днём")).text
    for version in ("nonsense", "99-00000000", "-1"):
        assert (await handler.send(form, version=version)).status == 409
    assert "sign_act" not in steps_of(department, claim)


async def test_a_stale_amendment_keeps_what_was_typed_and_puts_nothing_back(department, reader):
    claim, handler = await department.register(case(holder=ANNA, premium="900")), reader("handler")
    form = await opened(handler, claim, "amend")
    gap = {"kind": "missed_instalment", "starts": "2025-06-01"}
    theirs = {"holder": {"account": "40817 NEW"}, "premium": None, "cover": [gap], "first_risk": True}
    await department.take(claim, "amend", reason="Новый счёт", policy=theirs)

    mine = {
        "policy.address": "Тверь",
        "policy.cover.0.kind": "missed_instalment",
        "policy.cover.0.starts": "01.08.2025",
    }
    asked = await handler.send(form, mine, reason="Адрес")
    assert asked.status == 409 and "40817 NEW" in asked.text
    assert [(await handler.send(asked.form())).path for _ in range(2)] == [f"/claims/{claim}"] * 2
    policy = policy_of(department, claim)
    assert (policy.holder.account, policy.premium, policy.first_risk, policy.address) == (
        "40817 NEW",
        None,
        True,
        "Тверь",
    )
    assert [each.starts.month for each in policy.cover] == [6, 8]
    assert steps_of(department, claim) == ["amend", "amend"]


async def test_a_stale_correction_does_not_undo_another(department, reader):
    claim = await department.register(case(steps=[{"step": "record_inspection", "at": "2025-03-04", "place": "Дом"}]))
    handler = reader("handler")
    form = await opened(handler, claim, "correct", index=0)
    theirs = {"step": "record_inspection", "at": "2025-03-05", "place": "Баня"}
    await department.take(claim, "correct", index=0, reason="Не то место", replacement=theirs)
    asked = await handler.send(form, inspector="Петров", correction="Кто осматривал")
    await handler.send(asked.form())
    assert department.show(claim)["journal"][-1]["replacement"] == theirs | {"inspector": "Петров"}


async def test_a_file_is_decided_again_only_if_its_own_document_changed(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    await department.take(claim, "request_documents", documents=["Смета", "Чек"])
    waiting_file(department, claim, "Смета")
    page = await handler.open(f"/claims/{claim}")
    await department.take(claim, "receive_documents", documents=["Смета"])
    await department.take(claim, "reject_document", document="Смета", reason="Нет подписи")

    assert (await handler.send(page.form("/accept"))).status == 409
    asked = await handler.send(page.form("/reject"), reason="Не читается")
    assert "Нет подписи" in asked.text and asked.form("/reject").values["reason"] == ["Не читается"]
    uploaded = await handler.send(page.form("/files"), document="Смета", files=file("смета.pdf"))
    assert uploaded.status == 409 and "смета.pdf" in uploaded.text
    assert (await handler.send(page.form("/files"), document="Чек", files=file())).status == 200
    assert (await handler.send(asked.form("/accept"), key="another")).status == 200
    assert steps_of(department, claim)[-3:] == ["reject_document", "receive_documents", "receive_documents"]


async def test_a_list_does_not_take_a_claim_from_a_handler_that_it_did_not_show(department, reader):
    moved, noted, supervisor = (
        await department.register(case()),
        await department.register(case()),
        reader("supervisor"),
    )
    form = (await supervisor.open("/claims")).form("/reassign")
    await department.take(moved, "assign", by="admin", handler="admin")
    await department.take(noted, "note", text="Заметка")
    asked = await supervisor.send(form, claim=[moved, noted], handler="supervisor")
    assert [department.show(each)["handler"] for each in (moved, noted)] == ["admin", "supervisor"]
    assert "исполнитель сменился" in asked.text
    await supervisor.send(asked.form("/reassign"))
    assert department.show(moved)["handler"] == "supervisor"
