"""Sample letters, calls and post for the demo."""

import asyncio
from collections.abc import Mapping, Sequence

from claimclock.activities.contacts import NewContact, log_contact
from claimclock.activities.writing import NewLetter, Writing
from claimclock.store import letter_texts
from claimclock.store.users import User
from claimclock.templates.letters.saved_texts import TO_FILL_IN, LetterText, built_in, filled
from claimclock.web.services import Services

_OWN_TEXT = {
    "title": "Запрос в управляющую компанию (образец)",
    "to": "other",
    "on_letterhead": True,
    "subject": "Запрос акта о происшествии",
    "text": "Просим направить нам акт о происшествии {occurred} по адресу: {address}. Наш номер — {number}.",
}
_CALL = {"channel": "call", "direction": "in", "text": "Спрашивает, когда будет решение. Назвали срок по правилам."}
_POST = {
    "channel": "post",
    "direction": "out",
    "reference": "00000000000000",
    "text": "Запрос, заказным с уведомлением.",
}


async def add_sample_letters(services: Services, claims: Sequence[str], people: Mapping[str, User]) -> None:
    """On the first of `claims`: a call and a letter. On one that is deferred, if any: an enquiry to the police."""
    await asyncio.to_thread(_add, services, claims, people)
    await services.desk.ring_post_office()


def _add(services: Services, claims: Sequence[str], people: Mapping[str, User]) -> None:
    store, now = services.store, services.clock()
    supervisor = next(user for user in people.values() if user.supervises)
    with store.db.write() as connection:
        letter_texts.save(connection, "sample", LetterText.read(_OWN_TEXT).model_dump(), supervisor.login, now)
        facts = {claim: store.load(connection, claim).claim.facts for claim in claims}

    def write(claim: str, text: str, blank: str, **to: str | None) -> None:
        saved = filled(built_in()[text], facts[claim], store.settings.insurer)
        words = {"subject": saved.subject, "text": TO_FILL_IN.sub(blank, saved.text)}
        letter = NewLetter.read(to | words | {"on_letterhead": saved.on_letterhead or not to.get("email")})
        Writing(store, claim, letter, people.get(facts[claim].handler or "", supervisor), now).send(text)

    def log(claim: str, contact: dict[str, str], name: str) -> None:
        by = people.get(facts[claim].handler or "", supervisor)
        log_contact(store, claim, NewContact.read(contact | {"name": name}), by, contact["channel"], now)

    first, police = claims[0], "Отдел полиции № 0 (образец)"
    holder = facts[first].policy.holder
    log(first, _CALL, holder.name)
    write(first, "bank_details-ru", "", name=holder.name, email=holder.email)
    deferred = next((claim for claim in claims if facts[claim].deferrals), claims[-1])
    write(deferred, "police_enquiry-ru", "(образец)", name=police, address="г. Примерск, ул. Образцовая, д. 2")
    log(deferred, _POST, police)
