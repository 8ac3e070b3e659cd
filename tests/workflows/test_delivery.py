"""Trouble on the way out: whose it is, and that it neither holds up nor repeats a letter."""

import asyncio
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from email.header import decode_header, make_header
from email.utils import getaddresses

import pytest
from temporalio.exceptions import ApplicationError
from temporalio.testing import ActivityEnvironment

from claimclock.activities import relay
from claimclock.activities.messages import Round
from claimclock.activities.post import PostActivities
from claimclock.activities.sender import check_sender, sender_warnings
from claimclock.basics.errors import BadInput
from claimclock.settings import Settings, load_settings
from claimclock.store import outbox, tables
from claimclock.store.claims import Store
from claimclock.templates.letters import Letters
from tests.support.cases import HOLDER, case
from tests.support.mail import MailServer, eventually


class Post:
    """The post office's rounds, run one at a time against a real database and mail server."""

    def __init__(self, folder, mail, **settings):
        given = {"data_dir": folder, "smtp_url": mail.url, "mail_from": "claims@example.org"} | settings
        self.store, self.mail = Store(Settings(**given)), mail
        self.activities = PostActivities(self.store, Letters())

    def queue(self, *names, **more):
        with self.store.db.write() as connection:
            for name in names:
                letter = outbox.Letter(name, "note", f"{name}@example.org", "Тема", "Текст", "Текст")._replace(**more)
                outbox.queue(connection, letter, datetime(2025, 3, 3, tzinfo=UTC))

    async def round(self, day=4):
        environment = ActivityEnvironment()
        environment.info = replace(environment.info, start_to_close_timeout=timedelta(hours=1))
        return await environment.run(self.activities.deliver_mail, Round(now=datetime(2025, 3, day, tzinfo=UTC)))

    def letters(self):
        with self.store.db.read() as connection:
            return {row.key: row for row in connection.execute(tables.outbox.select())}

    def arrived(self):
        return [each.to.partition("@")[0] for each in self.mail.received()]


@pytest.fixture
async def new_post(tmp_path):
    mail, opened = MailServer(), []

    def open_one(**settings):
        opened.append(Post(tmp_path / str(len(opened)), mail, **settings))
        return opened[-1]

    async with mail.listening():
        yield open_one
    for each in opened:
        each.store.db.close()


@pytest.fixture
def post(new_post):
    return new_post()


@pytest.mark.parametrize(
    ("reply", "status", "error"),
    [
        ("550 Пользователь не найден".encode("cp1251"), "failed", "550 Пользователь не найден"),
        ("452 Ящик переполнен".encode(), "queued", "452 Ящик переполнен"),
        (b"550 a\x00b\x1b\x98", "failed", "550 a b \ufffd"),
        (b"421 closing", "queued", "421 closing"),
        (b"what?", "queued", "-1 Malformed SMTP response line: what?"),
    ],
)
async def test_an_odd_reply_is_one_letters_trouble(post, reply, status, error):
    post.mail.replies["odd@example.org"] = [reply]
    post.queue("odd", "next")
    assert (await post.round()).failures == 0
    odd = post.letters()["odd"]
    assert (odd.status, odd.error, post.arrived()) == (status, error, ["next"])


async def test_a_letter_that_cannot_be_put_together_fails_alone(post):
    post.queue("odd", recipient="a@-.рф")
    post.queue("next")
    await post.round()
    assert (post.letters()["odd"].status, post.arrived()) == ("failed", ["next"])


@pytest.mark.parametrize("stage", ["MAIL", "RCPT", "DATA"])
async def test_a_refused_sender_fails_no_letter_and_is_told_until_one_goes(post, stage):
    async def refuse(_server, _envelope):
        post.mail.messages.clear()
        return "550 5.7.60 Client may not send as this sender"

    post.queue("one", "two")
    if stage == "MAIL":
        post.mail.sender_reply = "550 not yours"
    elif stage == "RCPT":
        post.mail.replies = {f"{name}@example.org": ["553 5.7.1 Sender address rejected"] for name in ("one", "two")}
    else:
        post.mail.after_data = refuse
    await post.round()
    [warning] = sender_warnings(post.store)
    assert "CLAIMCLOCK_MAIL_FROM" in warning.to("en") and "It said: 55" in warning.to("en")
    assert [each.status for each in post.letters().values()] == ["queued", "queued"]

    post.mail.sender_reply = post.mail.after_data = None
    await post.round(day=5)
    assert (sorted(post.arrived()), sender_warnings(post.store)) == (["one", "two"], [])


async def test_the_sender_is_tried_at_the_start_with_no_letter_sent(post):
    post.mail.sender_reply = "553 Отправитель запрещён".encode("cp1251")
    [warning] = await check_sender(post.store)
    assert warning.to("ru").endswith("553 Отправитель запрещён")
    post.mail.sender_reply = None
    assert (await check_sender(post.store), post.arrived()) == ([], [])


@pytest.mark.parametrize("written", ["Отдел <claims>", "a..b@example.org", "a@-.рф", "a@example.org, b@example.org"])
def test_a_sender_that_no_letter_could_carry_is_refused_by_name(written):
    with pytest.raises(BadInput, match="CLAIMCLOCK_MAIL_FROM"):
        load_settings(mail_from=written)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("СК Пример, отдел убытков", "СК Пример, отдел убытков"),
        ('СК "Пример": убытки (Урал)', 'СК "Пример": убытки (Урал)'),
        ("Sample, Inc. @ home", "Sample, Inc. @ home"),
        (r'"Sample, \"Inc.\""', 'Sample, "Inc."'),
    ],
)
async def test_the_senders_name_may_hold_anything(new_post, written, name):
    post = new_post(mail_from=f"{written} <claims@example.org>")
    post.queue("one")
    await post.round()
    # Read raw: the package's newer parser puts a space between two encoded words of a name.
    [(shown, address)] = getaddresses([dict(post.mail.received()[0].message.raw_items())["From"].replace("\r\n", "")])
    assert (str(make_header(decode_header(shown))), address) == (name, "claims@example.org")


async def test_a_relay_slow_after_data_is_waited_for_while_other_letters_go(new_post):
    post, answer = new_post(smtp_timeout=1), asyncio.Event()

    async def linger(_server, envelope):
        if envelope.rcpt_tos == ["slow@example.org"]:
            await answer.wait()

    post.mail.after_data = linger
    post.queue("slow", "behind")
    running = asyncio.create_task(post.round())
    await eventually(lambda: "behind" in post.arrived())
    post.queue("later")
    await eventually(lambda: "later" in post.arrived())
    answer.set()
    await running
    await post.round(day=5)
    assert post.arrived() == ["slow", "behind", "later"]
    assert {(each.status, each.attempts) for each in post.letters().values()} == {("sent", 1)}


@pytest.mark.parametrize("drops", [True, False])
async def test_a_letter_that_is_never_confirmed_goes_twice_and_then_waits_for_a_person(post, monkeypatch, drops):
    async def say_nothing(server, _envelope):
        if drops:
            server.transport.close()
        await asyncio.Event().wait()

    monkeypatch.setattr(relay, "DATA_SECONDS", 0.5)
    post.mail.after_data = say_nothing
    post.queue("one")
    for day in (4, 5, 6, 7):
        await post.round(day)
    first, second = post.mail.received()
    assert first.message["Message-ID"] == second.message["Message-ID"]
    letter = post.letters()["one"]
    assert letter.status == "failed" and "may have been delivered" in letter.error


async def test_a_database_that_stops_taking_writes_repeats_no_letter(post):
    with closing(sqlite3.connect(post.store.db.url.database, isolation_level=None)) as other:

        async def block_writes(_server, _envelope):
            other.execute("BEGIN IMMEDIATE")

        post.mail.after_data = block_writes
        post.queue("one")
        with pytest.raises(ApplicationError, match="Unavailable"):
            await post.round()
        assert post.letters()["one"].status == "queued"
    await post.round(day=5)
    assert (post.arrived(), post.letters()["one"].status) == (["one"], "sent")


async def test_two_departments_never_share_a_message_id(new_post):
    for post in (new_post(), new_post()):
        post.queue("digest")
        await post.round()
    assert len({each.message["Message-ID"] for each in post.mail.received()}) == 2


async def test_automatic_replies_are_declined(department):
    await department.register(case())
    [mail] = await department.mail.wait_for("acknowledgement", HOLDER)
    assert "OOF" in mail.message["X-Auto-Response-Suppress"] and mail.message["Auto-Submitted"] == "auto-generated"
