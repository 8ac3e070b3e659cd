"""Sample incoming mail and a sample report for the demo. The mail goes the way that real mail does."""

from datetime import datetime, timedelta
from email.message import EmailMessage
from io import BytesIO

from PIL import Image, ImageDraw, ImageFont

from claimclock.activities.intake import take_mail
from claimclock.incoming.reading import read_mail
from claimclock.store import messages
from claimclock.store.claims import Store

HOUR = timedelta(hours=1)
REPLY = """Добрый день!

Высылаю скан справки. Остальные документы обещали выдать в четверг.
Подскажите, можно ли уже выносить испорченную мебель?

{day:%d.%m.%Y}, 10:15, "Страховая (образец)" <claims@example.org>:
> Мы получили ваше сообщение о событии.
> Пришлите, пожалуйста, недостающие документы."""


def seed(store: Store, claim_id: str, now: datetime) -> None:
    """The claim should be open, and its holder should have an email address."""
    with store.db.read() as connection:
        facts = store.load(connection, claim_id).claim.facts
    holder, about = f"{facts.policy.holder.name} <{facts.policy.holder.email}>", f"Дело {facts.report.number}"
    away = _mail(holder, f"Автоответ: {about}", "Я в отъезде и отвечу завтра.")
    reply = _mail(holder, f"Re: {about}", REPLY.format(day=now - 30 * HOUR), "Справка.png")
    manager = _mail(
        "Управляющая компания (образец) <uk@example.org>",
        f"Ответ на запрос, {about.lower()}",
        "Направляем акт обследования квартиры. Оригинал можно забрать в диспетчерской.",
        "Акт обследования.png",
    )
    newcomer = _mail(
        "Заявитель по почте (образец) <new-claimant@example.org>",
        "Разбито окно",
        "Здравствуйте! Ночью ветром сломало дерево, и оно разбило окно на даче. Что мне делать?",
    )
    for hours, mail in ((26, away), (5, manager), (3, reply), (2, newcomer)):
        take_mail(store, read_mail(bytes(mail)), now - hours * HOUR, now)
    report = messages.NewMessage(
        key="report:5a3b1e00",
        channel="report",
        at=now - HOUR,
        name="Заявитель с сайта (образец)",
        address="site-claimant@example.org",
        text="Прорвало трубу у соседей сверху. Намокли потолок и обои в кухне, вздулся ламинат.",
        details={
            "phone": "+7 000 000-00-00",
            "policy": facts.policy.number,
            "occurred_on": (now - 24 * HOUR).date().isoformat(),
            "place": "г. Примерск, ул. Образцовая, д. 1",
        },
    )
    with store.db.write() as connection:
        messages.add(connection, report, now, None)


def _mail(sender: str, subject: str, text: str, scan: str | None = None) -> EmailMessage:
    mail = EmailMessage()
    name, _, address = sender.rpartition(" <")
    mail["From"], mail["To"], mail["Subject"] = f'"{name}" <{address}', "claims@example.org", subject
    mail.set_content(text)
    if scan:
        mail.add_attachment(_scanned_page(len(scan)), maintype="image", subtype="png", filename=scan)
    return mail


def _scanned_page(lines: int) -> bytes:
    page, out = Image.new("L", (600, 450), "white"), BytesIO()
    pen = ImageDraw.Draw(page)
    pen.text((300, 60), "SAMPLE", "gray", ImageFont.load_default(60), "mm")
    for line in range(lines):
        pen.line((60, 120 + 14 * line, 540 - 37 * (line % 4), 120 + 14 * line), "silver", 5)
    page.save(out, "PNG")
    return out.getvalue()
