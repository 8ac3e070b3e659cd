"""A client of a server's HTTP API. It blocks, and repeats a request that got no answer."""

import secrets
import time
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, Self
from urllib.parse import quote

import httpx

from claimclock.basics.errors import (
    BadInput,
    ClaimclockError,
    Conflict,
    Forbidden,
    NotFound,
    Problem,
    Stale,
    TooLarge,
    Unavailable,
)
from claimclock.basics.text import Language, Text
from claimclock.sdk.inputs import CaseSource, case_from, to_json
from claimclock.sdk.results import Claim, Json, Task, assessment_fields, task_from
from claimclock.states.refusals import Refusal, Refused

# The server's own "try again", and a proxy's while the server restarts.
_AWAY = (502, 503, 504)
_ERRORS = {401: Forbidden, 403: Forbidden, 404: NotFound, 409: Conflict, 412: Stale}
LONGEST_PAUSE_SECONDS = 5


class NoAnswer(Unavailable):
    """A write may have taken effect all the same. To find out safely, repeat it with `key`."""

    def __init__(self, text: Text | str, key: str | None = None) -> None:
        super().__init__(text)
        self.key = key


class Client:
    """`token` comes from `claimclock user add`. `http` is for your own timeouts, proxy or certificates."""

    def __init__(
        self, url: str, token: str, *, language: Language = "en", attempts: int = 4, http: httpx.Client | None = None
    ) -> None:
        self._url, self._attempts = f"{url.rstrip('/')}/api/v1", max(attempts, 1)
        self._headers = {"Authorization": f"Bearer {token.strip()}", "Accept-Language": language}
        self._http, self._owns_http = http or httpx.Client(timeout=30), http is None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._owns_http:
            self._http.close()

    def register(self, case: CaseSource, *, key: str | None = None) -> Claim:
        """With all of the case's steps, or none. Calls with one `key` take effect once."""
        return _claim(self._post("/claims", case if isinstance(case, Mapping) else case_from(case).as_json(), key))

    def take(
        self, claim_id: str, step: str, *, key: str | None = None, if_version: str | None = None, **fields: Any
    ) -> Claim:
        """One step, with its `fields` as in a case file. Raises `Stale` if the claim is no longer at `if_version`."""
        return _claim(self._post(f"{_claim_path(claim_id)}/steps", {"step": step, **fields}, key, if_version))

    def claim(self, claim_id: str) -> Claim:
        return _claim(self._send("GET", _claim_path(claim_id)))

    def claims(self, **filters: str | bool) -> Iterator[Json]:
        """Every row of a list, page by page. The filters are those of `GET /api/v1/claims`."""
        return self._pages("/claims", filters)

    def add_task(
        self, claim_id: str, title: str, due: date | str, assignee: str | None = None, *, key: str | None = None
    ) -> Task:
        """For the claim's handler, unless there is an `assignee`."""
        new = {"title": title, "due": due, "assignee": assignee}
        return task_from(self._post(f"{_claim_path(claim_id)}/tasks", new, key).json(), claim_id)

    def change_task(self, claim_id: str, task_id: int, *, key: str | None = None, **fields: date | str) -> Task:
        """`fields` are any of `title`, `due`, `assignee` and `status`."""
        return task_from(self._post(f"{_claim_path(claim_id)}/tasks/{task_id:d}", fields, key).json(), claim_id)

    def complete_task(self, claim_id: str, task_id: int, *, key: str | None = None) -> Task:
        return self.change_task(claim_id, task_id, key=key, status="done")

    def tasks(self, **filters: str) -> Iterator[Task]:
        """The department's open tasks, the earliest due first. The filters are `assignee` and `status`."""
        return (task_from(each, each["claim_id"]) for each in self._pages("/tasks", filters))

    def inspections(self, day: date | None = None) -> list[Json]:
        """Those booked for a day, by default today, and not yet recorded."""
        return list(self._send("GET", "/inspections", params={"day": f"{day:%Y-%m-%d}"} if day else {}).json()["items"])

    def events(self, cursor: int = 0) -> Iterator[Json]:
        """Registrations and steps after `cursor`, up to the present. Each has a `cursor` to go on from."""
        while (page := self._send("GET", "/events", params={"cursor": cursor, "limit": 1000}).json())["items"]:
            yield from page["items"]
            cursor = page["next_cursor"]

    def paper(self, claim_id: str, paper_id: int) -> bytes:
        """An issued document as a PDF. A claim lists them in `json["papers"]`."""
        return self._send("GET", f"{_claim_path(claim_id)}/papers/{paper_id:d}").content

    def _pages(self, path: str, filters: Mapping[str, str | bool]) -> Iterator[Json]:
        place: dict[str, Any] = {}
        while None not in place.values():
            page = self._send("GET", path, params={"limit": 500, **filters, **place}).json()
            yield from page["items"]
            # A server of 0.1.0 has no cursors.
            way = "cursor" if "next_cursor" in page else "offset"
            place = {way: page[f"next_{way}"]}

    def _post(
        self, path: str, body: Mapping[str, Any], key: str | None, if_version: str | None = None
    ) -> httpx.Response:
        headers = {"Content-Type": "application/json", "Idempotency-Key": key or secrets.token_hex(16)}
        if not (headers["Idempotency-Key"].isascii() and headers["Idempotency-Key"].isprintable()):
            raise BadInput.at("key", Text("допустимы только печатные знаки ASCII", "must be printable ASCII"))
        if if_version is not None:
            headers["If-Match"] = if_version if if_version.startswith('"') else f'"{if_version}"'
        return self._send("POST", path, headers, content=to_json(body))

    def _send(self, method: str, path: str, headers: dict[str, str] | None = None, **request: Any) -> httpx.Response:
        headers = self._headers | (headers or {})
        for attempt in range(self._attempts):
            if attempt:
                time.sleep(min(2**attempt / 4, LONGEST_PAUSE_SECONDS))
            try:
                answer = self._http.request(method, self._url + path, headers=headers, **request)
            except (httpx.InvalidURL, httpx.UnsupportedProtocol, httpx.LocalProtocolError):
                # The library's own words would quote the header, and so the token.
                cause = Text("адрес, токен, ключ или версия записаны неверно", "a malformed url, token, key or version")
                raise BadInput.at("", cause) from None
            except httpx.RequestError as error:
                why = str(error) or type(error).__name__
                continue
            if answer.is_success:
                return answer
            if answer.status_code not in _AWAY:
                raise _error(answer)
            why = str(_error(answer))
        said = Text("Сервер не ответил: {why}", "The server gave no answer: {why}", why=why)
        raise NoAnswer(said, headers.get("Idempotency-Key"))


def _claim_path(claim_id: str) -> str:
    return f"/claims/{quote(claim_id, safe='')}"


def _claim(answer: httpx.Response) -> Claim:
    shown = answer.json()
    return Claim(**assessment_fields(shown), id=shown["id"], version=shown["version"])


def _said(words: str) -> Text:
    return Text(words, words)


def _error(answer: httpx.Response) -> ClaimclockError:
    """The error that the same mistake raises with no server."""
    try:
        body = answer.json()
        words = _said(body["error"])
    except (ValueError, LookupError, TypeError):  # A proxy's page, not ours.
        return ClaimclockError(f"HTTP {answer.status_code} {answer.reason_phrase}")
    if refused := body.get("refused"):
        refusal = Refusal(refused["code"], words, _said(refused["remedy"]), refused["clause"], refused["field"])
        error = Refused(refusal, refused["step"], refused["index"])
        error.text, error.args = words, (words,)  # The server's words have the clause and the remedy already.
        return error
    if answer.status_code in (413, 422):
        problems = [Problem(each["field"], _said(each["message"])) for each in body.get("problems", ())]
        return (TooLarge if answer.status_code == 413 else BadInput)(*problems or [Problem("", words)])
    return _ERRORS.get(answer.status_code, ClaimclockError)(words)
