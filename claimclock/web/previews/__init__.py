"""Thumbnails and pages of photos and PDFs. Each is drawn when it is first asked for, and kept in the database."""

import asyncio
import json
import logging
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

from sqlalchemy import select

from claimclock.basics.errors import Unavailable
from claimclock.basics.text import Text
from claimclock.store import files
from claimclock.store.database import Database, insert_if_new
from claimclock.store.file_tables import previews
from claimclock.web.previews import drawing

THUMBNAIL = 0  # In place of a page's number.
THUMBNAIL_SIDE, PAGE_SIDE = 320, 1800
MOST_SECONDS, MOST_CPU_SECONDS = 30, 10
FAILURES = {
    "kind": Text("Просмотр есть только для фотографий и PDF.", "Only photos and PDFs can be viewed here."),
    "broken": Text("Файл повреждён или загружен не полностью.", "The file is damaged or incomplete."),
    "password": Text("Файл защищён паролем.", "The file is protected by a password."),
    "pixels": Text(
        "Изображение больше {n} мегапикселей.",
        "The picture has more than {n} megapixels.",
        n=drawing.MOST_PIXELS // 10**6,
    ),
    "page": Text("Такой страницы в файле нет.", "The file has no such page."),
    "effort": Text("Файл слишком сложен для просмотра здесь.", "The file is too complex to be viewed here."),
    "later": Text("Сейчас показать файл не удалось.", "The file could not be shown just now."),
}
# A page of a hundred new photos queues here, and takes neither the web's threads nor all the processors.
_drawers = ThreadPoolExecutor(2, "previews")
log = logging.getLogger(__name__)


class Preview(NamedTuple):
    """A JPEG and the number of pages in the file, or else a key of `FAILURES`."""

    picture: bytes | None = None
    pages: int = 0
    failure: str | None = None


async def preview(db: Database, blob: str, page: int) -> Preview:
    if not THUMBNAIL <= page <= drawing.MOST_PAGES:
        return Preview(failure="page")
    if kept := await asyncio.to_thread(_kept, db, blob, page):
        return kept
    return await asyncio.wrap_future(_drawers.submit(_draw_and_keep, db, blob, page))


def _kept(db: Database, blob: str, page: int) -> Preview | None:
    query = select(previews.c.picture, previews.c.pages, previews.c.failure)
    with db.read() as connection:
        row = connection.execute(query.where(previews.c.blob == blob, previews.c.page == page)).first()
    return Preview(*row) if row else None


def _draw_and_keep(db: Database, blob: str, page: int) -> Preview:
    if kept := _kept(db, blob, page):
        return kept
    with db.read() as connection:
        content = files.get_blob(connection, blob)
    drawn = draw(content, page)
    if drawn.failure != "later":
        with suppress(Unavailable), db.write() as connection:
            connection.execute(insert_if_new(connection, previews), {"blob": blob, "page": page} | drawn._asdict())
    return drawn


def draw(content: bytes, page: int) -> Preview:
    """What a file is goes by its content, never by its name."""
    if not drawing.is_photo(content) and not drawing.is_pdf(content):
        return Preview(failure="kind")
    side = THUMBNAIL_SIDE if page == THUMBNAIL else PAGE_SIDE
    command = [sys.executable, "-P", drawing.__file__, str(page or 1), str(side), str(MOST_CPU_SECONDS)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=MOST_SECONDS)
    except (OSError, subprocess.TimeoutExpired):
        log.warning("a preview could not be drawn", exc_info=True)
        return Preview(failure="later")
    if done.returncode == 0:
        said, _, picture = done.stdout.partition(b"\n")
        return Preview(picture or None, **json.loads(said))
    if done.returncode < 0 and signal.Signals(-done.returncode).name in ("SIGXCPU", "SIGSEGV", "SIGABRT", "SIGTRAP"):
        return Preview(failure="effort")
    log.warning("a preview could not be drawn: %s", done.stderr[-300:].decode(errors="replace") or done.returncode)
    return Preview(failure="later")
