"""The workflow that reads the mailbox, against a real IMAP server."""

import asyncio
from datetime import UTC, datetime

import pytest
from sqlalchemy import select

from claimclock.activities.imap import MESSAGES_A_ROUND, MailboxDown, mailbox_trouble, opened_mailbox
from claimclock.basics.errors import BadInput
from claimclock.incoming import parts
from claimclock.operations.doctor import examine
from claimclock.settings import load_settings
from claimclock.store.message_tables import messages
from tests.support.cases import case
from tests.support.imap import ImapServer, letter, reply_to
from tests.support.mail import eventually


def stored(department):
    with department.store.db.read() as connection:
        return connection.execute(select(messages).order_by(messages.c.id)).all()


def trouble(department):
    with department.store.db.read() as connection:
        return mailbox_trouble(connection)


@pytest.mark.parametrize("starttls", [False, True])
async def test_a_reply_comes_from_the_mailbox_dated_by_the_server(new_department, tmp_path, starttls):
    async with ImapServer(tmp_path, starttls).running() as imap:
        department = await new_department(**imap.settings)
        claim = await department.register(case())
        [mail] = await department.mail.wait_for("acknowledgement")
        arrived = datetime(2025, 3, 5, 9, tzinfo=UTC)
        await imap.deliver(reply_to(mail, Date="Sat, 1 Mar 2025 00:00:00 +0300"), at=arrived)
        [message] = await eventually(lambda: department.show(claim)["messages"])
        assert (message["text"], datetime.fromisoformat(message["at"])) == ("Высылаю.", arrived)
        assert await imap.use(lambda client: client.select_folder("INBOX") and client.search("UNSEEN"))


async def test_mail_that_waited_out_an_outage_is_all_taken_and_the_doctor_says_why(new_department, tmp_path):
    async with ImapServer(tmp_path).running() as imap:
        await imap.deliver(*(letter(subject=f"Письмо {n}") for n in range(MESSAGES_A_ROUND + 2)))
        await imap.stop()
        department = await new_department(**imap.settings)
        assert "cannot be reached" in (await eventually(lambda: trouble(department))).to("en")
        findings = await examine(department.store, department.services.clock(), mend=False)
        assert ("mailbox", "problem") in [(each.code, each.severity) for each in findings]
        await department.register(case())
        await imap.start()
        await eventually(lambda: len(stored(department)) == MESSAGES_A_ROUND + 2 and not trouble(department))
        findings = await examine(department.store, department.services.clock(), mend=False)
        assert [each for each in findings if each.severity == "problem"] == []


async def test_a_renumbered_folder_is_read_again_with_no_copies(new_department, tmp_path):
    async with ImapServer(tmp_path).running() as imap:
        old = [letter(subject="Раз"), letter(subject="Два")]
        await imap.use(lambda client: client.create_folder("Claims"))
        await imap.deliver(*old, folder="Claims")
        department = await new_department(**imap.settings | {"imap_url": f"{imap.url}/Claims"})
        await eventually(lambda: len(stored(department)) == 2)
        await imap.use(lambda client: (client.delete_folder("Claims"), client.create_folder("Claims")))
        await imap.deliver(letter(subject="Три"), *old, letter(subject="Четыре"), folder="Claims")
        await eventually(lambda: stored(department)[-1].subject == "Четыре")
        assert [each.subject for each in stored(department)] == ["Раз", "Два", "Три", "Четыре"]


async def test_a_message_past_the_size_is_set_aside_and_holds_up_no_other(new_department, tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "MOST_BYTES", 5000)
    async with ImapServer(tmp_path).running() as imap:
        await imap.deliver(letter(subject="Видео", files={"film.mp4": bytes(9000)}), letter(subject="Вопрос"))
        department = await new_department(**imap.settings)
        await eventually(lambda: len(stored(department)) == 2)
        assert [(each.subject, bool(each.set_aside)) for each in stored(department)] == [("Видео", 1), ("Вопрос", 0)]


async def test_each_fault_of_the_setting_is_named_without_the_password(tmp_path):
    def fault(**given):
        settings = load_settings(**given)
        with pytest.raises(MailboxDown) as down, opened_mailbox(settings.imap_server, settings):
            pass
        return down.value.text.to("en").partition(": ")[2]

    async with ImapServer(tmp_path).running() as imap:
        for change, said in (
            ({"imap_ca": None}, "the server's certificate is not trusted."),
            ({"imap_url": imap.url.replace("sample", "wrong")}, "the server refused the user or the password."),
            ({"imap_url": f"{imap.url}/Nowhere"}, "there is no folder Nowhere."),
        ):
            assert await asyncio.to_thread(fault, **imap.settings | change) == said


@pytest.mark.parametrize("url", ["imap://u:secret@mail.example.org", "imaps://mail.example.org", "pop3://u:secret@x"])
def test_a_mailbox_needs_tls_and_a_login(url):
    with pytest.raises(BadInput, match="CLAIMCLOCK_IMAP_URL") as refused:
        load_settings(imap_url=url)
    assert "secret" not in str(refused.value)
