"""Sample tasks, booked inspections and files for the demo."""

import asyncio
from datetime import date, datetime, time
from io import BytesIO

from PIL import Image, ImageDraw, ImageFont

from claimclock.activities.printing import printed
from claimclock.activities.tasks import TaskWriter
from claimclock.demo.samples import SUPERVISOR
from claimclock.desk import caller_for
from claimclock.states.steps import ScheduleInspection
from claimclock.states.tasks import NewTask, TaskChange
from claimclock.store import files, refiling
from claimclock.store.claims import Store, Stored
from claimclock.store.users import Staff
from claimclock.web.services import Services

# Each with the working days from today to its due day.
TASKS = (
    ("Позвонить в управляющую компанию и запросить акт", -1),
    ("Согласовать с заявителем время повторного осмотра", 0),
    ("Сверить смету с расценками", 2),
    ("Проверить, пришёл ли ответ на запрос", 5),
)
# Working days from today, the hour, and the inspector.
VISITS = (
    (1, 10, "Эксперт 1 (образец)"),
    (1, 14, "Эксперт 2 (образец)"),
    (1, 16, "Эксперт 1 (образец)"),
    (3, 11, "Эксперт 2 (образец)"),
)
PHOTOS = {"Потолок в кухне.jpg": "#efe9dc", "Стена в прихожей.jpg": "#d9e2d5", "Обои в спальне.jpg": "#dcdfee"}


async def seed(services: Services, claim_ids: list[str]) -> None:
    """Call it once the sample people and claims are there. It goes by what each claim still needs."""
    store, now = services.store, services.clock()
    today, calendar = now.astimezone(store.settings.zone).date(), store.reference.law().calendar
    loaded, staff = await asyncio.to_thread(_load, store, claim_ids, today)
    running = [each for each in loaded if not each.claim.facts.closed]
    running.sort(key=lambda each: (bool(each.claim.facts.decision.made), each.row.handler != "handler"))
    # Where an inspection has been held already, this books a second one.
    undecided = (each for each in running if not each.claim.facts.decision.made)
    for number, (stored, (ahead, hour, inspector)) in enumerate(zip(undecided, VISITS, strict=False), 1):
        when = datetime.combine(calendar.shift(today, ahead), time(hour), stored.claim.facts.zone)
        place = f"г. Примерск, ул. Образцовая, д. {number + 1}"
        step = ScheduleInspection(scheduled_for=when, place=place, inspector=inspector)
        await services.desk.take(stored.row.id, step, caller_for(staff.everyone[SUPERVISOR]))
    await asyncio.to_thread(_add_tasks, store, running, today, now)
    await asyncio.to_thread(_add_files, store, running, now)


def _load(store: Store, claim_ids: list[str], today: date) -> tuple[list[Stored], Staff]:
    with store.db.read() as connection:
        return [store.load(connection, each) for each in claim_ids], Staff(connection, today)


def _add_tasks(store: Store, running: list[Stored], today: date, now: datetime) -> None:
    calendar = store.reference.law().calendar
    for stored, (title, ahead) in zip(running, TASKS, strict=False):
        due = calendar.shift(today, ahead) if ahead else today
        TaskWriter(store, stored.row.id, SUPERVISOR, now).save(NewTask(title=title, due=due))
    own = TaskWriter(store, running[0].row.id, "handler", now)
    done = own.save(NewTask(title="Попросить у заявителя фотографии", due=today, assignee="handler"))
    own.save(TaskChange(status="done"), done.id)


def _add_files(store: Store, running: list[Stored], now: datetime) -> None:
    """The claimant's photos await review, and a handler has removed one that came to the wrong claim."""
    first = next((each for each in running if each.row.peril == "water"), running[0]).row
    with store.db.read() as connection:
        papers = [
            (each.row.serial, paper.id) for each in running for paper in files.papers_of(connection, each.row.serial)
        ]
    copies = [(serial, printed(store.db, paper)[1]) for serial, paper in papers[:1]]
    with store.db.write() as connection:
        for place, (name, wall) in enumerate(PHOTOS.items()):
            files.attach(connection, first.serial, "", name, _stained_wall(wall, place), None, now)
        stray = files.attach(connection, first.serial, "", "Чужое фото.jpg", _stained_wall("#eee", 3), "handler", now)
        misfiled = files.get_attachment(connection, first.id, stray)
        refiling.remove(connection, misfiled, "Загружено по ошибке", "handler", now)
        for serial, content in copies:
            files.attach(connection, serial, "", "Копия документа.pdf", content, "handler", now)


def _stained_wall(colour: str, place: int) -> bytes:
    """Plainly a drawing."""
    picture, out = Image.new("RGB", (1200, 900), colour), BytesIO()
    pen, left = ImageDraw.Draw(picture), 120 + 140 * place
    pen.rectangle((0, 760, 1200, 900), "#b08d62")
    for inset, shade in enumerate(("#c9b183", "#b89a63", "#a07f48")):
        pen.ellipse((left + 70 * inset, -260, left + 560 - 70 * inset, 420 - 90 * inset), shade)
    pen.text((600, 600), "SAMPLE", "#5c6877", ImageFont.load_default(110), "mm")
    picture.save(out, "JPEG")
    return out.getvalue()
