import os
import shutil
from pathlib import Path

import pytest
from playwright.async_api import async_playwright

from claimclock.server import listen, running_web
from claimclock.web.app import create_app
from tests.pages.reader import Reader

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# With no graphics card, its imitation takes more of the cores than the pages do.
THRIFTY = ["--disable-gpu", "--disable-software-rasterizer"]


@pytest.fixture
def reader(department):
    """Gives a reader who is signed in under a login, or a signed-out one."""
    app = create_app(department.services)
    return lambda login=None: Reader(department, login, app)


def find_chromium(playwright):
    found = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    own = playwright.chromium.executable_path
    return found or (own if Path(own).exists() else None)


@pytest.fixture
async def browser():
    async with async_playwright() as playwright:
        if not (path := find_chromium(playwright)):
            missing = "no Chromium, so the pages were not driven in a browser; install it, or set CHROMIUM to its path"
            (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(missing)
        launched = await playwright.chromium.launch(executable_path=path, args=[*QUIET, *THRIFTY, "--no-first-run"])
        yield launched
        await launched.close()


@pytest.fixture
async def tab(browser, department):
    """A tab on the department's own server. It fails on a script error, a breach of the CSP or an outside request."""
    with listen("127.0.0.1", 0) as listener:
        site, faults = f"http://127.0.0.1:{listener.getsockname()[1]}", []
        async with running_web(department.services, listener):
            page = await browser.new_page(base_url=site, locale="ru-RU")
            page.on("pageerror", lambda error: faults.append(error))
            page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
            page.on("request", lambda request: request.url.startswith(site) or faults.append(request.url))
            yield page
            await page.context.close()
    assert not faults
