"""Reading one message: charsets, HTML, quotations, machines' mail and limits."""

import base64
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from claimclock.incoming import parts
from claimclock.incoming.html_text import html_text
from claimclock.incoming.quotes import own_words, passages
from claimclock.incoming.reading import BROKEN, LONGEST_TEXT, read_mail
from tests.support.imap import letter

WORDS = "Соседи сверху затопили кухню, высылаю акт"


def raw(body, *headers):
    return b"\r\n".join([b"From: anna@example.org", *headers, b"", body])


@pytest.mark.parametrize("charset", ["utf-8", "windows-1251", "koi8-r", "cp866", "iso-8859-5"])
@pytest.mark.parametrize("declared", ["{}", "", "us-ascii", "utf-8", "x-unknown", "iso-8859-1", "hex", "punycode"])
def test_russian_is_read_whether_its_charset_is_declared_rightly_wrongly_or_not(charset, declared):
    data, kind = WORDS.encode(charset), f'Content-Type: text/plain; charset="{declared.format(charset)}"'.encode()
    mail = read_mail(raw(data, kind, b"Subject: " + data))
    assert (mail.text, mail.subject) == (WORDS, WORDS)


@pytest.mark.parametrize(
    ("charset", "text"),
    [("iso-8859-1", "Dégât des eaux"), ("utf-16", WORDS), ("iso-2022-jp", "水漏れ"), ("gbk", "漏水")],
)
def test_other_charsets_are_believed(charset, text):
    headers = f"Content-Type: text/plain; charset={charset}".encode(), b"Content-Transfer-Encoding: base64"
    assert read_mail(raw(base64.b64encode(text.encode(charset)), *headers)).text == text


def test_a_letter_cut_in_two_between_encoded_words_is_whole():
    data = "Залив".encode()
    halves = b"\r\n ".join(b"=?utf-8?B?" + base64.b64encode(half) + b"?=" for half in (data[:3], data[3:]))
    assert read_mail(raw(b"", b"Subject: Re: " + halves)).subject == "Re: Залив"


@pytest.mark.parametrize(
    "disposition",
    [
        b"attachment; filename*=windows-1251''%E0%EA%F2.pdf",
        b"attachment; filename*0*=utf-8''%D0%B0%D0;\r\n filename*1*=%BA%D1%82.pdf",
        b'attachment; filename="=?koi8-r?B?' + base64.b64encode("акт.pdf".encode("koi8-r")) + b'?="',
        'attachment; filename="C:\\scans\\акт.pdf"'.encode("cp1251"),
        'inline; filename="../../акт.pdf"'.encode(),
    ],
)
def test_a_file_keeps_its_name_however_it_is_encoded(disposition):
    mail = read_mail(raw(b"%PDF", b"Content-Type: application/pdf", b"Content-Disposition: " + disposition))
    assert mail.files == [("акт.pdf", b"%PDF")]


@pytest.mark.parametrize("name", ['ООО "Дом"', "Анна (кв. 5)", "Примерова, Анна"])
def test_a_senders_name_keeps_its_punctuation(name):
    escaped = name.replace('"', '\\"')
    assert read_mail(f'From: "{escaped}" <anna@example.org>\n\nx'.encode()).name == name


def test_a_name_cannot_pose_as_an_address():
    posing = b"=?utf-8?B?" + base64.b64encode(b"<anna@example.org>") + b"?="
    assert read_mail(b"From: Other@Example.NET (" + posing + b")\n\nx").address == "other@example.net"
    assert read_mail(b'From: "<anna@example.org>" <other@example.net>\n\nx').address == "other@example.net"


def test_html_becomes_its_words_alone():
    html = """<html><head><title>T</title><style>p{}</style></head><body><!-- <p>hidden</p> -->
    <p>Добрый&nbsp;день &amp; <b>спасибо</b>!<br>Сумма &lt; 5</p><script>alert(1)</script>
    <img src="http://127.0.0.1/pixel" onerror="x()"><ul><li><a href="https://example.org/1">Фото</a></li></ul>
    <blockquote><div>Пришлите акт</div></blockquote>"""
    mail = read_mail(raw(html.encode("cp1251"), b"Content-Type: text/html; charset=cp1251"))
    assert mail.text == "Добрый день & спасибо!\nСумма < 5\n\n• Фото (https://example.org/1)\n\n> Пришлите акт"


def test_an_empty_plain_part_gives_way_to_the_html():
    message = letter(" ")
    message.add_alternative(f"<p>{WORDS}</p>", subtype="html")
    assert read_mail(bytes(message)).text == WORDS


def test_a_forwarded_message_gives_its_words_its_files_and_its_references():
    outer = letter("Пересылаю.", sender="son@example.org")
    outer.add_attachment(letter(WORDS, files={"акт.pdf": b"%PDF"}, In_Reply_To="<ours@example.org>"))
    mail = read_mail(bytes(outer))
    assert WORDS in own_words(mail.text) and "From: anna@example.org" in mail.text
    assert (mail.files, mail.references) == ([("акт.pdf", b"%PDF")], ["ours@example.org"])


@pytest.mark.parametrize(
    "quotation",
    [
        "пн, 3 мар. 2025 г. в 10:15, Страховая <claims@example.org>:\n\n> Пришлите акт",
        "пн, 3 мар. 2025 г. в 10:15, Отдел урегулирования <\nclaims@example.org>:\n> Пришлите акт",
        '03.03.2025, 10:15, "Страховая" <claims@example.org>:\nПришлите акт',
        ">Понедельник, 3 марта 2025, 10:15 +03:00 от Страховая <claims@example.org>:\n>\n>Пришлите акт",
        "3 марта 2025 г., в 10:15, Страховая написал(а):\n\n> Пришлите акт",
        "03.03.2025 10:15, Страховая пишет:\n> Пришлите акт",
        "On Mon, Mar 3, 2025 at 10:15 AM Claims <claims@example.org> wrote:\n> Пришлите акт",
        "________________\nОт: Страховая\nОтправлено: 3 марта 2025 г. 10:15\nКому: Анна\nТема: Дело\n\nПришлите акт",
        "From: Claims\nSent: Monday, March 3, 2025 10:15 AM\nTo: Anna\n\nПришлите акт",
        "-------- Исходное сообщение --------\nОт: Страховая\n\nПришлите акт",
        '--------\nКому: anna@example.org;\nТема: Дело;\n03.03.2025, 10:15, "claims@example.org":\nПришлите акт',
    ],
)
def test_a_quotation_is_folded_in_each_mailers_style(quotation):
    assert passages(f"{WORDS}\n\n{quotation}") == [(WORDS, False), (quotation, True)]


@pytest.mark.parametrize(
    "text",
    [
        "От: Примеровой Анны\nКому: Страховая\nТема: заявление\n\nПрошу выплатить",
        "03.03.2025 в 10:15 случилось вот что:\nпрорвало трубу",
        "Смотрите\n-------- Пересылаемое сообщение --------\n03.03.2025, 10:15, uk@example.org:\n> Акт готов",
    ],
)
def test_what_only_looks_like_a_quotation_is_not_folded(text):
    assert own_words(text) == text


def test_answers_between_quotations_stay_in_sight():
    assert own_words("> Когда?\nВ среду\n> Где?\nДома") == "В среду\n\nДома"


def test_a_bounce_with_no_standard_part_names_its_letter_and_the_address():
    body = "Письмо не доставлено.\n\n  anna@example.org\n    550 5.1.1 no such user\n\nMessage-Id: <ours@example.org>\n"
    mail = read_mail(f"From: mailer-daemon@example.org\nX-Failed-Recipients: anna@example.org\n\n{body}".encode())
    assert mail.bounce == (["anna@example.org"], "550 5.1.1 no such user", ["ours@example.org"], True)


def test_a_bounce_in_a_servers_own_words_gives_the_address():
    body = "Hi. This is the qmail-send program at mx.example.org.\n\n<anna@example.org>:\nNo mailbox here.\n\n---\n"
    assert read_mail(f"From: MAILER-DAEMON@example.org\n\n{body}".encode()).bounce.recipients == ["anna@example.org"]


@pytest.mark.parametrize(
    ("headers", "is_reply", "is_generated"),
    [
        ({"Auto_Submitted": "auto-replied"}, True, True),
        ({"subject": "Автоматический ответ: Дело 7"}, True, False),
        ({"Auto_Submitted": "auto-generated"}, False, True),
        ({"Auto_Submitted": "no", "subject": "Автоответчик сгорел"}, False, False),
    ],
)
def test_an_automatic_reply_is_told_from_a_portals_notice_and_from_a_person(headers, is_reply, is_generated):
    mail = read_mail(bytes(letter(**headers)))
    assert (mail.is_automatic_reply, mail.is_generated, mail.bounce) == (is_reply, is_generated, None)


def test_a_second_delivery_has_the_same_key_and_another_message_with_that_id_has_not():
    first = bytes(letter("Раз", Message_ID="<1@example.org>"))
    again = b"Received: by mx.example.org\r\n" + first.replace(b"\n", b"\r\n")
    other = bytes(letter("Два", Message_ID="<1@example.org>"))
    assert read_mail(first).key == read_mail(again).key != read_mail(other).key


def nested(depth):
    return b"".join(b'Content-Type: multipart/mixed; boundary="%d"\n\n--%d\n' % (n, n) for n in range(depth)) + b"\nx"


@pytest.mark.parametrize(
    ("rest", "reason"),
    [
        (lambda: nested(5000), "nested more than 15 deep"),
        (lambda: b"Content-Type: message/rfc822\n\n" * 5000, "nested more than 15 deep"),
        (lambda: b"Content-Type: multipart/mixed; boundary=b\n\n" + b"--b\n\nx\n" * 301, "more than 300 parts"),
        (lambda: b"\n" + b"x" * parts.MOST_BYTES, "larger than 40 MiB"),
        (lambda: b"\n" * 1_000_002, "a million lines"),
        (lambda: b"Content-Type: text/plain" + b';a="' * 50_000 + b"\n\nx", "headers are too long"),
    ],
)
def test_past_a_limit_a_message_is_set_aside_with_its_sender_and_the_reason(rest, reason):
    mail = read_mail(b"From: anna@example.org\nSubject: Big\n" + rest())
    assert reason in mail.set_aside.to("en")
    assert (mail.address, mail.subject, mail.text, mail.files) == ("anna@example.org", "Big", "", [])


def test_at_the_limit_it_is_read_and_a_long_text_is_cut():
    assert read_mail(b"From: anna@example.org\n" + nested(parts.DEEPEST)).text == "x"
    mail = read_mail(raw(b"x" * (LONGEST_TEXT + 1)))
    assert mail.is_cut and len(mail.text) == LONGEST_TEXT


def _sample():
    message = letter(WORDS, "Залив", "Анна <anna@example.org>", {"акт.pdf": b"%PDF"}, References="<a@b> <c@d>")
    message.add_attachment(letter(Message_ID="<inner@example.org>"))
    message.add_attachment("<p>да</p>", subtype="html", disposition="inline")
    message.replace_header("Message-ID", "<outer@example.org>")
    message.set_boundary("edge")
    return bytes(message)


_SPLINTERS = st.binary(max_size=8) | st.sampled_from(
    [
        b"\0",
        b"\n\n",
        b"=?utf-8?b?",
        b"=?utf-7?q?+2AA-?=",
        b'"',
        b"--edge\n",
        b"*0*=",
        b"\nFrom: postmaster@x\n",
        b"\xff",
    ]
)


@given(st.lists(st.tuples(st.integers(0, 1500), st.integers(0, 40), _SPLINTERS), max_size=8))
def test_a_broken_message_is_read_as_far_as_it_goes_and_can_be_stored(damage):
    data = _sample()
    for place, length, splinter in damage:
        data = data[:place] + splinter + data[place + length :]
    mail = read_mail(data)
    assert mail.set_aside is not BROKEN
    stored = [mail.name, mail.address, mail.subject, mail.text, mail.message_id, mail.references, mail.bounce]
    assert b"\\u0000" not in json.dumps([stored, [name for name, _ in mail.files]], ensure_ascii=False).encode()
    assert mail.original in data


@given(st.lists(st.sampled_from([">", "> a", "", "От: x", "Дата: 10:15", "---", "2025 10:15 a@b:", "да"]), max_size=12))
def test_folding_loses_no_line(lines):
    assert "".join("".join(each.text for each in passages("\n".join(lines))).split()) == "".join("".join(lines).split())


def test_a_decomposed_letter_is_composed_and_a_run_of_accents_is_read():
    assert read_mail(raw(("и\u0306 a" + "\u0301\u0316" * 20_000).encode())).text.startswith("й á")


def test_a_notice_of_failure_with_no_sender_is_read():
    assert read_mail(b"X-Failed-Recipients: none\n\nSorry").text == "Sorry"


def test_broken_markup_ends_no_worse_than_text():
    assert html_text("<a " * 3 + "&#" + "9" * 5000 + "<!-- x") == "<a <a <a \ufffd"
