"""The report for a period, the claims behind its figures, and the deadlines behind the board's calendar."""

from dataclasses import replace
from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from claimclock.basics.dates import DAY
from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.reports import figures
from claimclock.reports.claim_lists import PAGE, claims_behind
from claimclock.reports.scope import KNOWN_TITLES, Scope, read_day
from claimclock.reports.summary import DIMENSION_TITLES, OVER_TIME, NotReady, Part, describe, make_report, titles_of
from claimclock.reports.workbook import report_workbook
from claimclock.reports.workload import deadlines_due
from claimclock.web import guard
from claimclock.web.pages.display import report_charts
from claimclock.web.pages.render import address, page
from claimclock.web.pages.visit import Overseer, Visit
from claimclock.web.services import download

router = APIRouter()
PageNumber = Annotated[int, Query(alias="page", ge=1, le=10**6)]
LABELS = {
    "since": Text("Первый день", "First day"),
    "through": Text("Последний день", "Last day"),
    "known": Text("Данные", "Figures"),
    **{str(name): title for name, title in DIMENSION_TITLES.items()},
}
_WORDS: dict[str, Any] = {
    "FIGURES": figures.FIGURES,
    "SECTIONS": figures.SECTIONS,
    "MAIN": figures.MAIN,
    "KNOWN": KNOWN_TITLES,
    "LABELS": LABELS,
    "GRAINS": report_charts.GRAINS,
    "in_words": figures.in_words,
}


def _scope(visit: Visit) -> Scope:
    return Scope.read({name: visit.query(name) for name in LABELS}, visit.today, visit.sight)


def claims_address(scope: Scope, name: str, part: Part | None = None) -> str:
    if not part:
        return address("/reports/claims", figure=name, **scope.as_query())
    within = replace(scope, since=part.since, through=part.through)
    known_on = scope.through if scope.known == "then" else None
    return address("/reports/claims", figure=name, **within.as_query(), known_on=known_on)


@router.get("/reports")
def show_report(visit: Overseer) -> Response:
    values = _WORDS | {"periods": _usual_periods(visit.today), "claims_address": claims_address}
    try:
        report = make_report(visit.store, _scope(visit), visit.now)
    except (BadInput, NotReady) as error:
        with visit.store.db.read() as connection:
            titles = titles_of(visit.store, connection)
        asked = {name: visit.query(name) for name in LABELS}
        problems = {each.field: each.cause for each in error.problems} if isinstance(error, BadInput) else {}
        values |= {"report": None, "asked": asked, "titles": titles, "problems": problems}
        return page(
            visit, "reports/report.html", 422 if problems else 503, waiting=not problems and error.text, **values
        )
    return page(
        visit,
        "reports/report.html",
        report=report,
        asked=dict.fromkeys(LABELS, "") | report.scope.as_query(),
        titles=report.titles,
        problems={},
        waiting=None,
        charts=[report_charts.over_time(report, name) for name in OVER_TIME],
        bridge=report_charts.reserve_bridge(report),
        **values,
    )


def _usual_periods(today: date) -> list[tuple[Text, date, date]]:
    def quarter_of(day: date) -> date:
        return date(day.year, (day.month - 1) // 3 * 3 + 1, 1)

    month, quarter, year = today.replace(day=1), quarter_of(today), date(today.year, 1, 1)
    return [
        (Text("Этот месяц", "This month"), month, today),
        (Text("Прошлый месяц", "Last month"), (month - DAY).replace(day=1), month - DAY),
        (Text("Этот квартал", "This quarter"), quarter, today),
        (Text("Прошлый квартал", "Last quarter"), quarter_of(quarter - DAY), quarter - DAY),
        (Text("Этот год", "This year"), year, today),
        (Text("Прошлый год", "Last year"), date(today.year - 1, 1, 1), year - DAY),
    ]


@router.get("/reports.xlsx")
def download_report(visit: Overseer) -> Response:
    guard.require_export(visit.store.settings, visit.user)
    file = report_workbook(visit.store, scope := _scope(visit), visit.now, visit.language)
    guard.exported(visit.request, scope.claims_in_journal())
    return download(file.name, file.content, file.media_type)


@router.get("/reports/claims")
def show_claims_behind(visit: Overseer, number: PageNumber = 1) -> Response:
    scope, name = _scope(visit), visit.query("figure") or "reported"
    known_on = read_day(visit.request.query_params, "known_on")
    shares = claims_behind(visit.store, scope, name, visit.now, offset=(number - 1) * PAGE, known_on=known_on)
    with visit.store.db.read() as connection:
        titles = titles_of(visit.store, connection)
    return page(
        visit,
        "reports/claims.html",
        scope=scope,
        shares=shares,
        about=describe(scope, titles),
        known_on=known_on,
        titles=titles,
        **_paging(visit, number, shares.count - shares.hidden),
    )


@router.get("/board/deadlines")
def show_deadlines(visit: Overseer, number: PageNumber = 1) -> Response:
    asked, handler = visit.request.query_params, visit.query("handler")
    since, through = read_day(asked, "since"), read_day(asked, "through") or visit.today
    found, count = deadlines_due(
        visit.store, visit.now, handler, since, through, (number - 1) * PAGE, PAGE, visit.sight
    )
    with visit.store.db.read() as connection:
        names = titles_of(visit.store, connection)["handler"]
    values = {"found": found, "count": count, "names": names, "handler": handler, "since": since, "through": through}
    return page(visit, "reports/due.html", **values, **_paging(visit, number, count))


def _paging(visit: Visit, number: int, count: int) -> dict[str, Any]:
    def at(other: int) -> str:
        return f"{visit.request.url.path}?{visit.request.url.include_query_params(page=other).query}"

    pages = -(-count // PAGE)
    links = {"before": at(number - 1) if number > 1 else None, "after": at(number + 1) if number < pages else None}
    return {"paging": {"number": number, "pages": pages, **links}}
