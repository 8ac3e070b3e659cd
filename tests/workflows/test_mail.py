"""Letters on the wire: their headers, their two parts, an operator's templates, and TLS."""

import asyncio
import ssl
from datetime import UTC, datetime
from email import message_from_bytes
from email.header import decode_header, make_header
from types import SimpleNamespace

import pytest
from aiosmtpd.smtp import SMTP, AuthResult
from aiosmtplib.email import flatten_message
from hypothesis import given
from hypothesis import strategies as st

from claimclock.activities.smtp import compose
from claimclock.store.tables import outbox
from claimclock.templates.letters import BUILT_IN
from tests.support.cases import HOLDER, case, ready_for_the_act, unpaid_act
from tests.support.certificates import server_context
from tests.support.mail import MailServer, eventually

MARKUP = '<b>x</b> {{ 7*7 }} =?utf-8?q?=0ABcc:_x@example.org?= "'


def test_every_letter_exists_in_both_languages():
    assert {path.name for path in (BUILT_IN / "ru").iterdir()} == {path.name for path in (BUILT_IN / "en").iterdir()}


@pytest.mark.parametrize(("language", "greeting"), [(None, "Здравствуйте"), ("en", "Dear")])
async def test_each_step_that_concerns_the_claimant_is_told_in_their_language(department, language, greeting):
    department.change_user("handler", language=language)
    claim = await department.register(case("yuzhuralzhaso-2015", claim={"language": language}))
    for kind, step in [
        ("inspection", {"step": "schedule_inspection", "scheduled_for": "2099-01-05T11:00", "place": "Квартира"}),
        ("request", {"step": "request_documents", "documents": ["Смета"], "reason": "Для расчёта"}),
        ("inspection_act", {"step": "record_inspection", "findings": "Следы огня"}),
        *((None, step) for step in ready_for_the_act(at=None)[2:]),
        ("deferral", {"step": "defer", "ground": "criminal_case", "reference": "12501"}),
        ("deferral_ended", {"step": "resume", "outcome": "verdict"}),
        ("refusal", {"step": "refuse", "ground": "exclusion", "clause": "4.2", "reason": "Образец"}),
        (None, {"step": "revoke_refusal", "reason": "Ошибка"}),
        ("decision", {"step": "sign_act"}),
        ("payment", {"step": "record_payment", "amount": "200000"}),
    ]:
        await department.take(claim, step)
        if kind:
            [mail] = await department.mail.wait_for(kind, HOLDER)
            assert mail.text.startswith(greeting) and greeting in mail.html and mail.link in mail.html
            assert bool(mail.attachments) == (kind in ("request", "inspection_act", "deferral", "refusal", "decision"))
    [breach] = await department.mail.wait_for("breach", "handler@example.org")
    assert breach.subject.startswith("Deadline breached" if language else "Нарушен срок")
    assert len({mail.message["Message-ID"] for mail in department.mail.received()}) == len(department.mail.received())


async def test_a_claimants_secret_link_is_not_kept_once_its_letter_is_sent(department):
    claim = await department.register(case())
    [mail] = await department.mail.wait_for("acknowledgement")
    await eventually(lambda: department.show(claim)["letters"][0]["status"] == "sent")
    with department.store.db.read() as connection:
        assert mail.link not in str([tuple(row) for row in connection.execute(outbox.select())])
    async with department.http() as claimant:
        assert (await claimant.get(mail.link)).status_code == 200


async def test_users_text_stays_text_in_headers_and_html(department):
    await department.register(unpaid_act(claim={"number": MARKUP}, holder={"name": MARKUP, "email": "анна@пример.рф"}))
    await department.register(case(holder={"name": "А", "email": "anna@пример.рф"}))
    [breach, *_] = await department.mail.wait_for("breach")
    mails = await department.mail.wait_for("acknowledgement", count=2)

    assert [mail.to for mail in mails] == ["анна@xn--e1afmkfd.xn--p1ai", "anna@xn--e1afmkfd.xn--p1ai"]
    for mail in (mails[0], breach):
        assert MARKUP in mail.text and "&lt;b&gt;x&lt;/b&gt; {{ 7*7 }}" in mail.html and "<b>" not in mail.html
        assert mail.message["Bcc"] is None and "\n" not in mail.subject


@given(*[st.lists(st.text("абвя№.:,()xz1", min_size=1, max_size=14), min_size=1, max_size=15).map(" ".join)] * 2)
def test_long_headers_keep_every_space(subject, insurer):
    letter = SimpleNamespace(subject=subject, recipient=HOLDER, key="k", kind="note", text="a", html="a")
    settings = SimpleNamespace(mail_from="claims@example.org", insurer_name=f"СК {insurer}", zone=UTC, reply_to=None)
    sent = flatten_message(compose(letter, settings, datetime.now(UTC), None), cte_type="7bit")
    headers = message_from_bytes(sent)
    name, address = headers["From"].rsplit(None, 1)
    read = [str(make_header(decode_header(text.replace("\r\n", "")))) for text in (headers["Subject"], name)]
    assert (*read, address) == (subject, f"СК {insurer}", "<claims@example.org>")


async def test_an_operators_template_wins_and_a_broken_one_blocks_nothing(department):
    folder = department.store.settings.config / "templates" / "ru"
    folder.mkdir(parents=True)
    (folder / "acknowledgement.txt").write_text("Принято: {{ number }}\n\nСвой текст")
    (folder / "acknowledgement.html").write_text("<p>Свой вид для {{ addressee }}</p>")
    (folder / "decision.txt").write_text("{{ no_such_value }}")
    await department.register(unpaid_act(claim={"number": "У-1"}))

    [own], [built_in] = await department.mail.wait_for("acknowledgement"), await department.mail.wait_for("decision")
    assert (own.subject, own.html.strip()) == ("Принято: У-1", "<p>Свой вид для Анна Примерова</p>")
    assert built_in.subject == "Дело У-1: случай признан страховым"


@pytest.mark.parametrize("scheme", ["smtp+starttls", "smtps"])
async def test_mail_goes_over_tls_with_a_login(new_department, tmp_path, scheme):
    context, authority = server_context(tmp_path)
    mail, logins = MailServer(), []

    def authenticate(server, _session, _envelope, _mechanism, given):
        logins.append(
            (given.login, given.password, isinstance(server.transport.get_extra_info("ssl_object"), ssl.SSLObject))
        )
        return AuthResult(success=True)

    def session():
        upgrade = context if scheme == "smtp+starttls" else None
        return SMTP(mail, hostname="localhost", tls_context=upgrade, authenticator=authenticate, auth_require_tls=False)

    server = await asyncio.get_running_loop().create_server(
        session, "127.0.0.1", 0, ssl=context if scheme == "smtps" else None
    )
    url = f"{scheme}://claims:p%40ss@127.0.0.1:{server.sockets[0].getsockname()[1]}"
    await (await new_department(smtp_url=url, smtp_ca=authority[0])).register(case())
    await mail.wait_for("acknowledgement")
    server.close()
    assert set(logins) == {(b"claims", b"p@ss", True)}


async def test_starttls_never_falls_back_to_clear_text(new_department):
    plain = MailServer()
    async with plain.listening():
        department = await new_department(smtp_url=plain.url.replace("smtp", "smtp+starttls"))
        claim = await department.register(case())
        assert "STARTTLS" in await eventually(lambda: department.show(claim)["letters"][0]["error"])
    assert plain.received() == []
