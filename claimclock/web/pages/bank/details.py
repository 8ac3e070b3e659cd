"""A claimant gives bank details; a handler accepts or rejects them, or types them in."""

from fastapi import APIRouter, Response

from claimclock.bank import offers
from claimclock.bank.dues import todays_party
from claimclock.bank.orders import Reason
from claimclock.basics.errors import BadInput, ClaimclockError, Conflict, NotFound
from claimclock.basics.text import Text
from claimclock.store.claims import Stored
from claimclock.web.errors import status_of
from claimclock.web.pages.bank.details_form import details_form, typed_details
from claimclock.web.pages.claimant import status
from claimclock.web.pages.handler.claim import claim_page
from claimclock.web.pages.render import address, page
from claimclock.web.pages.visit import Anyone, SignedIn, Visit, redirect

router = APIRouter()
_FROM_THE_CLAIMANT = Text(
    "Реквизиты указаны заявителем на странице дела", "The claimant gave the details on their page"
)
_TYPED = Text("Внесены банковские реквизиты", "Bank details were entered")
_DECIDED = Text("По этим реквизитам уже есть решение или пришли новые.", "These details are dealt with, or replaced.")


@router.get("/status/{secret}/bank")
def show_own_details(visit: Anyone, secret: str) -> Response:
    return _claimants_page(visit, status._opened(visit, secret))


@router.post("/status/{secret}/bank")
def give_details(visit: Anyone, secret: str) -> Response:
    link = status._opened(visit, secret)
    try:
        details = typed_details(details_form(visit, {}))
        offers.offer_details(visit.store, link.stored.row.id, visit.posted("payee"), details, link.reader, visit.now)
    except (BadInput, Conflict) as error:
        return _claimants_page(visit, link, error)
    return redirect(address(f"/status/{secret}/bank", done="saved", lang=visit.query("lang")))


def _claimants_page(visit: Visit, link: status.Link, error: ClaimclockError | None = None) -> Response:
    """It never shows the account on file, since a link can be forwarded."""
    facts = link.stored.claim.facts
    parties = {
        each.key: party
        for each in offers.payees_of(facts)
        if each.role != "lender" and (party := todays_party(facts, each))
    }
    own = next((key for key, party in parties.items() if getattr(party, "email", None) == link.reader), "")
    form = details_form(visit, {key: party.name for key, party in parties.items()}, own)
    with visit.store.db.read() as connection:
        given = [each for each in offers.offers_of(connection, link.stored.row.serial) if each.given_by == link.reader]
    return page(
        visit,
        "bank/claimant.html",
        form.fail(error).status if error else 200,
        me=None,
        banners=[],
        secret=link.secret,
        number=facts.report.number,
        is_open=not facts.closed and not facts.cancelled,
        on_file=[(party.name, bool(party.bank)) for party in parties.values()],
        given=[each for each in reversed(given) if each.status != "replaced"],
        form=form,
    )


@router.post("/claims/{id}/bank")
def type_details(visit: SignedIn, id: str) -> Response:
    stored = visit.load(id)
    form = details_form(visit, {each.key: each.name for each in offers.payees_of(stored.claim.facts)})
    try:
        _set(visit, stored, visit.posted("payee"), typed_details(form), _TYPED)
    except NotFound:
        raise
    except ClaimclockError as error:
        return claim_page(visit, id, form.fail(error).status, "bank", details_form=form)
    return redirect(f"/claims/{id}?tab=bank&done=saved")


@router.post("/claims/{id}/bank/{offer}/{verdict}")
def decide_on_details(visit: SignedIn, id: str, offer: int, verdict: str) -> Response:
    stored, outcome = visit.load(id), {"accept": "accepted", "reject": "rejected"}.get(verdict)
    with visit.store.db.read() as connection:
        offered = offers.get_offer(connection, stored.row.serial, offer if outcome else 0)
    try:
        reason = None
        if offered.status not in ("pending", outcome):
            raise Conflict(_DECIDED)
        if outcome == "rejected":
            reason = Reason.read({"reason": visit.posted("reason")}).reason
        elif offered.status == "pending":
            if offers.payee_named(stored.claim.facts, offered.payee).name != offered.name:
                raise Conflict(Text("С тех пор получатель сменился.", "The payee has changed since."))
            _set(visit, stored, offered.payee, offered.details, _FROM_THE_CLAIMANT)
    except ClaimclockError as error:
        return claim_page(visit, id, status_of(error), "bank", problem=error.text)
    with visit.store.db.write() as connection:
        offers.decide(connection, offered, outcome or "", visit.user.login, reason)
    return redirect(f"/claims/{id}?tab=bank&done=saved")


def _set(visit: Visit, stored: Stored, payee: str, details: offers.Details, reason: Text) -> None:
    """The step repeats the other payees as they were read, so it is taken only while the claim is unchanged."""
    if step := offers.step_that_sets(stored.claim, payee, details, reason.to(visit.store.settings.language)):
        visit.take(stored.row.id, step, stored.version)
