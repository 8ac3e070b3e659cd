"""Files, letters and the claimant's page."""

from datetime import timedelta

import pytest

from claimclock.web.pages.claimant import status as claimant_page
from tests.pages.reader import Reader, file, steps_of
from tests.support.cases import HOLDER, case, ready_for_the_act
from tests.support.mail import eventually


async def link_of(department):
    return (await department.mail.wait_for("acknowledgement"))[0].link


async def test_the_claimant_sees_status_and_documents_but_nothing_internal(department, reader):
    department.change_user("handler", authority_limit="1000", name="Исполнитель-образец")
    claim = await department.register(case(claim={"estimate": "777777", "description": "Внутреннее описание"}))
    page = await reader().open(await link_of(department))
    assert "Сбор документов" in page.text
    english = await reader().open(page.path, lang="en")
    assert all(each["title"] in english.text for each in department.show(claim)["documents"])
    for step in (*ready_for_the_act(at=None), {"step": "note", "text": "Похоже на поджог"}, {"step": "sign_act"}):
        await department.take(claim, step)
    page = await reader("supervisor").open(page.path)
    assert "Принятие решения" in page.text and "Ваше дело ведёт Исполнитель-образец" in page.text
    for internal in ("777", "200 000", "поджог", "Внутреннее", "утвержд"):
        assert internal not in page.text
    assert not page.links("/claims")


async def test_a_link_expires_and_can_be_revoked(department, reader):
    claim, handler, now = await department.register(case()), reader("handler"), department.services.clock()
    link = await link_of(department)
    page = await handler.send((await handler.open(f"/claims/{claim}")).form("/links/revoke"))
    assert [(await reader().open(each)).status for each in (link, link[:-1])] == [404, 404]
    issued = (await handler.send(page.form("/links"))).attribute("secret", "value")
    for days, status in ((89, 200), (91, 404)):
        department.services.clock = lambda days=days: now + timedelta(days)
        assert (await reader().open(issued)).status == status


async def test_an_accepted_upload_is_received_as_of_when_it_came(department, reader):
    claim, claimant, handler = await department.register(case()), reader(), reader("handler")
    form, clock = (await claimant.open(await link_of(department))).form("/files"), department.services.clock
    came = clock() - timedelta(days=3)
    department.services.clock = lambda: came
    assert "на проверке" in (await claimant.send(form, document="application", files=file())).text
    department.services.clock = clock
    assert "Заявитель прислал файлы" in (await handler.open("/")).text
    assert steps_of(department, claim) == []
    page = await handler.open(f"/claims/{claim}")
    for _ in range(2):
        assert "Файл принят" in (await handler.send(page.form("/accept"))).text
    (entry,) = department.show(claim)["journal"]
    assert (entry["documents"], entry["at"]) == (
        ["application"],
        came.astimezone(department.store.settings.zone).isoformat(),
    )
    assert (await handler.send(page.form("/reject"), reason="Поздно")).status == 409


async def test_a_rejected_upload_is_explained_to_the_claimant_once(department, reader):
    claim, claimant, handler = await department.register(case()), reader(), reader("handler")
    link = await link_of(department)
    await claimant.send((await claimant.open(link)).form("/files"), files=file())
    form = (await handler.open(f"/claims/{claim}")).form("/reject")
    for _ in range(2):
        await handler.send(form, reason="Не видно подписи")
    (letter,) = await department.mail.wait_for("upload_rejected", HOLDER)
    assert "«скан.pdf». Причина: Не видно подписи" in letter.text
    assert [each["kind"] for each in department.show(claim)["letters"]].count("upload_rejected") == 1
    assert "Не видно подписи" in (await claimant.open(link)).text
    assert steps_of(department, claim) == []


async def test_a_claimant_may_send_only_so_many_files(department, reader):
    await department.register(case())
    claimant, link = reader(), await link_of(department)
    form, half = (await claimant.open(link)).form("/files"), claimant_page.MOST_FILES // 2
    for batch, status in ((0, 200), (1, 200), (2, 409)):
        page = await claimant.send(
            form, files=[("file", (f"f{batch}-{n}.jpg", f"{batch}-{n}".encode())) for n in range(half)]
        )
        assert page.status == status
    assert "f2-0.jpg" not in (await claimant.open(link)).text


async def test_a_file_is_kept_once_and_served_only_as_a_download_of_its_own_claim(department, reader):
    claim, other, handler = await department.register(case()), await department.register(case()), reader("handler")
    form = (await handler.open(f"/claims/{claim}")).form("/files")
    for _ in range(2):
        page = await handler.send(form, document="application", files=file("../папка/акт.html", b"<p>sample</p>"))
    (_viewer, address) = page.links(f"/claims/{claim}/files/")
    response = await handler.http.get(address)
    assert (response.content, response.headers["content-type"]) == (b"<p>sample</p>", "application/octet-stream")
    assert response.headers["content-disposition"] == "attachment; filename*=UTF-8''%D0%B0%D0%BA%D1%82.html"
    assert (await handler.open(address.replace(claim, other))).status == 404
    assert steps_of(department, claim) == ["receive_documents"]


@pytest.mark.parametrize(
    ("size", "status", "said"),
    [(2**20, 200, "Файлы загружены"), (2**20 + 1, 413, "до 1 МБ"), (3 * 2**20, 413, "до 1 МБ"), (0, 422, "пуст")],
)
async def test_an_upload_is_held_to_the_stated_size(new_department, size, status, said):
    department = await new_department(upload_mib=1)
    handler = Reader(department, "handler")
    page = await handler.open(f"/claims/{await department.register(case())}")
    assert "До 1 МБ за один раз" in page.text
    page = await handler.send(page.form("/files"), files=file(content=b"x" * size))
    assert (page.status, said in page.text) == (status, True)


async def test_an_undelivered_letter_is_sent_again_or_dismissed(department, reader):
    department.mail.replies[HOLDER] = ["550 No such user"] * 2
    claims, supervisor = [await department.register(case()) for _ in range(2)], reader("supervisor")
    await eventually(lambda: all(department.show(each)["letters"][0]["status"] == "failed" for each in claims))
    assert "2 Письма не доставлены" in (await supervisor.open("/board")).text
    assert f"Не доставлено письмо на {HOLDER}" in (await supervisor.open("/claims", view="undelivered")).text
    one, other = [await supervisor.open(each) for each in (await supervisor.open("/letters")).links("/letters/")]
    assert "550" in one.text
    assert (await supervisor.send(one.form("/resend"), recipient="не адрес")).status == 422
    await supervisor.send(one.form("/resend"), recipient="right@example.org")
    await department.mail.wait_for("acknowledgement", "right@example.org")
    await supervisor.send(other.form("/dismiss"))
    assert "0 Письма не доставлены" in (await supervisor.open("/board")).text


async def test_a_handler_cannot_read_a_letter_to_another_member_of_staff(department, reader):
    department.add_user("second")
    claim = await department.register(case(steps=[{"step": "receive_application"}], claim={"handler": "second"}))
    letter = await eventually(
        lambda: next(
            (each for each in department.show(claim)["letters"] if each["recipient"] == "second@example.org"), None
        )
    )
    statuses = [
        (await reader(login).open(f"/letters/{letter['id']}")).status for login in ("handler", "second", "admin")
    ]
    assert statuses == [403, 200, 200]


async def test_the_demos_mailbox_shows_letters_with_their_links_and_documents(department, reader):
    department.services.mailbox = department.mail
    await department.register(case(steps=[{"step": "request_documents", "documents": ["Смета"]}]))
    (letter,) = await department.mail.wait_for("request")
    number = next(number for number, message in department.mail.messages if message is letter.message)
    assert f"/mailbox/{number}" in (await reader().open("/mailbox")).links()
    page = await reader().open(f"/mailbox/{number}")
    assert page.links(f"http://127.0.0.1:8000{letter.link}")
    assert (await reader().http.get(page.links(f"/mailbox/{number}/")[0])).content.startswith(b"%PDF")
