"""Upload a rulebook, see its faults or what it would change, and publish it. Nothing is kept until then."""

from fastapi import APIRouter, Response

from claimclock.authoring import differences, moving, publishing
from claimclock.authoring.check import checked
from claimclock.authoring.starter import starter
from claimclock.basics.errors import BadInput, Conflict
from claimclock.basics.text import Text
from claimclock.rulebooks.reading import source_of
from claimclock.rulebooks.source import BrokenRulebook, Source
from claimclock.web.pages.forms.uploads import uploaded
from claimclock.web.pages.render import page
from claimclock.web.pages.rulebooks.catalogue import as_yaml, named, read_back
from claimclock.web.pages.rulebooks.move_claims import CLAIMS_AT_ONCE
from claimclock.web.pages.visit import Admin, Visit, redirect

router = APIRouter()
NEW_NAME = "my-rules"


@router.get("/publish")
def show_draft(visit: Admin) -> Response:
    if name := visit.query("from"):
        named(visit.store.reference.library(), name)
        return _draft(visit, publishing.source_in_use(visit.store, name).text)
    return _draft(visit, starter(NEW_NAME))


@router.get("/publish/starter")
def download_starter(visit: Admin) -> Response:
    return as_yaml(NEW_NAME, starter(NEW_NAME))


@router.post("/publish/check")
def check(visit: Admin) -> Response:
    if visit.posted("edit"):
        return _draft(visit, visit.posted("text"))
    try:
        return _preview(visit, _source(visit))
    except BrokenRulebook as error:
        return _draft(visit, error.written or visit.posted("text"), error)


@router.post("/publish")
def publish(visit: Admin) -> Response:
    try:
        source = _source(visit)
        try:
            book = publishing.publish(
                visit.store, source, visit.now, visit.user.login, visit.posted("replaces"), visit.client
            )
        except Conflict as error:
            return _preview(visit, source, error.text)
    except BrokenRulebook as error:
        return _draft(visit, error.written or visit.posted("text"), error)
    return redirect(f"/rulebooks/{book.name}?done=saved")


@router.post("/rulebooks/{name}/withdraw")
def withdraw(visit: Admin, name: str) -> Response:
    publishing.withdraw(visit.store, name, visit.now, visit.user.login, visit.client)
    return redirect("/rulebooks?done=saved")


def _source(visit: Visit) -> Source:
    if "file" in visit.uploads:
        name, content = uploaded(visit)[0]
        return source_of(content, name)
    if not visit.posted("text").strip():
        raise BadInput.at("", Text("Выберите файл или вставьте текст правил.", "Choose a file, or paste a rulebook."))
    return source_of(visit.posted("text").encode(errors="replace"), "")


def _draft(visit: Visit, text: str, broken: BrokenRulebook | None = None) -> Response:
    faults = broken.faults if broken else []
    return page(visit, "rulebooks/draft.html", 422 if broken else 200, text=text, lines=text.split("\n"), faults=faults)


def _preview(visit: Visit, source: Source, problem: Text | None = None) -> Response:
    store = visit.store
    book = checked(source, store.reference.law())
    old = publishing.in_use(store.reference.library(), book.name)
    with store.db.read() as connection:
        behind = moving.count_behind(connection, book)
    return page(
        visit,
        "rulebooks/preview.html",
        409 if problem else 200,
        problem=problem,
        text=source.text,
        old=old,
        differences=differences.between(old, book) if old else [],
        moves=list(moving.moves(store, book, visit.now, most=CLAIMS_AT_ONCE)),
        behind=behind,
        **read_back(visit, book),
    )
