"""A list of claims as a spreadsheet, and one claim as a dossier."""

from typing import Literal

from fastapi import APIRouter, Response

from claimclock.dossier.archive import dossier
from claimclock.registers.writing.export import export_claims
from claimclock.registers.writing.spreadsheet import Download
from claimclock.store import lists
from claimclock.web import guard
from claimclock.web.pages.handler.claim_lists import chosen_filter
from claimclock.web.pages.visit import SignedIn
from claimclock.web.services import download

router = APIRouter()
Format = Literal["xlsx", "csv"]


def sent(file: Download) -> Response:
    return download(file.name, file.content, file.media_type)


@router.get("/claims.{format}")
def export_list(visit: SignedIn, format: Format) -> Response:
    guard.require_export(visit.store.settings, visit.user)
    chosen = chosen_filter(visit, visit.staff())
    with visit.store.db.read() as connection:
        guard.exported(visit.request, lists.serials(visit.store, connection, chosen, visit.now))
    return sent(export_claims(visit.store, chosen, visit.now, format, visit.language))


@router.get("/claims/{id}/dossier.zip")
def download_dossier(visit: SignedIn, id: str) -> Response:
    return sent(dossier(visit.store, id, visit.now, visit.language))
