import re
from datetime import timedelta

import pytest
from playwright.async_api import expect

from claimclock.demo import PEOPLE
from claimclock.demo.samples import sample_cases
from tests.pages.reader import PASSWORD, give_password, steps_of
from tests.support.cases import case, ready_for_the_act

pytestmark = pytest.mark.browser
expect.set_options(timeout=20_000)


async def sign_in(tab, department, login):
    give_password(department, login)
    await tab.goto("/")
    await tab.get_by_label("Логин").fill(login)
    await tab.get_by_label("Пароль").fill(PASSWORD)
    await tab.keyboard.press("Enter")
    await expect(tab.get_by_role("button", name="Выйти")).to_be_visible()


async def begin(tab, step):
    await tab.get_by_role("link", name=step, exact=True).click()
    await expect(tab.get_by_role("heading", name=step)).to_be_visible()
    await tab.wait_for_load_state()


async def record(tab, state):
    await tab.get_by_role("button", name="Записать").click()
    await expect(tab.get_by_role("status")).to_have_text("Шаг записан в журнал.")
    await expect(tab.locator("h1 .badge")).to_have_text(state)


async def test_a_claim_goes_from_registration_through_a_criminal_case_to_payment(tab, department):
    today = department.services.clock().astimezone(department.store.settings.zone).date()
    await sign_in(tab, department, "handler")
    await begin(tab, "Новое дело")
    await tab.get_by_label("Номер полиса").fill("КВ-77")
    await tab.get_by_label("Правила страхования").select_option("yuzhuralzhaso-2015")
    await tab.locator("[name='claim.peril']").select_option("unlawful_acts")
    await tab.get_by_label("Произошло").fill(f"{today - timedelta(1):%d.%m.%Y} 08:30")
    holder = tab.get_by_role("group", name="Страхователь")
    await holder.get_by_label("ФИО или название").fill("Анна Примерова")
    await holder.get_by_label("Электронная почта").fill("anna@example.org")
    await tab.get_by_label("Действует с").fill(f"{today - timedelta(100):%d.%m.%Y}")
    await tab.get_by_label("Действует по").fill(f"{today + timedelta(100):%d.%m.%Y}")
    await tab.locator("[name='policy.sum_insured']").fill("миллион")
    await tab.get_by_role("button", name="Зарегистрировать").click()
    await expect(tab.get_by_role("alert")).to_contain_text("Страховая сумма: «миллион» — не число")
    await tab.locator("[name='policy.sum_insured']").fill("1 000 000")
    await tab.keyboard.press("Enter")
    await expect(tab.locator("h1 .badge")).to_have_text("Сбор документов")
    claim = re.search(r"/claims/(\w+)", tab.url)[1]

    await tab.get_by_label("Приложить к документу").select_option("application")
    await tab.get_by_label("Файлы или фото").set_input_files(
        {"name": "з.txt", "mimeType": "text/plain", "buffer": b"1"}
    )
    await tab.get_by_role("button", name="Загрузить").click()
    await expect(tab.get_by_role("link", name="з.txt")).to_be_visible()
    await begin(tab, "Записать осмотр")
    await record(tab, "Сбор документов")
    await begin(tab, "Принять документы")
    await tab.get_by_label("Отметить все").check()
    await record(tab, "Принятие решения")
    await begin(tab, "Оценить ущерб")
    await tab.get_by_label("Сумма", exact=True).fill("12 500,50")
    await tab.keyboard.press("Tab")
    await expect(tab.locator("#preview")).to_contain_text("12 500,50")
    await record(tab, "Принятие решения")

    await begin(tab, "Ввести отсрочку")
    await tab.get_by_label("Основание").select_option("criminal_case")
    await expect(tab.locator("#preview")).to_contain_text(re.compile(r"Решение по убытку.*идёт.*приостановлен", re.S))
    await tab.get_by_label("Номер дела или запроса").fill("уголовное дело № 1 (образец)")
    await record(tab, "Решение отсрочено")
    await expect(tab.locator("#deadlines summary rect.pause")).to_have_count(1)
    await tab.get_by_text("Другие шаги").click()
    blocked = tab.locator(".blocked > div", has=tab.get_by_role("link", name="Подписать страховой акт"))
    await expect(blocked).to_contain_text("Сначала завершите отсрочку")
    await begin(tab, "Завершить отсрочку")
    await tab.get_by_label("Исход").select_option(label="вынесен приговор или решение суда")
    await record(tab, "Принятие решения")

    await begin(tab, "Подписать страховой акт")
    await record(tab, "Ожидает выплаты")
    await begin(tab, "Записать выплату")
    await expect(tab.get_by_label("Сумма")).to_have_value("12\u00a0500,50")
    await tab.get_by_role("button", name="Записать").dblclick()
    await expect(tab.locator("h1 .badge")).to_have_text("Выплачено")
    assert steps_of(department, claim) == [
        "receive_documents", "record_inspection", "receive_documents", "assess_loss", "defer", "resume", "sign_act",
        "record_payment",
    ]  # fmt: skip
    assert department.show(claim)["paid"] == "12500.50"

    await begin(tab, "Новое дело")
    await tab.get_by_label("Номер полиса").fill("кв-77")
    await tab.keyboard.press("Tab")
    await expect(holder.get_by_label("ФИО или название")).to_have_value("Анна Примерова")


async def test_a_supervisor_finds_a_stalled_claim_and_reassigns_it(tab, department):
    stalled = await department.register(case(steps=ready_for_the_act(), claim={"number": "У-1"}))
    fresh = await department.register(case(steps=ready_for_the_act(at=None), claim={"number": "У-2"}))
    department.add_user("second", name="Исполнитель 2")
    await sign_in(tab, department, "supervisor")
    await tab.get_by_role("link", name=re.compile("^1 Без движения")).click()
    await expect(tab.locator(".claims tbody tr")).to_have_text([re.compile(r"У-1.*без шагов \d+ д.*Наш ход", re.S)])
    await tab.get_by_label("Отметить дело У-1").check()
    await tab.get_by_label("Передать отмеченные дела").select_option(label="Исполнитель 2")
    await tab.get_by_role("button", name="Передать").click()
    await expect(tab.get_by_role("row", name="У-1 передано")).to_be_visible()
    assert [department.show(claim)["handler"] for claim in (stalled, fresh)] == ["second", "handler"]


async def test_pages_fit_a_phone_and_every_control_has_a_name(tab, department):
    department.add_user("handler2", name=PEOPLE[1]["name"])
    today = department.services.clock().astimezone(department.store.settings.zone).date()
    samples = list(sample_cases(today, department.store.reference.law().calendar))
    paying, collecting = [await department.register(each) for each in samples[:2]]
    await tab.set_viewport_size({"width": 360, "height": 740})
    await sign_in(tab, department, "admin")
    for address in (
        "/board", "/claims", f"/claims/{paying}", f"/claims/{collecting}", f"/claims/{paying}/steps/amend",
        f"/claims/{collecting}/steps/assess_loss", "/register?rulebook=maks-146.2", "/staff", "/staff/handler",
        "/account", "/imports",
    ):  # fmt: skip
        await tab.goto(address)
        assert await tab.evaluate("document.documentElement.scrollWidth") <= 360, address
        controls = tab.locator("input:not([type=hidden]), select, textarea")
        nameless = "all => all.filter(each => !each.labels.length && !each.ariaLabel).map(each => each.name)"
        assert await controls.evaluate_all(nameless) == [], address
