"""Read a letter, and deal with one that was not delivered."""

from contextlib import suppress

from fastapi import APIRouter, Response

from claimclock.basics.errors import BadInput, Forbidden, Unavailable
from claimclock.basics.models import Email, Model
from claimclock.basics.text import Text
from claimclock.store import files, messages, outbox, tables
from claimclock.store.tables import Record
from claimclock.web.pages.forms.fields import fields_of
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Supervisor, Visit, redirect

router = APIRouter()
MOST_LISTED = 200


class Resending(Model):
    recipient: Email


@router.get("/letters")
def troubled_letters(visit: Supervisor) -> Response:
    with visit.store.db.read() as connection:
        letters, count = outbox.troubled(connection, MOST_LISTED), outbox.count_troubled(connection)
    return page(visit, "letters.html", letters=letters, count=count)


@router.get("/letters/{letter}")
def show_letter(visit: SignedIn, letter: int) -> Response:
    found = _find(visit, letter)
    return _shown(visit, found, _form(visit, found))


@router.post("/letters/{letter}/resend")
def resend(visit: SignedIn, letter: int) -> Response:
    found = _find(visit, letter)
    form = _form(visit, found)
    try:
        recipient = Resending.read(form.data()).recipient
    except BadInput as error:
        return _shown(visit, found, form.fail(error))
    with visit.store.db.write() as connection:
        outbox.send_again(connection, letter, recipient, visit.now)
    # The letter is safe in the outbox, and goes with the post office's next round in any case.
    with suppress(Unavailable):
        visit.wait(visit.services.desk.ring_post_office())
    return redirect(f"/letters/{letter}?done=resent")


@router.post("/letters/{letter}/dismiss")
def dismiss(visit: SignedIn, letter: int) -> Response:
    _find(visit, letter)
    with visit.store.db.write() as connection:
        outbox.dismiss(connection, letter)
    return redirect(f"/letters/{letter}?done=dismissed")


def _find(visit: Visit, letter: int) -> Record:
    with visit.store.db.read() as connection:
        found = files.get_row(connection, tables.outbox, letter)
    if found.claim is None and not visit.user.supervises and found.recipient != visit.user.email:
        raise Forbidden(Text("Это письмо другому сотруднику.", "This letter is to another member of staff."))
    return found


def _form(visit: Visit, letter: Record) -> Form:
    return Form(
        [Group(fields_of(Resending, ["recipient"]))], visit.language, {"recipient": [letter.recipient]} | visit.form
    )


def _shown(visit: Visit, letter: Record, form: Form) -> Response:
    with visit.store.db.read() as connection:
        claim, message = outbox.claim_of(connection, letter), messages.find(connection, letter.key)
    return page(visit, "letter.html", form.status, letter=letter, claim=claim, message=message, form=form)
