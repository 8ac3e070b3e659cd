"""The rulebooks in use, each read back in plain sentences."""

from fastapi import APIRouter, Response

from claimclock.authoring import moving, publishing, sentences
from claimclock.authoring.settlement_sentences import settlement
from claimclock.basics.errors import BadInput, NotFound
from claimclock.rulebooks.library import ORIGINS, Library
from claimclock.rulebooks.schema import Rulebook
from claimclock.store import publications
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Visit

router = APIRouter()


def named(library: Library, name: str) -> Rulebook:
    try:
        return library.get(name)
    except BadInput as error:
        raise NotFound(error.problems[0].cause) from None


def read_back(visit: Visit, book: Rulebook) -> dict[str, object]:
    return {
        "book": book,
        "duties": sentences.duties(book),
        "penalty": sentences.penalty(book),
        "settlement": settlement(book),
        "statutes": sentences.statutory_duties(book, visit.store.reference.law()),
    }


def as_yaml(name: str, text: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}.yaml"'}
    return Response(text, media_type="application/yaml; charset=utf-8", headers=headers)


@router.get("/rulebooks")
def list_rulebooks(visit: SignedIn) -> Response:
    library = visit.store.reference.library()
    with visit.store.db.read() as connection:
        rows = [
            (book, ORIGINS[library.origin(book.name)], moving.count_behind(connection, book)) for book in library.all()
        ]
    return page(visit, "rulebooks/list.html", rows=rows)


@router.get("/rulebooks/{name}")
def show_rulebook(visit: SignedIn, name: str) -> Response:
    library = visit.store.reference.library()
    book = named(library, name)
    with visit.store.db.read() as connection:
        history, behind = publications.history(connection, name), moving.count_behind(connection, book)
    return page(
        visit,
        "rulebooks/rulebook.html",
        origin=ORIGINS[library.origin(name)],
        is_published=name in library.published,
        history=history,
        behind=behind,
        names=names_of(visit.staff()),
        **read_back(visit, book),
    )


@router.get("/rulebooks/{name}/file")
def download_rulebook(visit: SignedIn, name: str) -> Response:
    book = named(visit.store.reference.library(), name)
    return as_yaml(book.name, publishing.source_in_use(visit.store, name).text)
