"""Someone at a browser with scripts off: they read a page, and send its forms as they stand."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

import httpx

from claimclock.store import passwords, tokens

PASSWORD = "a sample password"


@dataclass
class HtmlForm:
    action: str | None
    method: str
    values: dict = field(default_factory=dict)
    controls: dict = field(default_factory=dict)
    choices: dict = field(default_factory=dict)


class Page(HTMLParser):
    def __init__(self, response):
        super().__init__()
        self.response, self.status, self.html = response, response.status_code, response.text
        self.url, self.path = str(response.url), response.url.path
        self.forms, self.tags, self._words, self._open = [], [], [], None
        self.feed(self.html)
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.tags.append((tag, given))
        self._words.append(" ")
        name = given.get("name")
        if tag == "form":
            self.forms.append(HtmlForm(given.get("action"), given.get("method", "get")))
        elif tag == "option" and self._open:
            form = self.forms[-1]
            form.choices[self._open].append(given["value"])
            if "selected" in given or self._open not in form.values:
                form.values[self._open] = [given["value"]]
        elif tag in ("input", "select", "textarea") and name:
            form, kind = self.forms[-1], given.get("type", "text") if tag == "input" else tag
            form.controls[name] = kind
            if kind in ("checkbox", "select"):
                form.choices.setdefault(name, []).extend([given["value"]] if kind == "checkbox" else [])
            if tag != "input":
                self._open = name
            if kind not in ("select", "file") and (kind != "checkbox" or "checked" in given):
                form.values.setdefault(name, []).append(given.get("value") or "")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None

    def handle_data(self, data):
        self._words.append(data)
        if self._open and self.forms[-1].controls[self._open] == "textarea":
            self.forms[-1].values[self._open][-1] += data

    def form(self, ending=None):
        """The form whose address ends so; by default, the page's last."""
        return next(each for each in reversed(self.forms) if each.action.partition("?")[0].endswith(ending or ""))

    def links(self, beginning=""):
        return [given["href"] for tag, given in self.tags if tag == "a" and given["href"].startswith(beginning)]

    def attribute(self, element_id, name):
        return next(given.get(name) for _, given in self.tags if given.get("id") == element_id)


class Reader:
    def __init__(self, department, login=None, app=None, base_url="http://127.0.0.1:8000"):
        transport = httpx.ASGITransport(app or department.app())
        self.http = httpx.AsyncClient(transport=transport, base_url=base_url, follow_redirects=True)
        if login:
            with department.store.db.write() as connection:
                secret = tokens.issue(connection, "session", department.services.clock(), login=login)
            self.http.cookies.set("claimclock_session", secret, domain=self.http.base_url.host)

    async def open(self, address, **query):
        return Page(await self.http.get(address, params=query or None))

    async def send(self, form, typed=None, files=None, **more):
        return Page(await self.http.post(form.action, data=form.values | (typed or {}) | more, files=files))

    async def step(self, claim, name, typed=None, **more):
        return await self.send((await self.open(f"/claims/{claim}/steps/{name}")).form(), typed, **more)

    async def tab(self, claim, name):
        return await self.open(f"/claims/{claim}", tab=name)

    async def sign_in(self, login, password=PASSWORD):
        return await self.send((await self.open("/sign-in")).form(), login=login, password=password)


def give_password(department, *logins):
    password_hash = passwords.hash_password(PASSWORD)
    with department.store.db.write() as connection:
        for login in logins:
            passwords.set_password(connection, login, password_hash)


def steps_of(department, claim):
    return [entry["step"] for entry in department.show(claim)["journal"]]


def file(name="скан.pdf", content=b"%PDF sample"):
    return {"file": (name, content)}
