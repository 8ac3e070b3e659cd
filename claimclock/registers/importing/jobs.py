"""An import as a job, with its progress and its results in the database for any process to show."""

import asyncio
import base64
import json
import logging
import secrets
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import PurePath
from typing import Any, Literal

from sqlalchemy import Connection, select

from claimclock.basics.errors import BadInput, ClaimclockError, Conflict, NotFound, Unavailable
from claimclock.basics.files import check_size
from claimclock.basics.text import Language, Text
from claimclock.registers.importing.matching import (
    Chosen,
    Survey,
    save_mapping,
    saved_mapping,
    survey,
    survey_of_unread,
)
from claimclock.registers.importing.whole_file import Clock, Import
from claimclock.registers.limits import MOST_BYTES
from claimclock.registers.outcome import Summary
from claimclock.registers.reading.options import Options
from claimclock.registers.reading.register import Register
from claimclock.registers.writing.refused_rows import refused_file
from claimclock.registers.writing.spreadsheet import MEDIA_TYPES, Download, Form
from claimclock.store import files
from claimclock.store.claims import Store
from claimclock.store.database import to_json
from claimclock.store.tables import Record, blobs, imports

Status = Literal["running", "done", "failed", "interrupted"]
PULSE_SECONDS = 1
SILENCE = timedelta(seconds=30)
# How long a dry run keeps its file, so that it can be confirmed with no second upload.
KEPT = timedelta(days=1)
_FAULT = Text("Импорт остановлен из-за внутренней ошибки.", "The import stopped on an internal error.")
_GONE = Text(
    "Эта проверка уже подтверждена или устарела; загрузите файл заново.",
    "This dry run is already confirmed, or too old; upload the file again.",
)
log = logging.getLogger(__name__)


def _now() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True)
class Job:
    """`summary` is the one so far. A job whose process has died is "interrupted"."""

    id: str
    login: str
    name: str
    dry_run: bool
    status: Status
    started_at: datetime
    updated_at: datetime
    summary: Summary
    error: Text | None
    has_refused_rows: bool
    can_confirm: bool
    survey: Survey | None = None  # Of a dry run that can be repeated with its columns matched.
    rulebook: str | None = None

    @property
    def percent(self) -> int:
        return 100 if self.status == "done" else 100 * self.summary.done // max(self.summary.rows, 1)


class Run:
    """A job in the process that does it. It is in the table from the moment that it is made."""

    def __init__(
        self,
        store: Store,
        content: bytes,
        name: str,
        login: str | None,
        options: Options,
        *,
        dry_run: bool = False,
        language: Language = "ru",
        clock: Clock = _now,
        keep: bool = False,
    ) -> None:
        check_size(len(content), MOST_BYTES)
        self.store, self.content, self.login, self.options = store, content, login, options
        self.dry_run, self.language, self.clock, self.keep = dry_run, language, clock, keep
        shown = PurePath(name.replace("\\", "/")).name
        self.id, self.name = secrets.token_hex(10), "".join(filter(str.isprintable, shown))[-200:] or "register"
        self.refused: Download | None = None
        self.refused_as: Form | None = None
        self.has_news = False  # For a server: workflows to start, or a summary to send.
        self._progress: dict[str, Any] = {"dry_run": dry_run, "language": language, "summary": Summary().stored()}
        self._over = threading.Event()
        row = {"id": self.id, "login": login or "", "name": self.name, "started_at": clock(), "updated_at": _now()}
        with store.db.write() as connection:
            _drop_old_uploads(connection)
            connection.execute(imports.insert(), row | {"status": "running", "progress": to_json(self._progress)})

    def run(self, progress: Callable[[Summary], None] = lambda _: None) -> Summary:
        """Records how the job ended, and raises what ended it."""
        pulse = threading.Thread(target=self._pulse, name="import-pulse", daemon=True)
        pulse.start()
        status: Status = "interrupted"
        try:
            summary = self._import(progress)
            status = "done"
            return summary
        except Exception as error:
            status = "failed"
            self._progress["error"] = (error.text if isinstance(error, ClaimclockError) else _FAULT).packed()
            raise
        finally:
            self._over.set()
            pulse.join()
            self._finish(status)

    def _import(self, progress: Callable[[Summary], None]) -> Summary:
        if not self.options.mapping:
            with self.store.db.read() as connection:
                self.options = replace(self.options, mapping=saved_mapping(connection))
        try:
            register = Register(self.content, self.options)
        except BadInput:
            if self.keep:
                self._progress["survey"] = survey_of_unread(self.content, self.options)
            raise
        killed = set() if self.dry_run else self._untold()
        work = Import(self.store, register, self.login, self.clock, dry_run=self.dry_run, resumes=bool(killed))

        def report(summary: Summary) -> None:
            self._progress["summary"] = summary.stored()
            progress(summary)

        try:
            report(work.summary)
            summary = work.run(report)
        finally:
            # Also after a failure or Ctrl+C: the claims that did go in have breaches that nobody else will tell of.
            self._progress["summary"] = work.summary.stored()
            # One that has shown life meanwhile was not killed, and tells of its own claims.
            killed = killed and killed & self._untold()
            work.resumes = bool(killed)
            self.has_news = work.has_news
            work.tell_supervisors(self.name, self.id)
            if work.problems:
                self.refused = refused_file(register, work.problems, self.name, self.language, self.refused_as)
                self._progress["refused"] = self.refused.name
        if self.keep:
            self._progress["survey"] = survey(register, self.store.reference.library())
        if killed:
            with self.store.db.write() as connection:
                _mark_told(connection, [job_id for job_id, _ in killed])
        return summary

    def _untold(self) -> set[tuple[str, datetime]]:
        """Other imports of a file of this name that have not come to their summary, each with its last pulse."""
        others = (imports.c.name == self.name, imports.c.status == "running", imports.c.id != self.id)
        with self.store.db.read() as connection:
            found = [(row, json.loads(row.progress)) for row in connection.execute(select(imports).where(*others))]
        return {(row.id, row.updated_at) for row, each in found if not (each["dry_run"] or each.get("told"))}

    def _pulse(self) -> None:
        while not self._over.wait(PULSE_SECONDS):
            with suppress(Unavailable), self.store.db.write() as connection:
                self._save(connection)

    def _finish(self, status: Status) -> None:
        with self.store.db.write() as connection:
            if self.keep and (status == "done" or self._progress.get("survey")):
                mapping = self.options.mapping and base64.b64encode(self.options.mapping).decode()
                self._progress["options"] = asdict(replace(self.options, mapping=None)) | {"mapping": mapping}
                connection.execute(blobs.insert(), {"digest": _upload(self.id), "content": self.content})
            rejects = self.refused and files.put_blob(connection, self.refused.content)
            self._save(connection, status=status, rejects=rejects)

    def _save(self, connection: Connection, **more: Any) -> None:
        values = {"updated_at": _now(), "progress": to_json(dict(self._progress)), **more}
        connection.execute(imports.update().where(imports.c.id == self.id).values(values))


def start_import(
    store: Store,
    content: bytes,
    name: str,
    login: str,
    options: Options | None = None,
    *,
    dry_run: bool = False,
    language: Language = "ru",
    clock: Clock = _now,
) -> str:
    """Returns the job's id at once. Raises `TooLarge` past `MOST_BYTES`; any other fault of the file fails the job."""
    run = Run(
        store, content, name, login, options or Options(), dry_run=dry_run, language=language, clock=clock, keep=dry_run
    )

    def in_background() -> None:
        try:
            run.run()
            if run.has_news:
                wake_server(store)
        except ClaimclockError:
            log.info("an import failed; its job says why")
        except Exception:
            log.exception("an import failed")

    threading.Thread(target=in_background, name="import", daemon=True).start()
    return run.id


def confirm_import(store: Store, job_id: str, login: str, *, clock: Clock = _now) -> str:
    """Runs a finished dry run for real, with no second upload. Raises `Conflict` unless `job.can_confirm`."""
    with store.db.write() as connection:
        row = _row(connection, job_id)
        if row.status != "done":
            raise Conflict(_GONE)
        content, options, language = _take_upload(connection, row)
    # With no mapping at the dry run, one that has been saved since must not apply.
    options = replace(options, mapping=options.mapping or b"{}")
    return start_import(store, content, row.name, login, options, language=language, clock=clock)


def match_and_check_again(
    store: Store, job_id: str, login: str, chosen: Chosen, rulebook: str | None, *, save: bool, clock: Clock = _now
) -> str:
    """A new dry run of the same file, in place of this one. With `save`, later imports use what was matched."""
    with store.db.write() as connection:
        row = _row(connection, job_id)
        content, options, language = _take_upload(connection, row)
        options = replace(options, mapping=chosen.added_to(options.mapping), rulebook=rulebook)
        if save:
            save_mapping(connection, chosen)
    return start_import(store, content, row.name, login, options, dry_run=True, language=language, clock=clock)


def _take_upload(connection: Connection, row: Record) -> tuple[bytes, Options, Language]:
    # Deleting it is what makes a second click harmless.
    taken = blobs.delete().where(blobs.c.digest == _upload(row.id)).returning(blobs.c.content)
    if (content := connection.scalar(taken)) is None:
        raise Conflict(_GONE)
    progress = json.loads(row.progress)
    mapping = progress["options"]["mapping"]
    options = Options(**progress["options"] | {"mapping": mapping and base64.b64decode(mapping)})
    return content, options, progress["language"]


def get_job(store: Store, job_id: str) -> Job:
    with store.db.read() as connection:
        return _job(connection, _row(connection, job_id))


def recent_jobs(store: Store, limit: int = 20) -> list[Job]:
    with store.db.read() as connection:
        rows = connection.execute(select(imports).order_by(imports.c.started_at.desc()).limit(limit)).all()
        return [_job(connection, row) for row in rows]


def refused_rows(store: Store, job_id: str) -> Download:
    with store.db.read() as connection:
        if not (row := _row(connection, job_id)).rejects:
            raise NotFound(Text("В этом импорте нет непринятых строк.", "This import refused no rows."))
        name = json.loads(row.progress)["refused"]
        return Download(name, MEDIA_TYPES[name.rpartition(".")[2]], files.get_blob(connection, row.rejects))


def wake_server(store: Store) -> bool:
    """Whether a server is there to start the workflows now. If not, the next one to start finds the marks."""
    from claimclock.desk import Desk
    from claimclock.temporal.client import connect

    async def ring() -> bool:
        desk = Desk(await connect(store.settings), store)
        await desk.start_sweep()
        await desk.ring_post_office()
        return await desk.has_workers()

    try:
        return asyncio.run(ring())
    except ClaimclockError:
        return False


def _row(connection: Connection, job_id: str) -> Record:
    row = connection.execute(select(imports).where(imports.c.id == job_id)).first() if job_id.isalnum() else None
    if row is None:
        raise NotFound(Text("Такого импорта нет.", "There is no such import."))
    return row


def _job(connection: Connection, row: Record) -> Job:
    progress = json.loads(row.progress)
    is_dead = row.status == "running" and _now() - row.updated_at > SILENCE
    has_file = connection.scalar(select(blobs.c.digest).where(blobs.c.digest == _upload(row.id))) is not None
    return Job(
        row.id,
        row.login,
        row.name,
        progress["dry_run"],
        "interrupted" if is_dead else row.status,
        row.started_at,
        row.updated_at,
        Summary.restored(progress["summary"]),
        Text.of(progress["error"]) if "error" in progress else None,
        row.rejects is not None,
        has_file and row.status == "done",
        progress.get("survey") if has_file else None,
        progress.get("options", {}).get("rulebook"),
    )


def _mark_told(connection: Connection, job_ids: list[str]) -> None:
    unfinished = select(imports).where(imports.c.id.in_(job_ids), imports.c.status == "running")
    for row in connection.execute(unfinished.with_for_update()).all():
        progress = to_json(json.loads(row.progress) | {"told": True})
        connection.execute(imports.update().where(imports.c.id == row.id).values(progress=progress))


def _upload(job_id: str) -> str:
    """Under the job's name and not by content, so that dropping it can take nobody's attachment."""
    return f"import:{job_id}"


def _drop_old_uploads(connection: Connection) -> None:
    old = select("import:" + imports.c.id).where(imports.c.updated_at < _now() - KEPT)
    connection.execute(blobs.delete().where(blobs.c.digest.in_(old)))
