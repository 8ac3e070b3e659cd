"""An error as a page."""

import asyncio
from contextlib import suppress

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from claimclock.basics.errors import ClaimclockError, Unavailable
from claimclock.basics.text import Text
from claimclock.web.errors import status_of
from claimclock.web.middleware import HEADERS
from claimclock.web.pages.account.sign_in import sign_in_page
from claimclock.web.pages.forms.unsent import Unsent
from claimclock.web.pages.render import address, page
from claimclock.web.pages.visit import MOST_FILES_AT_ONCE, FormOutOfDate, SignInNeeded, Visit, redirect

TITLES = {
    403: Text("Нет доступа", "Not allowed"),
    404: Text("Не найдено", "Not found"),
    413: Text("Слишком большой объём", "Too large"),
    500: Text("Внутренняя ошибка", "Internal error"),
    503: Text("Сервис временно недоступен", "Unavailable for now"),
}
_NO_PAGE = Text("Такой страницы нет.", "There is no such page.")


async def error_page(request: Request, error: Exception) -> Response:
    visit = Visit.of(request)
    if isinstance(error, SignInNeeded) and (unsent := Unsent.of(visit)):
        return await asyncio.to_thread(sign_in_page, visit, 401, None, unsent)
    if isinstance(error, FormOutOfDate) and visit.signed_in and (unsent := Unsent.of(visit)):
        return await asyncio.to_thread(page, visit, "unsent.html", 403, unsent=unsent)
    if isinstance(error, SignInNeeded):
        wanted = visit.address if request.method == "GET" and visit.address != "/" else None
        return redirect(address("/sign-in", next=wanted))
    status, text = _told(visit, error)
    if not visit.signed_in and status != 503:
        with suppress(Unavailable):
            await asyncio.to_thread(visit.recognise)
    title = TITLES.get(status, Text("Не получилось", "That did not work"))
    response = await asyncio.to_thread(page, visit, "error.html", status, title=title, text=text, code=status)
    # An unexpected error is answered outside the middleware that sets these.
    response.headers.update(HEADERS | dict(getattr(error, "headers", None) or {}))
    return response


def _told(visit: Visit, error: Exception) -> tuple[int, Text]:
    if isinstance(error, ClaimclockError):
        return status_of(error), error.text
    if isinstance(error, RequestValidationError):
        return 404, _NO_PAGE
    if not isinstance(error, HTTPException):
        return 500, Text("Подробности записаны в журнал сервера.", "The server's log has the details.")
    if error.status_code == 413:
        return 413, Text(
            "Отправлено слишком много. За один раз можно загрузить до {most} МБ.",
            "That is too much to send. Up to {most} MiB can be uploaded at a time.",
            most=visit.store.settings.upload_mib,
        )
    if error.status_code == 400:
        return 400, Text(
            "Форму не удалось прочитать. За один раз можно отправить до {most} файлов.",
            "The form could not be read. Up to {most} files can be sent at a time.",
            most=MOST_FILES_AT_ONCE,
        )
    return error.status_code, _NO_PAGE
