"""Supervisors keep the texts from which handlers start their letters."""

from fastapi import APIRouter, Response

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.store import letter_texts
from claimclock.templates.letters import saved_texts
from claimclock.templates.letters.saved_texts import LetterText, Saved
from claimclock.web.pages.display.labels import CHOICES
from claimclock.web.pages.forms.fields import Field
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Supervisor, Values, Visit, redirect
from claimclock.web.pages.writing import ON_LETTERHEAD

router = APIRouter()
NEW = "new"
READERS = {
    "claimant": Text("Заявителю", "The claimant"),
    "liable": Text("Виновнику", "The person at fault"),
    "other": Text("Другому адресату", "Someone else"),
}


@router.get("/letter-texts")
def list_texts(visit: Supervisor) -> Response:
    with visit.store.db.read() as connection:
        texts = saved_texts.all_texts(connection).values()
    ordered = sorted(
        texts, key=lambda each: (each.content.language != visit.store.settings.language, each.content.title)
    )
    return page(visit, "writing/texts.html", texts=ordered, readers=READERS)


@router.get("/letter-texts/{saved}")
def show_text(visit: Supervisor, saved: str) -> Response:
    if not (found := _find(visit, saved)):
        return _shown(visit, None, _form(visit, {"language": [visit.store.settings.language], "to": ["claimant"]}))
    given = found.content.model_dump() | {"on_letterhead": "yes" * found.content.on_letterhead}
    return _shown(visit, found, _form(visit, {name: [value] for name, value in given.items()}))


@router.post("/letter-texts/{saved}")
def save_text(visit: Supervisor, saved: str) -> Response:
    found, form = _find(visit, saved), _form(visit, visit.form)
    try:
        content = LetterText.read(form.data())
    except BadInput as error:
        return _shown(visit, found, form.fail(error))
    name = found.name if found else saved_texts.new_name(visit.user.login, visit.key)
    with visit.store.db.write() as connection:
        letter_texts.save(connection, name, content.model_dump(), visit.user.login, visit.now)
    return redirect("/letter-texts?done=saved")


@router.post("/letter-texts/{saved}/delete")
def delete_text(visit: Supervisor, saved: str) -> Response:
    """A built-in text goes back to its own wording."""
    with visit.store.db.write() as connection:
        if saved in saved_texts.all_texts(connection):
            letter_texts.delete(connection, saved)
    return redirect("/letter-texts?done=saved")


def _find(visit: Visit, name: str) -> Saved | None:
    with visit.store.db.read() as connection:
        return None if name == NEW else saved_texts.find_text(connection, name)


def _form(visit: Visit, values: Values) -> Form:
    fields = [
        Field("title", Text("Название в списке", "Its name in the list"), required=True),
        Field("language", Text("Язык", "Language"), "select", True, choices=CHOICES["language"]),
        Field("to", Text("Кому", "To"), "select", True, choices={**READERS}),
        Field("subject", Text("Тема", "Subject"), required=True),
        Field("text", Text("Текст", "Text"), "prose", required=True),
        Field("on_letterhead", ON_LETTERHEAD, "flag"),
    ]
    return Form([Group(fields)], visit.language, values)


def _shown(visit: Visit, saved: Saved | None, form: Form) -> Response:
    return page(visit, "writing/text.html", form.status, saved=saved, form=form, placeholders=saved_texts.PLACEHOLDERS)
