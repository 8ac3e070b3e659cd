"""A claim with 100 messages and 100 photos, and an inbox of 10,000 messages, among 100,000 claims."""

import asyncio
import time
from datetime import UTC, datetime, timedelta
from email.message import EmailMessage
from io import BytesIO
from statistics import quantiles

import httpx
from PIL import Image

from benchmarks.rig import HANDLERS, sample_case, scratch_desk
from benchmarks.seeding import seed
from claimclock.activities.intake import take_mail
from claimclock.incoming.reading import read_mail
from claimclock.store import messages, tokens
from claimclock.store.claims import Store
from claimclock.web.app import create_app
from claimclock.web.services import Services

CLAIMS, WAITING, MESSAGES, REQUESTS = 100_000, 10_000, 100, 100
TEXT = "Высылаю фотографию кухни после залива. " * 8 + "\n\n" + "> Пришлите, пожалуйста, документы по перечню.\n" * 30


def _mail(sender: str, subject: str, shade: int) -> bytes:
    mail, photo = EmailMessage(), BytesIO()
    mail["From"], mail["Subject"], mail["Message-ID"] = sender, subject, f"<{shade}.{sender}>"
    mail.set_content(TEXT)
    Image.new("RGB", (1600, 1200), (shade * 2, 120, 90)).save(photo, "JPEG")
    mail.add_attachment(photo.getvalue(), maintype="image", subtype="jpeg", filename=f"Фото {shade}.jpg")
    return bytes(mail)


def _fill(store: Store, now: datetime) -> str:
    """The claims have no steps, which neither page reads. Each waiting message offers three of them."""
    notified = now - timedelta(days=1)
    busy = seed(store, (sample_case(number, notified) for number in range(CLAIMS)))[0]
    for shade in range(MESSAGES):
        take_mail(store, read_mail(_mail("holder0@example.org", f"У-0/{notified:%y}", shade)), now, now)
    with store.db.write() as connection:
        assert messages.count_of_claim(connection, 1) == MESSAGES
        for number in range(WAITING):
            details = {"suggested": [(number * 7 + each) % CLAIMS + 1 for each in range(3)]}
            sender = {"name": "Отправитель", "address": f"holder{number}@example.org", "subject": "Вопрос"}
            new = messages.NewMessage(key=str(number), channel="email", at=now, text=TEXT, details=details, **sender)
            messages.add(connection, new, now, None)
    return busy


async def _measure() -> None:
    async with scratch_desk() as desk:
        now = datetime.now(UTC)
        claim = _fill(desk.store, now)
        with desk.store.db.write() as connection:
            cookies = {"claimclock_session": tokens.issue(connection, "session", now, login=HANDLERS[0])}
        pages = {
            "the claim's overview": f"/claims/{claim}",
            "its messages": f"/claims/{claim}?tab=messages",
            "its files": f"/claims/{claim}?tab=files",
            "the inbox": "/inbox",
            "the inbox's last page": f"/inbox?page={WAITING // 50}",
            "a waiting message, with its sender's claims": f"/inbox/{MESSAGES + WAITING}",
        }
        transport = httpx.ASGITransport(create_app(Services(desk.store, desk)))
        async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1", cookies=cookies) as http:
            for name, address in pages.items():
                clock, processor = [], []
                for _ in range(5 + REQUESTS):
                    started, used = time.perf_counter(), time.process_time()
                    (await http.get(address)).raise_for_status()
                    clock.append(time.perf_counter() - started)
                    processor.append(time.process_time() - used)
                wall, cpu = (quantiles(taken[5:], n=20)[-1] * 1000 for taken in (clock, processor))
                print(f"{name}, p95: {wall:.1f} ms ({cpu:.1f} ms of processor time)", flush=True)


def main() -> None:
    asyncio.run(_measure())
