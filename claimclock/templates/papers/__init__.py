"""Printed documents: put into words when they are issued, and drawn as PDF when someone asks."""

from typing import Any, Literal, NamedTuple

from claimclock.basics.text import Language, Text
from claimclock.settings import Insurer
from claimclock.states.assessment import Assessment
from claimclock.states.journal import Event

PaperKind = Literal["act", "inspection_act", "request", "deferral_notice", "refusal", "penalty"]
PAPER_TITLES: dict[PaperKind, Text] = {
    "act": Text("Страховой акт", "Insurance act"),
    "inspection_act": Text("Акт осмотра", "Inspection act"),
    "request": Text("Запрос документов", "Request for documents"),
    "deferral_notice": Text("Уведомление об отсрочке", "Deferral notice"),
    "refusal": Text("Отказ в страховой выплате", "Refusal of the claim"),
    "penalty": Text("Расчёт пени", "Penalty calculation"),
}


class Paper(NamedTuple):
    kind: PaperKind
    title: Text
    content: dict[str, Any]


def paper_for(assessment: Assessment, event: Event, insurer: Insurer, language: Language) -> Paper | None:
    return None


def penalty_paper(assessment: Assessment, insurer: Insurer, language: Language) -> Paper | None:
    return None


def render_pdf(content: dict[str, Any]) -> bytes:
    raise NotImplementedError
