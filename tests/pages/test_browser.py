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
    await tab.locator("#step button.primary").click()
    await expect(tab.get_by_role("status")).to_have_text("Записано в журнал.")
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
    await holder.get_by_label("Электронная почта", exact=True).fill("anna@example.org")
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
    await tab.get_by_label("Сумма", exact=True).first.fill("12 500,50")
    await tab.keyboard.press("Tab")
    await expect(tab.locator("#preview")).to_contain_text("12 500,50")
    await record(tab, "Принятие решения")

    await begin(tab, "Ввести отсрочку")
    await tab.get_by_label("Основание").select_option("criminal_case")
    await expect(tab.locator("#preview")).to_contain_text(re.compile(r"Решение о выплате.*идёт.*приостановлен", re.S))
    await tab.get_by_label("Номер дела или запроса").fill("уголовное дело № 1 (образец)")
    await record(tab, "Решение отсрочено")
    await expect(tab.locator("#deadlines summary rect.pause")).to_have_count(1)
    await expect(tab.locator(".held-up")).to_contain_text(re.compile("Подписать страховой акт.*завершите отсрочку"))
    await begin(tab, "Завершить отсрочку")
    await tab.get_by_label("Исход").select_option(label="вынесен приговор или решение суда")
    await record(tab, "Принятие решения")

    await begin(tab, "Подписать страховой акт")
    await record(tab, "Ожидает выплаты")
    await begin(tab, "Записать выплату")
    await expect(tab.get_by_label("Сумма")).to_have_value("12\u00a0500,50")
    await tab.get_by_role("button", name="Записать выплату").dblclick()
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
    await expect(tab.locator(".claims tbody tr")).to_have_text(
        [re.compile(r"У-1.*без движения \d+ д.*Действие за страховщиком", re.S)]
    )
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


# Counts what a person does: a tick or a choice is a field, and a click is on a link, a button or a fold.
COUNTER = """
for (const kind of ["click", "input", "paste", "submit"]) addEventListener(kind, ({ target }) => {
  if (kind === "click" && !target.closest("a, button, summary")) return;
  console.debug(kind, location.pathname, target.id, target.name);
}, true);
"""
ESTIMATE = [("Потолок", "18,5", "640"), ("Обои", "42", "380"), ("Ламинат", "18,5", "2 150")]


async def test_a_flood_of_three_items_on_a_known_policy_takes_few_forms_clicks_and_fields(tab, department):
    today = department.services.clock().astimezone(department.store.settings.zone).date()
    await department.register(case(number="КВ-5", notified=today - timedelta(30), ends=str(today + timedelta(300))))
    await sign_in(tab, department, "handler")
    done = []
    tab.on("console", lambda line: line.type == "debug" and done.append(line.text))
    await tab.add_init_script(COUNTER)
    await tab.reload()

    await begin(tab, "Новое дело")
    await tab.get_by_label("Номер полиса").fill("КВ-5")
    await tab.keyboard.press("Tab")
    await expect(tab.get_by_role("status")).to_contain_text("Полис известен")
    await tab.locator("[name='claim.peril']").select_option("water")
    await tab.get_by_label("Произошло").fill(f"{today - timedelta(1):%d.%m.%Y}")
    await tab.get_by_label("Описание").fill("Залив из квартиры сверху")
    await tab.get_by_role("button", name="Зарегистрировать дело").click()
    await begin(tab, "Принять документы")
    await tab.get_by_label("Отметить все").check()
    await record(tab, re.compile("."))
    await begin(tab, "Оценить ущерб")
    for number, row in enumerate(ESTIMATE):
        for label, typed in zip(("Что пострадало", "Количество", "Цена"), row, strict=True):
            await tab.get_by_label(label, exact=True).nth(number).fill(typed)
    await tab.get_by_label("Осмотр проведён").check()
    await record(tab, "Принятие решения")
    await begin(tab, "Подписать страховой акт")
    await record(tab, "Ожидает выплаты")
    await begin(tab, "Записать выплату")
    await tab.get_by_label("Платёжное поручение").fill("771")
    await tab.get_by_label("И закрыть дело").check()
    await record(tab, "Закрыто")

    assert department.show(re.search(r"/claims/(\w+)", tab.url)[1])["paid"] == "67575.00"
    forms, clicks = (sum(each.startswith(kind) for each in done) for kind in ("submit", "click"))
    fields = len({each for each in done if each.startswith(("input", "paste"))})
    assert (forms, clicks, fields) == (5, 10, 17)


async def test_rows_pasted_into_the_grid_fill_it_and_a_picked_day_keeps_its_time(tab, department):
    claim = await department.register(case())
    await sign_in(tab, department, "handler")
    await tab.goto(f"/claims/{claim}/steps/assess_loss")
    await tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    await tab.evaluate("text => navigator.clipboard.writeText(text)", "\r\n".join(map("\t".join, ESTIMATE * 2)))
    await tab.get_by_label("Что пострадало").first.press("Control+V")
    await expect(tab.get_by_label("Цена").nth(5)).to_have_value("2 150")
    await expect(tab.locator("#preview")).to_contain_text("135 150,00")

    await tab.locator("#f-at").fill("04.03.2025 14:30")
    await tab.locator("#f-at + button").click()
    await tab.keyboard.press("ArrowRight")
    await tab.keyboard.press("Enter")
    await expect(tab.locator("#f-at")).to_have_value("05.03.2025 14:30")
