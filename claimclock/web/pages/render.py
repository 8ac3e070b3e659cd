"""Turns a template into a page. Values are escaped; a `Text`, a date or a sum comes out in the reader's words."""

from functools import cache, partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from fastapi import Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from claimclock import templates
from claimclock.activities.sender import sender_warnings
from claimclock.activities.upkeep import reference_warnings
from claimclock.basics.text import Language, Text, days, figure, roubles, show, working_days
from claimclock.law.statutes import cite
from claimclock.money.settlement import ROLE_TITLES
from claimclock.states.assessment import TURN_TITLES
from claimclock.states.explanations import DEADLINE_TITLES, OUTCOME_TITLES, STATUS_TITLES, status_title
from claimclock.states.state import STATE_TITLES
from claimclock.states.steps import STEPS
from claimclock.store.details import NO_SMTP
from claimclock.web.pages.assets import asset
from claimclock.web.pages.display import labels
from claimclock.web.pages.display.list_rows import in_the_office
from claimclock.web.pages.display.messages import plain
from claimclock.web.pages.visit import GUEST_COOKIE, Visit, new_key
from claimclock.web.sub_path import links_under, root_of

FOLDER = Path(templates.__file__).parent / "pages"
DONE = {
    "registered": Text("Дело зарегистрировано.", "The claim is registered."),
    "recorded": Text("Записано в журнал.", "It is in the journal."),
    "uploaded": Text("Файлы загружены.", "The files are uploaded."),
    "accepted": Text("Файл принят.", "The file is accepted."),
    "rejected": Text("Файл отклонён.", "The file is rejected."),
    "resent": Text("Письмо снова в очереди.", "The letter is queued again."),
    "dismissed": Text("Письмо снято с контроля.", "The letter is dismissed."),
    "revoked": Text("Доступ отозван.", "Access is revoked."),
    "attached": Text("Сообщение приобщено к делу.", "The message is on the claim."),
    "detached": Text("Сообщение снова во входящих.", "The message is back in the inbox."),
    "archived": Text("Сообщение убрано в архив.", "The message is archived."),
    "asked": Text("Вопрос отправлен.", "Your question is sent."),
    "saved": Text("Сохранено.", "Saved."),
}


def page(visit: Visit, template: str, status: int = 200, /, **values: Any) -> Response:
    common = {
        "visit": visit,
        "me": visit.signed_in,
        "settings": visit.store.settings,
        "done": DONE.get(visit.query("done")),
        "banners": _banners(visit),
    }
    html = _environment(visit.language).get_template(template).render(common | values)
    response = HTMLResponse(links_under(root_of(visit.store.settings), html), status)
    if not visit.signed_in and GUEST_COOKIE not in visit.request.cookies:
        visit.set_cookie(response, GUEST_COOKIE, visit.secret)
    return response


def address(path: str, **query: object) -> str:
    asked = urlencode({name: value for name, value in query.items() if value})
    return f"{path}?{asked}" if asked else path


def _banners(visit: Visit) -> list[Text]:
    if not (user := visit.signed_in):
        return []
    found = [] if visit.store.settings.smtp_url else [NO_SMTP]
    if user.role == "admin":
        found += [*sender_warnings(visit.store), *reference_warnings(visit.store.reference, visit.today)]
        found += visit.store.reference.library().warnings()
    return found


def _in_words(language: Language, value: object) -> object:
    return value if isinstance(value, str) else "" if value is None else show(value, language)


def _size(count: int) -> Text:
    if count < 2**20:
        return Text("{n}\u00a0КБ", "{n}\u00a0KiB", n=max(round(count / 1024), 1))
    return Text("{n},{tenth}\u00a0МБ", "{n}.{tenth}\u00a0MiB", n=count // 2**20, tenth=count * 10 // 2**20 % 10)


@cache
def _environment(language: Language) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=partial(_in_words, language),
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {
        "cite": cite,
        "roubles": roubles,
        "figure": figure,
        "days": days,
        "working_days": working_days,
        "size": _size,
        "say": partial(_in_words, language),
        "plain": lambda text: plain(text, language),
    }
    environment.globals |= {
        "t": lambda ru, en, **values: Text(ru, en, **values).to(language),
        "language": language,
        "asset": asset,
        "address": address,
        "status_title": status_title,
        "new_key": new_key,
        "in_the_office": in_the_office,
        "STATES": STATE_TITLES,
        "DEADLINES": DEADLINE_TITLES,
        "STATUSES": STATUS_TITLES,
        "OUTCOMES": OUTCOME_TITLES,
        "TURNS": TURN_TITLES,
        "PAYEES": ROLE_TITLES,
        "STEPS": STEPS,
        "CHOICES": labels.CHOICES,
        "VIEWS": labels.VIEWS,
    }
    return environment
