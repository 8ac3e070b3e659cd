"""Where a message goes, and what it does there."""

import asyncio
from datetime import timedelta

import pytest

from claimclock.activities.intake import take_mail
from claimclock.incoming.reading import read_mail
from claimclock.store import messages, tables
from claimclock.store.files import get_blob
from tests.support.cases import HOLDER, case
from tests.support.imap import bounce_of, letter, reply_to
from tests.support.mail import eventually


def take(department, message, ago=timedelta(0)):
    now = department.services.clock()
    return take_mail(department.store, read_mail(bytes(message)), now - ago, now)[0]


async def acknowledged(department, **more):
    """A claim, and the letter that its holder got."""
    before = len(department.mail.received("acknowledgement"))
    claim = await department.register(case(**more))
    mail = (await department.mail.wait_for("acknowledgement", count=before + 1))[-1]
    await eventually(lambda: department.show(claim)["letters"][0]["status"] == "sent")
    return claim, mail


def news(department):
    with department.store.db.read() as connection:
        return [each.alert.split(":")[1] for each in connection.execute(tables.notices.select()) if each.kind == "news"]


async def test_a_reply_joins_its_claim_once_and_takes_no_step(department_on_each_database):
    department = department_on_each_database
    claim, mail = await acknowledged(department)
    reply = reply_to(mail, f"Вот фото\0.\n\n> {mail.link}", files={"кухня.jpg": b"photo"}, sender="son@example.net")
    rows = await asyncio.gather(*(asyncio.to_thread(take, department, reply) for _ in range(3)))
    shown = department.show(claim)
    [message] = shown["messages"]
    assert {row.id for row in rows} == {message["id"]}
    assert (message["text"], message["quoted"]) == ("Вот фото.", "> /status/…")
    assert [(each["name"], each["status"]) for each in message["files"]] == [("кухня.jpg", "pending")]
    assert shown["journal"] == [] and news(department) == ["reply"]
    with department.store.db.read() as connection:
        assert get_blob(connection, rows[0].original) == bytes(reply)


async def test_a_number_counts_only_with_a_sender_whom_the_claim_knows(department):
    first = await department.register(case(claim={"number": "УБ 25/17"}))
    await department.register(case(claim={"number": "УБ 25/18"}))
    for message in (
        letter(subject="Дело №уб 25/17.", sender=f"Анна <{HOLDER.upper()}>"),
        letter("По делу УБ 25/17\n> а не УБ 25/18"),
        letter(subject="УБ 25/17", sender="handler@example.org"),
    ):
        assert take(department, message).status == "filed"
    assert len(department.show(first)["messages"]) == 3
    for message in (
        letter(subject="УБ 25/17", sender="stranger@example.net"),
        letter(subject="УБ 25/17", Authentication_Results="mx.example.org; dmarc=fail"),
        letter(subject="УБ 25/17 и УБ 25/18"),
        letter(subject="УБ 25/170"),
        letter(subject="Без номера"),
    ):
        assert take(department, message).status == "waiting"
    stranger = take(department, letter(subject="УБ 25/17", sender="stranger@example.net"))
    assert messages.details_of(stranger)["suggested"] == [1]


async def test_references_win_over_a_number_and_a_thread_is_followed(department):
    claim, mail = await acknowledged(department)
    await department.register(case(claim={"number": "Д-2"}))
    first = letter(subject="Д-2", References=f"<x@example.org> {mail.message['Message-ID']}")
    take(department, first)
    take(department, letter(sender="lawyer@example.net", In_Reply_To=first["Message-ID"]))
    assert len(department.show(claim)["messages"]) == 2


async def test_mail_for_a_cancelled_claim_waits_in_the_inbox(department):
    claim, mail = await acknowledged(department)
    await department.take(claim, "cancel", by="supervisor", reason="Заведено по ошибке")
    assert take(department, reply_to(mail)).status == "waiting"


async def test_a_bounce_marks_its_letter_and_a_delay_does_not(department):
    claim, mail = await acknowledged(department)
    assert take(department, bounce_of(mail, "delayed")).kind == "automatic"
    assert department.show(claim)["letters"][0]["status"] == "sent" and news(department) == []
    assert take(department, bounce_of(mail)).kind == "bounce"
    first = department.show(claim)["letters"][0]
    assert (first["status"], first["error"]) == ("failed", "550 5.1.1 No such mailbox")
    assert news(department) == ["undelivered"]


@pytest.mark.parametrize(("copy", "status"), [("", "failed"), ("Message-ID: <other@example.org>", "sent")])
async def test_a_bounce_that_names_no_letter_goes_by_the_address(department, copy, status):
    claim, _ = await acknowledged(department)
    take(department, f"From: mailer-daemon@example.org\nX-Failed-Recipients: {HOLDER}\n\n550 gone\n{copy}".encode())
    assert department.show(claim)["letters"][0]["status"] == status


async def test_an_automatic_reply_is_filed_and_disturbs_nobody(department):
    claim, mail = await acknowledged(department)
    take(department, reply_to(mail, "Я в отпуске", Auto_Submitted="auto-replied", files={"logo.png": b"logo"}))
    shown = department.show(claim)
    assert [(each["kind"], each["files"][0]["status"]) for each in shown["messages"]] == [("automatic", None)]
    assert len(shown["letters"]) == 1 and news(department) == []
    assert take(department, letter(sender="away@example.net", Auto_Submitted="auto-replied")).status == "dismissed"
    assert take(department, letter(sender="court@example.net", Auto_Submitted="auto-generated")).status == "waiting"
