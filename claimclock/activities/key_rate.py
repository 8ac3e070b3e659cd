"""Reads the key rate from the Bank of Russia's DailyInfo service, and keeps it."""

import asyncio
import logging
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import httpx
from temporalio import activity

from claimclock.activities.failures import as_application_error
from claimclock.activities.messages import NextRound, Round
from claimclock.basics.dates import DAY
from claimclock.basics.errors import ClaimclockError, Unavailable, quoted
from claimclock.basics.text import Text
from claimclock.law import updating
from claimclock.store import kept_tables
from claimclock.store.claims import Store
from claimclock.store.database import set_mark

MOSCOW = ZoneInfo("Europe/Moscow")
LAST_FAILURE = "key rate failure"  # The mark that says why the last reading failed, or is empty.
# A year takes about 20 KiB.
MOST_BYTES = 2**20
PATIENCE_SECONDS = 30
DAILY_AT, AFTER_FAILURE = time(10), timedelta(hours=1)
_HEADERS = {
    "Content-Type": "text/xml; charset=utf-8",
    "SOAPAction": '"http://web.cbr.ru/KeyRateXML"',
    # A packed answer could unpack to any size.
    "Accept-Encoding": "identity",
}
_REQUEST = (
    '<?xml version="1.0" encoding="utf-8"?>'
    '<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body>'
    '<KeyRateXML xmlns="http://web.cbr.ru/"><fromDate>{}T00:00:00</fromDate><ToDate>{}T00:00:00</ToDate></KeyRateXML>'
    "</soap:Body></soap:Envelope>"
)
_RATE = re.compile(r"[0-9]{1,2}(\.[0-9]{1,2}0{0,4})?")
_NOT_THE_ANSWER = Text("это не ответ KeyRateXML, или он оборван", "that is not a KeyRateXML answer, or it is cut off")
log = logging.getLogger(__name__)


async def update_key_rate(store: Store, now: datetime) -> bool:
    """True if the answer had a new day. Anything wrong with it raises, and the rate stays as it was."""
    today = now.astimezone(MOSCOW).date()
    was = await asyncio.to_thread(kept_tables.latest_in, store.db)
    try:
        answer = read_answer(await _ask(store.settings.key_rate_url, updating.first_day_to_ask(was.tables()), today))
        return await asyncio.to_thread(_keep, store, answer, now, today) != was.number
    except Unavailable:
        raise
    except ClaimclockError as error:
        said = Text("Ключевая ставка не обновлена: {why}.", "The key rate is not updated: {why}.", why=error.text)
        await asyncio.to_thread(_note, store, said.to(store.settings.language))
        raise ClaimclockError(said) from None


async def _ask(url: str, since: date, through: date) -> bytes:
    content = bytearray()
    try:
        is_local = httpx.URL(url).host in ("localhost", "127.0.0.1", "::1")
        async with (
            asyncio.timeout(PATIENCE_SECONDS),
            httpx.AsyncClient(timeout=None, trust_env=not is_local) as client,
            client.stream("POST", url, content=_REQUEST.format(since, through), headers=_HEADERS) as response,
        ):
            if (status := response.status_code) != httpx.codes.OK:
                raise ClaimclockError(
                    Text("сервис ответил кодом {n}", "the service answered with status {n}", n=status)
                )
            async for part in response.aiter_raw():
                content += part
                if len(content) > MOST_BYTES:
                    raise ClaimclockError(Text("ответ больше 1 МБ", "the answer is larger than 1 MiB"))
    except (httpx.HTTPError, httpx.InvalidURL, TimeoutError) as error:
        why = type(error).__name__
        raise ClaimclockError(
            Text("сервис не отвечает ({why})", "the service does not answer ({why})", why=why)
        ) from None
    return bytes(content)


def read_answer(content: bytes) -> dict[date, Decimal]:
    """Each `KR` has a day in `DT` and its rate in `Rate`, in no promised order."""
    written = content.decode("utf-8-sig", errors="replace")
    try:
        # SOAP forbids a DOCTYPE, and only one can declare entities that swell.
        root = None if "<!DOCTYPE" in written or "\0" in written else ElementTree.fromstring(written)
    except ElementTree.ParseError:
        root = None
    if root is None or (result := root.find("{*}Body/{*}KeyRateXMLResponse/{*}KeyRateXMLResult")) is None:
        raise ClaimclockError(_NOT_THE_ANSWER)
    rates: dict[date, Decimal] = {}
    for row in result.iterfind("{*}KeyRate/{*}KR"):
        day, rate = (row.findtext(name, "").strip() for name in ("{*}DT", "{*}Rate"))
        if (
            not (read := _day(day))
            or not _RATE.fullmatch(rate)
            or rates.setdefault(read, Decimal(rate)) != Decimal(rate)
        ):
            cause = ("в ответе негодная строка: {day}, {rate}", "the answer has a bad row: {day}, {rate}")
            raise ClaimclockError(Text(*cause, day=quoted(day), rate=quoted(rate)))
    return rates


def _day(written: str) -> date | None:
    try:
        moment = datetime.fromisoformat(written)
        return (moment.astimezone(MOSCOW) if moment.tzinfo else moment).date()
    except (ValueError, OverflowError):
        return None


def _keep(store: Store, answer: dict[date, Decimal], now: datetime, today: date) -> int:
    law = store.reference.law()
    revision = kept_tables.change(store.db, lambda kept: updating.with_answer(kept, answer, law, today), now, None)
    store.reference.law(revision)
    _note(store, "")
    return revision.number


def _note(store: Store, failure: str) -> None:
    with store.db.write() as connection:
        set_mark(connection, LAST_FAILURE, failure)


class KeyRateActivities:
    def __init__(self, store: Store) -> None:
        self.store = store

    @activity.defn
    async def read_key_rate(self, turn: Round) -> NextRound:
        """There is no next round once the daily run is turned off."""
        if not self.store.settings.key_rate_daily:
            return NextRound(at=None)
        with as_application_error():
            try:
                await update_key_rate(self.store, turn.now)
            except Unavailable:
                raise
            except ClaimclockError as error:
                log.warning("%s", error.text.to("en"))
                return NextRound(at=turn.now + AFTER_FAILURE)
        today = datetime.combine(turn.now.astimezone(MOSCOW).date(), DAILY_AT, MOSCOW)
        return NextRound(at=today if turn.now < today else today + DAY)
