"""A claim's life in Chromium with no other mail program: the report, a reply with a photo, and the act."""

import re
from datetime import timedelta
from io import BytesIO

import pytest
from PIL import Image
from playwright.async_api import expect

from tests.pages.reader import steps_of
from tests.pages.test_browser import sign_in
from tests.support.cases import HOLDER, case
from tests.support.imap import ImapServer, reply_to
from tests.support.mail import eventually

pytestmark = pytest.mark.browser


@pytest.fixture
async def imap(tmp_path):
    async with ImapServer(tmp_path).running() as server:
        yield server


@pytest.fixture
async def department(imap, new_department):
    return await new_department(public_reports=True, **imap.settings)


async def take_step(tab, claim, step, fill=None):
    await tab.goto(f"/claims/{claim}/steps/{step}")
    if fill:
        await fill()
    await tab.locator("main form button.primary").click()
    await tab.wait_for_url(re.compile(r"done="))


async def test_a_claim_goes_from_the_report_through_a_reply_with_a_photo_to_the_act(tab, department, imap):
    now, photo = department.services.clock().astimezone(department.store.settings.zone), BytesIO()
    Image.new("RGB", (400, 300), "tan").save(photo, "JPEG")
    cover = {"starts": str(now.date() - timedelta(60)), "ends": str(now.date() + timedelta(60))}
    await department.register(case(number="КВ-7", notified=now.date() - timedelta(30), **cover))
    await department.mail.wait_for("acknowledgement")
    department.change_user("handler", name="Исполнитель 1")

    await tab.goto("/report")
    await tab.get_by_label("Что случилось").fill("Соседи затопили кухню")
    await tab.get_by_label("Когда это случилось").fill(str(now.date() - timedelta(1)))
    await tab.get_by_label("Фамилия, имя, отчество").fill("Анна Примерова")
    await tab.get_by_label("Номер полиса").fill("кв-7")
    await tab.get_by_label("Электронная почта").fill(HOLDER)
    await tab.get_by_role("button", name="Отправить сообщение").click()
    await expect(tab.get_by_role("heading", name="Сообщение получено")).to_be_visible()

    await sign_in(tab, department, "handler")
    await tab.get_by_role("link", name="Во входящих ждут разбора: 1").click()
    await tab.get_by_role("link", name="Завести дело").click()
    await tab.locator("[name='claim.peril']").select_option("water")
    await tab.get_by_role("button", name="Зарегистрировать").click()
    await expect(tab.locator("h1 .badge")).to_have_text("Сбор документов")
    claim = re.search(r"/claims/(\w+)", tab.url)[1]

    mail = (await department.mail.wait_for("acknowledgement", count=2))[-1]
    quoted = "".join(f"> {line}\n" for line in mail.text.splitlines())
    await imap.deliver(reply_to(mail, f"Вот моё заявление.\n\n{quoted}", files={"Заявление.jpg": photo.getvalue()}))
    await eventually(lambda: len(department.show(claim)["messages"]) == 2)
    await tab.get_by_role("link", name="Переписка").click()
    await expect(tab.get_by_text("Соседи затопили кухню")).to_be_visible()
    await expect(tab.get_by_text("Вот моё заявление.")).to_be_visible()
    await expect(tab.locator(".quoted .words")).to_be_hidden()
    await tab.locator(".carried img").scroll_into_view_if_needed()
    await expect(tab.locator(".carried img")).not_to_have_js_property("naturalWidth", 0)
    assert steps_of(department, claim) == []
    await tab.get_by_label("Какой это документ").select_option("application")
    await tab.get_by_role("button", name="Принять отмеченные").click()
    await expect(tab.get_by_role("status")).to_have_text("Файл принят.")

    await take_step(tab, claim, "record_inspection")
    await take_step(tab, claim, "receive_documents", tab.get_by_label("Отметить все").first.check)
    await take_step(tab, claim, "assess_loss", lambda: tab.locator("[name='items.0.amount']").fill("48 000"))
    await take_step(tab, claim, "sign_act")
    await expect(tab.locator("h1 .badge")).to_have_text("Ожидает выплаты")

    await tab.context.clear_cookies()
    await tab.goto(mail.link)
    await expect(tab.get_by_text("Ваше дело ведёт Исполнитель 1")).to_be_visible()
    await expect(tab.get_by_text("Заявление.jpg")).to_contain_text("принят")
    await expect(tab.locator("#decision")).to_contain_text("48 000,00")
    async with tab.expect_download() as download:
        await tab.get_by_role("link", name="Страховой акт (PDF)").click()
    assert (await (await download.value).path()).read_bytes().startswith(b"%PDF")
