"""The payments page, the claim's Bank tab and the claimant's form, with scripts off."""

import pytest

from claimclock.store import tokens
from tests.bank.samples import INSURER, bank, credit, debit, documents_of, holder, statement
from tests.bank.test_payments import Treasury
from tests.pages.reader import Reader, file
from tests.support.cases import case, unpaid_act


@pytest.fixture
async def department(new_department):
    return await new_department(**INSURER)


def typed(number=1, **changed):
    return {f"bank.{name}": value for name, value in (bank(number) | changed).items()}


async def claimants_form(department, claim):
    with department.store.db.write() as connection:
        serial = department.store.load(connection, claim).row.serial
        secret = tokens.issue(connection, "link", department.services.clock(), claim=serial)
    claimant = Reader(department)
    (link,) = (await claimant.open(f"/status/{secret}")).links(f"/status/{secret}/bank")
    return claimant, await claimant.open(link)


async def test_a_claimants_details_count_only_once_a_handler_accepts_them(department):
    claim, office, handler = await department.register(case()), Treasury(department), Reader(department, "handler")
    claimant, page = await claimants_form(department, claim)
    wrong = await claimant.send(page.form("/bank"), typed(account="4" * 20))
    assert (wrong.status, wrong.attribute("f-bank.account", "aria-invalid")) == (422, "true")
    await claimant.send(wrong.form("/bank"), typed(1))
    tab = await handler.open(f"/claims/{claim}", tab="bank")
    await claimant.send(page.form("/bank"), typed(2))
    assert (await handler.send(tab.form("/accept"))).status == 409
    assert office.facts(claim).policy.holder.bank is None
    tab = await handler.open(f"/claims/{claim}", tab="bank")
    assert [(await handler.send(tab.form("/accept"))).status for _ in range(2)] == [200, 200]
    assert office.facts(claim).policy.holder.bank.as_json() == bank(2)
    await claimant.send(page.form("/bank"), typed(3))
    await handler.send((await handler.open(f"/claims/{claim}", tab="bank")).form("/reject"), reason="Счёт <чужой>")
    seen = await claimant.open(page.path)
    assert "отклонены Счёт <чужой>" in seen.text and bank(2)["account"] not in seen.html


@pytest.mark.parametrize("payee", ["Вторая", "Наследник"])
async def test_a_co_owners_or_an_heirs_details_wait_for_a_supervisor(department, payee):
    written = unpaid_act(beneficiaries=[{"name": "Первый"}, {"name": "Вторая"}])
    heir = {"cause": "inheritance", "reference": "1", "replaces": "Первый", "payees": [{"name": "Наследник"}]}
    written["steps"].append({"step": "change_payee", "at": "2025-03-12", **heir})
    claim, office, handler = await department.register(written), Treasury(department), Reader(department, "handler")
    tab = await handler.open(f"/claims/{claim}", tab="bank")
    assert bank(4)["account"] in (await handler.send(tab.form("/bank"), typed(4), payee=payee)).text
    assert office.order() is None
    await department.take(claim, "confirm", by="supervisor", index=6)
    assert [(each["Получатель1"], each["Сумма"]) for each in office.documents()] == [(payee, "100000.00")]


async def test_an_order_goes_out_is_cancelled_paid_and_comes_back(department):
    claim, office = await department.register(unpaid_act(holder=holder())), Treasury(department)
    handler, today = Reader(department, "handler"), office.today
    form = (await handler.open("/payments")).form("/payments/order-files")
    made, repeated = await handler.send(form), await handler.send(form)
    assert (made.path, (await handler.send(form, key="another")).status) == (repeated.path, 409)
    await handler.send(made.form("/cancel"), reason="Не тот день")
    assert (await handler.http.get(f"{made.path}/1c_to_kl.txt")).status_code == 409
    made = await handler.send((await handler.open("/payments")).form("/payments/order-files"))
    assert (await handler.http.get(f"{made.path}/instruction.pdf")).content.startswith(b"%PDF")
    (order,) = documents_of((await handler.http.get(f"{made.path}/1c_to_kl.txt")).content)
    content = statement(debit(order, today), credit("200000", today, "Возврат ПП № 2 <b>счёт закрыт</b>"))
    upload = (await handler.open("/payments")).form("/statements")
    cut = await handler.send(upload, files=file("kl_to_1c.txt", content[:-14]))
    assert (cut.status, "оборван" in cut.text, office.facts(claim).paid()) == (422, True, 0)
    read = await handler.send(upload, files=file("kl_to_1c.txt", content))
    assert "<b>счёт закрыт</b>" in read.text and office.facts(claim).paid() == 200000
    assert "Новых операций: 0" in (await handler.send(upload, files=file("kl_to_1c.txt", content))).text
    assert (await handler.send(read.form("/accept"))).status == 422
    assert (await handler.send(read.form("/accept"), fault="insurer")).form("/payments/order-files").values["due"]
