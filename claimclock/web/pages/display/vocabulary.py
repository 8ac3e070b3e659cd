"""The choices that a rulebook and the staff give to forms and to the journal."""

from claimclock.basics.text import Text, joined
from claimclock.law.statutes import cite
from claimclock.rulebooks.schema import Rulebook
from claimclock.store.access_log import COMMAND_LINE
from claimclock.store.identities import PROVIDER
from claimclock.store.privacy.retention import RETENTION
from claimclock.store.users import Staff
from claimclock.web.pages.display.labels import Titles
from claimclock.web.pages.forms.fields import Vocabulary

NOT_USERS = {
    COMMAND_LINE: Text("(командная строка)", COMMAND_LINE),
    PROVIDER: Text("(корпоративный вход)", PROVIDER),
    RETENTION: Text("(срок хранения)", RETENTION),
}


def names_of(staff: Staff) -> dict[str, str]:
    return {login: user.name for login, user in staff.everyone.items()}


def authors_of(staff: Staff) -> dict[str, str | Text]:
    """Whoever may have recorded something."""
    return {**NOT_USERS, **names_of(staff)}


def vocabulary_of(rulebook: Rulebook | None, staff: Staff) -> Vocabulary:
    known: dict[str, Titles] = {"handler": names_of(staff), "peril": {}, "perils": {}}
    if not rulebook:
        return known.get
    perils = {name: each.title for name, each in rulebook.perils.items()}
    documents = {name: each.title for name, each in rulebook.documents.items()}
    elements = rulebook.settlement.elements
    known |= {
        "rulebook": {rulebook.name: rulebook.title},
        "peril": perils,
        "perils": perils,
        "document": documents,
        "documents": documents,
        "ground": {
            name: joined([each.title, cite(each.clause)], ", ") for name, each in rulebook.deferral_grounds.items()
        },
        "deadline": {name: duty.title for name, duty in rulebook.duties.items() if duty.agreeable},
        "event": {name: each.title for name, each in rulebook.events.items()},
        "Refuse.ground": {
            name: joined([each.title, cite(each.clause)], ", ") for name, each in rulebook.refusals.items()
        },
        "clause": {clause: joined([cite(clause), title], ": ") for clause, title in rulebook.exclusions.items()},
        "element": elements.titles if elements else {},
        "weights_table": {name: table.title for name, table in elements.tables.items()} if elements else {},
    }
    return known.get
