"""The public page on which anyone may report a loss. Its answers are the same whatever policy is named."""

import ipaddress
import re
from datetime import date, timedelta
from hashlib import sha256

from fastapi import APIRouter, HTTPException, Response

from claimclock.basics.dates import DAY
from claimclock.basics.errors import BadInput, Problem
from claimclock.basics.models import Day, Email, Line, Model, Number, Prose
from claimclock.basics.text import Text
from claimclock.incoming.decoding import safe
from claimclock.incoming.reading import same_address
from claimclock.store import messages
from claimclock.store.database import Lock, lock, to_json
from claimclock.store.message_tables import messages as table
from claimclock.web.errors import status_of
from claimclock.web.pages.forms.uploads import uploaded
from claimclock.web.pages.render import address, page
from claimclock.web.pages.visit import Anyone, Visit, redirect

router = APIRouter()
WINDOW = timedelta(hours=1)
_TOO_MANY = Text(
    "Сейчас мы не можем принять ещё одно сообщение. Повторите через час или свяжитесь со страховщиком по телефону.",
    "We cannot take another report just now. Try again in an hour, or phone the insurer.",
)


class PublicReport(Model):
    name: Line
    email: Email | None = None
    phone: Number | None = None
    policy: Number | None = None
    occurred_on: Day
    place: Line | None = None
    description: Prose


@router.get("/report")
def show_report_form(visit: Anyone) -> Response:
    return _form(_if_turned_on(visit))


@router.post("/report")
def send_report(visit: Anyone) -> Response:
    settings, origin = _if_turned_on(visit).store.settings, _origin(visit.client)
    try:
        report = _read(visit)
        sent = uploaded(visit) if visit.uploads.get("file") else []
    except BadInput as error:
        return _form(visit, status_of(error), error.problems)
    said = report.as_json()
    # A second click is the same report. One that was corrected and sent again is another.
    content = to_json([visit.secret, visit.key, said, [sha256(each.content).hexdigest() for each in sent]])
    receipt = sha256(content.encode(errors="replace")).hexdigest()[:32]
    new = messages.NewMessage(
        key=f"report:{receipt}",
        channel="report",
        at=visit.now,
        name=report.name,
        address=same_address(report.email or ""),
        text=report.description,
        details={name: said.get(name) for name in ("phone", "policy", "occurred_on", "place")}
        | {"language": visit.language},
        origin=origin,
        files=sent,
    )
    with visit.store.db.write() as connection:
        lock(connection, Lock.SIGN_IN)
        since = visit.now - WINDOW
        is_over = not messages.find(connection, new.key) and (
            messages.count_since(connection, "report", since, table.c.origin == origin) >= settings.reports_per_visitor
            or messages.count_since(connection, "report", since) >= settings.reports_per_hour
        )
        if not is_over:
            messages.add(connection, new, visit.now, None)
    if is_over:
        refused = _form(visit, 429, (Problem("", _TOO_MANY),))
        refused.headers["Retry-After"] = str(int(WINDOW.total_seconds()))
        return refused
    return redirect(address(f"/report/{receipt}", lang=visit.query("lang")))


@router.get("/report/{receipt}")
def show_receipt(visit: Anyone, receipt: str) -> Response:
    with _if_turned_on(visit).store.db.read() as connection:
        if not (message := receipt.isalnum() and messages.find(connection, f"report:{receipt}")):
            raise HTTPException(404)
    arrived, reference = visit.local(message.at), receipt[:8].upper()
    return page(visit, "claimant/receipt.html", me=None, banners=[], arrived=arrived, reference=reference)


def _if_turned_on(visit: Visit) -> Visit:
    if not visit.store.settings.public_reports:
        raise HTTPException(404)
    return visit


def _read(visit: Visit) -> PublicReport:
    typed = {name: value for name in PublicReport.model_fields if (value := safe(visit.posted(name)).strip())}
    problems = []
    if not typed.keys() & {"email", "phone"}:
        problems.append(Problem("phone", Text("укажите телефон или почту", "give a phone number or an email address")))
    if "phone" in typed and len(re.findall("[0-9]", typed["phone"])) < 5:
        problems.append(Problem("phone", Text("это не похоже на телефон", "does not look like a phone number")))
    try:
        report = PublicReport.read(typed)
    except BadInput as error:
        raise BadInput(*error.problems, *problems) from None
    # A day's room, for a claimant to the east of the office.
    if not date(2000, 1, 1) <= report.occurred_on <= visit.today + DAY:
        problems.append(Problem("occurred_on", Text("проверьте дату", "check the date")))
    if problems:
        raise BadInput(*problems)
    return report


def _origin(client: str) -> str:
    """One subscriber has a whole IPv6 network."""
    try:
        found = ipaddress.ip_address(client)
        if isinstance(found, ipaddress.IPv6Address):
            client = str(found.ipv4_mapped or ipaddress.ip_network((int(found), 64), strict=False))
    except ValueError:
        pass
    return sha256(client.encode(errors="replace")).hexdigest()[:32]


def _form(visit: Visit, status: int = 200, problems: tuple[Problem, ...] = ()) -> Response:
    return page(visit, "claimant/report.html", status, me=None, banners=[], errors=dict(problems))
