"""My work, and the list of all claims with its search and filters."""

from collections.abc import Iterable
from datetime import date
from typing import TypeVar

from fastapi import APIRouter, Response

from claimclock.basics.dates import parse_day
from claimclock.basics.errors import BadInput, Invalid
from claimclock.basics.text import Text
from claimclock.states.state import State
from claimclock.store import lists
from claimclock.store.users import Staff
from claimclock.web.pages.display.list_rows import Line, Listing, lines_of, listing
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.handler.work_sections import WORK_SECTIONS
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Visit, redirect

router = APIRouter()
FILTERS = ("text", "view", "state", "handler", "rulebook", "mine", "since", "through", "sort")
FOR_SUPERVISOR: tuple[lists.View, ...] = ("approval", "to_confirm")
MOST_APPROVALS = 10
BANDS = {
    "overdue": Text("Просрочено", "Overdue"),
    "today": Text("Сегодня", "Today"),
    "soon": Text("В ближайшие два рабочих дня", "Within two working days"),
    "later": Text("Позже", "Later"),
    None: Text("Срок страховщика сейчас не идёт", "No term of the insurer's is running"),
}
_SORTS = {sign + name: name for name in lists.SORTS for sign in ("", "-")}
Choice = TypeVar("Choice", bound=str)


@router.get("/")
def my_work(visit: SignedIn) -> Response:
    store, user = visit.store, visit.user
    if user.only_reads:
        return redirect("/board")
    with store.db.read() as connection:
        staff = Staff(connection, visit.today)
        covered = staff.covered_by(user.login)
        found = listing(visit, connection, lists.Filter(("open",), handlers=tuple(covered), sight=visit.sight))
        for_supervisor: dict[lists.View, list[Line]] = {}
        if user.supervises and found.page == 1:
            for view in FOR_SUPERVISOR:
                rows = lists.list_claims(store, connection, lists.Filter((view,)), visit.now, MOST_APPROVALS)
                for_supervisor[view] = lines_of(visit, connection, rows)
        sections = WORK_SECTIONS if found.page == 1 else []
        values = {name: value for each in sections for name, value in each.values(visit, connection, staff).items()}
    bands: dict[Text, list[Line]] = {title: [] for title in BANDS.values()}
    for line in found.lines:
        bands[BANDS[line.left.band if line.left else None]].append(line)
    return page(
        visit,
        "work.html",
        found=found,
        bands=bands,
        for_supervisor=for_supervisor,
        names=names_of(staff),
        covering=[staff.everyone[login].name for login in covered if login != user.login],
        sections=sections,
        **values,
    )


@router.get("/claims")
def all_claims(visit: SignedIn) -> Response:
    with visit.store.db.read() as connection:
        staff = Staff(connection, visit.today)
        try:
            chosen, problem = chosen_filter(visit, staff), None
        except BadInput as error:
            if not error.problems[0].field:
                raise
            found, totals, problem = Listing([], 1, False), None, error.problems[0]
        else:
            found = listing(visit, connection, chosen)
            is_wanted = visit.query("totals") or not lists.is_broad_search(visit.store, connection, chosen, visit.now)
            totals = lists.totals(visit.store, connection, chosen, visit.now) if is_wanted else None
    return page(
        visit,
        "claims.html",
        422 if problem else 200,
        problem=problem,
        totals=totals,
        most_totalled=lists.COMMON_WORD,
        found=found,
        asked={name: visit.query(name) for name in FILTERS},
        staff=staff,
        names=names_of(staff),
        rulebooks={each.name: each.title for each in visit.store.reference.library().all()},
    )


def chosen_filter(visit: Visit, staff: Staff) -> lists.Filter:
    view, handler = _one_of(visit, "view", lists.VIEWS), visit.query("handler")
    mine = tuple(staff.covered_by(visit.user.login)) if visit.query("mine") else ()
    return lists.Filter(
        views=(view,) if view else (),
        state=_one_of(visit, "state", State),
        handlers=(handler,) if handler else mine,
        rulebook=visit.query("rulebook") or None,
        text=visit.query("text"),
        since=_day(visit, "since"),
        through=_day(visit, "through"),
        sort=_SORTS.get(_one_of(visit, "sort", _SORTS) or ""),
        descending=visit.query("sort").startswith("-"),
        sight=visit.sight,
    )


def _day(visit: Visit, name: str) -> date | None:
    try:
        return parse_day(visit.query(name), "dmy" if visit.language == "ru" else None) if visit.query(name) else None
    except Invalid as error:
        raise BadInput.at(name, error.cause) from None


def _one_of(visit: Visit, name: str, known: Iterable[Choice]) -> Choice | None:
    found = next((each for each in known if each == visit.query(name)), None)
    if visit.query(name) and not found:
        raise BadInput.at("", Text("В адресе указан неизвестный фильтр.", "The address has an unknown {n}.", n=name))
    return found
