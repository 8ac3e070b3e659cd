"""The demo: everything in one process, on a folder that is thrown away, with sample claims and a mailbox."""

import asyncio
import tempfile
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from claimclock.demo import bank, conversation, diary
from claimclock.demo.letters import add_sample_letters
from claimclock.demo.samples import LIMITED_HANDLER, STALLED, SUPERVISOR, late_entry, sample_cases
from claimclock.desk import caller_for
from claimclock.mailbox import Mailbox
from claimclock.server import serve
from claimclock.settings import Settings
from claimclock.states.case import Case
from claimclock.states.steps import read_step
from claimclock.store import passwords, tokens
from claimclock.store.claims import Store
from claimclock.store.users import Profile, User, add_user
from claimclock.web.services import Services

PASSWORD = "claimclock-demo"
PEOPLE = (
    {"login": "handler", "role": "handler", "name": "Исполнитель 1 (образец)"},
    {"login": LIMITED_HANDLER, "role": "handler", "name": "Исполнитель 2 (образец)", "authority_limit": "300000"},
    {"login": SUPERVISOR, "role": "supervisor", "name": "Руководитель (образец)"},
    {"login": "admin", "role": "admin", "name": "Администратор (образец)"},
)
INSURER = {
    "insurer_name": "АО «Страховщик-образец»",
    "insurer_address": "000000, г. Примерск, ул. Образцовая, д. 1",
    "insurer_phone": "+7 000 000-00-00",
    "insurer_signatory_title": "Начальник отдела урегулирования убытков",
}


async def run_demo(given: Settings) -> None:
    """Takes only the address and the language from `given`: its known password must never reach real data."""
    mailbox = Mailbox()
    with tempfile.TemporaryDirectory(prefix="claimclock-demo-") as folder:
        async with mailbox.listening():
            kept = given.model_dump(include={"host", "port", "public_url", "language", "timezone", "temporal_ui_port"})
            defaults = {name: field.default for name, field in Settings.model_fields.items()}
            own: dict[str, Any] = defaults | kept | INSURER | {"public_reports": True}
            own |= {"data_dir": Path(folder), "smtp_url": mailbox.url, "mail_from": "claims@example.org"}

            async def ready(services: Services) -> None:
                services.mailbox, services.demo_password = mailbox, PASSWORD
                _announce(services.store.settings, await fill(services))

            await serve(Settings(**own), ready)


async def fill(services: Services) -> str:
    """Add the sample people and claims. Returns the supervisor's API token."""
    store = services.store
    people, token = await asyncio.to_thread(_add_people, store)
    today = services.clock().astimezone(store.settings.zone).date()
    calendar = store.reference.law().calendar
    cases = list(sample_cases(today, calendar))
    claims = [
        await services.desk.register(Case.read(case), caller_for(people[case["claim"]["handler"]])) for case in cases
    ]
    await services.desk.take(claims[0], read_step(late_entry(today, calendar)), caller_for(people["handler"]))
    await diary.seed(services, [each for each in claims if each != claims[STALLED]])
    await add_sample_letters(services, claims, people)
    corresponded = next(each for each, case in zip(claims, cases, strict=True) if "timezone" in case["policy"])
    await asyncio.to_thread(conversation.seed, store, corresponded, services.clock())
    await bank.seed(services, people["handler"])
    return token


def _add_people(store: Store) -> tuple[dict[str, User], str]:
    password_hash, people = passwords.hash_password(PASSWORD), {}
    with store.db.write() as connection:
        for person in PEOPLE:
            user = add_user(connection, Profile.read(person | {"email": f"{person['login']}@example.org"}))
            passwords.set_password(connection, user.login, password_hash)
            people[user.login] = user
        return people, tokens.issue(connection, "api", datetime.now(UTC), login=SUPERVISOR, label="demo")


def _announce(settings: Settings, token: str) -> None:
    print(
        f"Claimclock demo: {settings.base_url}",
        f"  Sign in as {', '.join(person['login'] for person in PEOPLE)}; the password is {PASSWORD}",
        f"  Mailbox:   {settings.base_url}/mailbox",
        f"  Report a loss, as a claimant: {settings.base_url}/report",
        *([f"  Temporal:  {settings.temporal_ui}"] if settings.temporal_ui else []),
        f"  API:       curl -H 'Authorization: Bearer {token}' {settings.base_url}/api/v1/claims",
        f"  Commands:  CLAIMCLOCK_DATA_DIR={settings.data_dir} claimclock claim list",
        "All of its data is sample data, and is deleted when you stop it with Ctrl-C.",
        sep="\n",
        flush=True,
    )
