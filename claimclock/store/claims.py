"""Claims in the database: the journal, the shared policy, and the rulebook edition each was opened under."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from hashlib import sha256
from typing import Any, NamedTuple

from pydantic import TypeAdapter
from sqlalchemy import Connection, bindparam, func, select

from claimclock.basics.errors import BadInput, Conflict, NotFound, Stale, quoted
from claimclock.basics.lookalikes import number_key
from claimclock.basics.text import Text
from claimclock.money.policy import UNUSED, Policy, PolicyUse
from claimclock.money.settlement import Calculation
from claimclock.reference import Reference
from claimclock.rulebooks.library import corrected
from claimclock.rulebooks.schema import Rulebook
from claimclock.settings import Settings
from claimclock.states.assessment import Assessment
from claimclock.states.claim import Claim
from claimclock.states.erasure import IS_ERASED, ErasedClaim
from claimclock.states.journal import Entry, Review
from claimclock.states.opening import Opening
from claimclock.states.steps import Cancel, Correct, read_step
from claimclock.store import addresses, collisions
from claimclock.store.database import Database, Lock, database_url, insert_if_new, lock, to_json
from claimclock.store.kept_tables import latest, latest_in
from claimclock.store.publications import published_in
from claimclock.store.rows import CANCELLED, POLICY_USE, list_row
from claimclock.store.tables import Record, claim_words, claims, editions, journal, policies
from claimclock.store.uses import Uses

REGISTRATION = -1
NO_VERSION = "none"  # No claim has it.
CALCULATION, REVIEW = TypeAdapter(Calculation), TypeAdapter(Review)

_BY_ID = select(claims, policies.c.apart_through).join(policies).where(claims.c.id == bindparam("id"))
# The policy's lock puts its claims' steps in single file, so two acts cannot both take what is left.
# Policies whose numbers collide share the lock of the oldest.
_OWN = policies.alias("own")
_TO_LOCK = select(func.coalesce(_OWN.c.same_as, _OWN.c.id)).join(claims).where(claims.c.id == bindparam("id"))
_LOCK_POLICY = select(policies.c.id).where(policies.c.id == _TO_LOCK.scalar_subquery()).with_for_update()
_JOURNAL = select(journal).where(journal.c.claim == bindparam("claim")).order_by(journal.c.entry)
_USES = select(claims.c.policy_use).where(
    claims.c.policy == bindparam("policy"), claims.c.serial != bindparam("serial"), claims.c.policy_use != ""
)
_UPDATE_ROW = claims.update().where(claims.c.serial == bindparam("this"))
_APPEND = journal.insert()


class Request(NamedTuple):
    """An idempotency key, and a digest of what was asked under it."""

    key: str
    digest: str


@dataclass(slots=True)
class Stored:
    """A claim as loaded, with what the policy's other claims have used."""

    row: Record
    claim: Claim
    others: PolicyUse
    requests: dict[str, tuple[int, str]]

    @property
    def version(self) -> str:
        """Changes with the journal, and with what the policy's other claims have taken."""
        return f"{len(self.claim.entries)}-{sha256(POLICY_USE.dump_json(self.others)).hexdigest()[:8]}"

    def entries_at(self, version: str) -> int | None:
        """How long the journal was at that version; None if the claim cannot have had it."""
        found = re.fullmatch(r"([0-9]{1,6})-[0-9a-f]{8}", version)
        return int(found[1]) if found and int(found[1]) <= len(self.claim.entries) else None

    def others_moved_since(self, version: str) -> bool:
        return version.partition("-")[2] != self.version.partition("-")[2]

    def as_of(self, version: str) -> "Stored":
        """With the journal as it stood at that version."""
        claim, length = self.claim, self.entries_at(version)
        if length in (None, len(claim.entries)):
            return self
        earlier = Claim(claim.registered, claim.rulebook, claim.law, claim.opened_at, claim.entries[:length])
        return replace(self, claim=earlier)

    def require_version(self, seen: str | None) -> None:
        if seen not in (None, self.version):
            raise Stale(Text("Дело изменилось, пока вы с ним работали.", "The claim has changed since you read it."))

    def repeats(self, request: Request) -> int | None:
        """The entry that this request already made, if it did."""
        if request.key not in self.requests:
            return None
        entry, digest = self.requests[request.key]
        if digest != request.digest:
            raise Conflict(
                Text(
                    "Этот ключ идемпотентности уже использован для другого запроса.",
                    "This Idempotency-Key was already used for a different request.",
                )
            )
        return entry


class NewClaim(NamedTuple):
    """`extra` holds the columns that the journal does not give: told, wake_at and stale."""

    serial: int
    id: str
    policy: int
    assessment: Assessment
    by: str | None
    extra: dict[str, Any]
    request: Request | None = None
    # The list row, where the caller has worked it out before taking the lock.
    row: dict[str, Any] | None = None


class Store:
    """The one place where the database, the operator's files and the settings are put together."""

    def __init__(self, settings: Settings, *, strict: bool = True) -> None:
        self.settings = settings
        self.reference = Reference(
            settings.config, strict=strict, published=lambda: published_in(self.db), kept=lambda: latest_in(self.db)
        )
        self.db = Database(database_url(settings))
        self.db.migrate()
        self._editions: dict[str, Rulebook] = {}

    def load(
        self,
        connection: Connection,
        claim_id: str,
        *,
        for_update: bool = False,
        uses: Uses | None = None,
        even_erased: bool = False,
    ) -> Stored:
        """`uses` are those of the claim's policy, where the caller has them already.

        Whoever adds to a claim loads it `for_update`, so that is where an erased one is refused.
        """
        if for_update and not self.db.is_sqlite and claim_id.isalnum():
            connection.execute(_LOCK_POLICY, {"id": claim_id})
        row = connection.execute(_BY_ID, {"id": claim_id}).first() if claim_id.isalnum() else None
        if row is None:
            raise no_claim(claim_id)
        if row.erased_at and for_update and not even_erased:
            raise Conflict(IS_ERASED)
        opened, *recorded = lines = connection.execute(_JOURNAL, {"claim": row.serial}).all()
        opening = Opening.read(json.loads(opened.body))
        rulebook = self.edition(connection, row.edition)
        law = self.reference.law(latest(connection))
        claim = (ErasedClaim if row.erased_at else Claim)(
            opening, rulebook, law, opened.recorded_at, map(_entry, recorded)
        )
        requests = {line.request_key: (line.entry, line.request_digest) for line in lines if line.request_key}
        others = uses.besides(row.id) if uses else _own_use(connection, row.policy, row.serial)
        if collisions.counts_namesakes(row):
            others += collisions.used_by_namesakes(connection, row.policy)
        return Stored(row, claim, others, requests)

    def assess(self, stored: Stored, now: datetime) -> Assessment:
        # Another machine's clock may be a little ahead of this one.
        now = max(now, stored.claim.entries[-1].recorded_at if stored.claim.entries else stored.claim.opened_at)
        return Assessment(stored.claim, now, stored.others, self.settings.stall_limits)

    def edition(self, connection: Connection, edition: str) -> Rulebook:
        if edition not in self._editions:
            content = connection.execute(select(editions.c.rulebook).where(editions.c.edition == edition)).scalar_one()
            self._editions[edition] = corrected(Rulebook.read(json.loads(content)))
        return self._editions[edition]


def _entry(line: Record) -> Entry:
    calculation = CALCULATION.validate_json(line.calculation) if line.calculation else None
    review = REVIEW.validate_json(line.review) if line.review else None
    return Entry(line.entry, read_step(json.loads(line.body)), line.recorded_at, line.recorded_by, calculation, review)


def no_claim(name: str) -> NotFound:
    return NotFound(Text("Дела {name} нет.", "There is no claim {name}.", name=quoted(name)))


def find_id(connection: Connection, id_or_number: str) -> str:
    """Among stored claims whose numbers collide, the spelling decides."""
    key, query = number_key(id_or_number), select(claims.c.id, claims.c.number, claims.c.same_as)
    matches = (claims.c.id == id_or_number) | (claims.c.number_key == key)
    found = connection.execute(query.where(matches)).first() if key.isprintable() else None
    if found is None:
        raise no_claim(id_or_number)
    if found.same_as and found.id != id_or_number:
        alike = connection.execute(query.where(claims.c.same_as == found.same_as).order_by(claims.c.serial)).all()
        if not (found := next((each for each in alike if collisions.same_spelling(each.number, id_or_number)), None)):
            raise Conflict(
                Text(
                    "Номер {name} есть у нескольких дел; укажите идентификатор: {ids}.",
                    "Several claims have the number {name}; give the id: {ids}.",
                    name=quoted(id_or_number),
                    ids=[each.id for each in alike],
                )
            )
    return str(found.id)


def policy_use(connection: Connection, policy: int, except_serial: int = 0) -> PolicyUse:
    """All that a new claim on this policy finds used."""
    return _own_use(connection, policy, except_serial) + collisions.used_by_namesakes(connection, policy)


def _own_use(connection: Connection, policy: int, except_serial: int) -> PolicyUse:
    uses = connection.scalars(_USES, {"policy": policy, "serial": except_serial})
    return sum(map(POLICY_USE.validate_json, uses), UNUSED)


def likely_duplicates(connection: Connection, row: Record) -> Sequence[Record]:
    """Other claims on the same policy, day and peril. One that is withdrawn or cancelled repeats none."""
    if row.dropped:
        return []
    same_policy = claims.c.policy.in_([row.policy, *collisions.namesakes(connection, row.policy)])
    alike = (same_policy, claims.c.event_day == row.event_day, claims.c.peril == row.peril, claims.c.dropped.is_(None))
    query = select(claims.c.id, claims.c.number).where(*alike, claims.c.serial != row.serial)
    return connection.execute(query.order_by(claims.c.serial).limit(20)).all()


def find_original(connection: Connection, number: str) -> Record | None:
    """The claim that a cancelled one is said to repeat."""
    query = select(claims.c.id, claims.c.number, claims.c.dropped).where(claims.c.number_key == number_key(number))
    return connection.execute(query).first()


def require_original(connection: Connection, claim: Claim) -> None:
    """If the last entry cancels the claim as a duplicate, what it repeats must be another claim that still counts."""
    cancel = claim.facts.cancelled
    if not cancel or not cancel.duplicate_of or not isinstance(claim.entries[-1].step, Cancel | Correct):
        return
    original, number = find_original(connection, cancel.duplicate_of), quoted(cancel.duplicate_of)
    if number_key(cancel.duplicate_of) == number_key(claim.facts.report.number or ""):
        raise BadInput.at("duplicate_of", Text("это то же самое дело", "is this very claim"))
    if not original:
        raise BadInput.at("duplicate_of", Text("дела {n} нет", "there is no claim {n}", n=number))
    if original.dropped == CANCELLED:
        raise BadInput.at("duplicate_of", Text("дело {n} само аннулировано", "claim {n} is itself cancelled", n=number))


def find_policies(
    connection: Connection, number: str, rulebook: str | None = None, *, for_update: bool = False
) -> list[tuple[int, Policy]]:
    """Among stored policies whose numbers collide, the one spelled this way comes first."""
    every = select(policies.c.id, policies.c.terms, policies.c.same_as).order_by(policies.c.id)
    query = every.where(policies.c.number_key == number_key(number))
    query = query.where(policies.c.rulebook == rulebook) if rulebook else query
    rows = list(connection.execute(query.with_for_update() if for_update else query))
    if oldest := [row.id for row in rows if row.same_as]:
        rows += connection.execute(every.where(policies.c.same_as.in_(oldest), policies.c.id.not_in(oldest)))
    found = [(row.id, Policy.read(json.loads(row.terms))) for row in rows]
    return sorted(found, key=lambda each: not collisions.same_spelling(each[1].number, number))


def add_policies(connection: Connection, added: Sequence[Policy]) -> list[int]:
    rows = [
        {"number_key": number_key(each.number), "rulebook": each.rulebook, "terms": to_json(each.as_json())}
        for each in added
    ]
    return list(connection.scalars(policies.insert().returning(policies.c.id, sort_by_parameter_order=True), rows))


def update_policy(connection: Connection, policy_id: int, policy: Policy) -> None:
    connection.execute(policies.update().where(policies.c.id == policy_id).values(terms=to_json(policy.as_json())))


def next_serial(connection: Connection) -> int:
    """Holds the registration lock, so this serial and those after it are the caller's until it commits."""
    lock(connection, Lock.REGISTRATION)
    return (connection.scalar(select(func.max(claims.c.serial))) or 0) + 1


def number_is_taken(connection: Connection, number: str) -> bool:
    return connection.scalar(select(claims.c.serial).where(claims.c.number_key == number_key(number))) is not None


def add_claims(connection: Connection, added: Sequence[NewClaim]) -> None:
    """Each claim has its number by now."""
    rulebooks = {new.assessment.facts.rulebook.edition: new.assessment.facts.rulebook for new in added}
    known = set(connection.scalars(select(editions.c.edition).where(editions.c.edition.in_(rulebooks))))
    for edition in rulebooks.keys() - known:
        content = to_json(rulebooks[edition].as_json())
        connection.execute(insert_if_new(connection, editions), {"edition": edition, "rulebook": content})
    rows: list[dict[str, Any]] = []
    lines = []
    for new in added:
        claim, number = new.assessment.claim, new.assessment.facts.report.number or ""
        names = {"serial": new.serial, "id": new.id, "number": number, "number_key": number_key(number)}
        links = {"policy": new.policy, "edition": claim.rulebook.edition}
        rows.append(
            names
            | links
            | {"told": "[]", "wake_at": None, "wake_place": 0, "stale": 0}
            | new.extra
            | (new.row or list_row(new.assessment))
        )
        lines.append(_opening_line(new.serial, claim, new.by, new.request))
        lines += (_entry_line(new.serial, entry, None) for entry in claim.entries)
    connection.execute(claims.insert(), rows)
    connection.execute(_APPEND, lines)
    _add_words(connection, [(row["serial"], row["search"]) for row in rows])


def append(connection: Connection, serial: int, entries: Iterable[Entry], request: Request | None = None) -> None:
    connection.execute(_APPEND, [_entry_line(serial, entry, request) for entry in entries])


def replace_journal(connection: Connection, serial: int, claim: Claim) -> None:
    """For an erasure alone. A request's digest goes too, since a guess at its words could be tested against it."""
    lines = [_opening_line(serial, claim, None, None), *(_entry_line(serial, entry, None) for entry in claim.entries)]
    changed = ("body", "calculation", "review", "request_key", "request_digest")
    update = journal.update().where(journal.c.claim == serial, journal.c.entry == bindparam("this"))
    connection.execute(update, [{name: line[name] for name in changed} | {"this": line["entry"]} for line in lines])


def erasure_json(row: Record) -> dict[str, str] | None:
    return {"at": row.erased_at.isoformat(), "by": row.erased_by} if row.erased_at else None


def update_row(connection: Connection, serial: int, values: dict[str, Any]) -> None:
    connection.execute(_UPDATE_ROW, values | {"this": serial})


def rewrite_row(connection: Connection, row: Record, assessment: Assessment, extra: dict[str, Any]) -> None:
    """Writes only the columns that changed, which spares their indexes."""
    addresses.follow_amendments(connection, row.serial, assessment.claim)
    change_row(connection, row, list_row(assessment) | extra)


def change_row(connection: Connection, row: Record, values: dict[str, Any]) -> None:
    was = row._mapping
    changed = {name: value for name, value in values.items() if was[name] != value}
    if changed:
        update_row(connection, row.serial, changed)
    if "search" in changed:
        stale_words = claim_words.c.word.in_(row.search.split())
        connection.execute(claim_words.delete().where(stale_words, claim_words.c.claim == row.serial))
        _add_words(connection, [(row.serial, changed["search"])])


def _add_words(connection: Connection, searches: list[tuple[int, str]]) -> None:
    if rows := [{"word": word, "claim": serial} for serial, search in searches for word in search.split()]:
        connection.execute(claim_words.insert(), rows)


def _opening_line(serial: int, claim: Claim, by: str | None, request: Request | None) -> dict[str, Any]:
    opening = Opening(policy=claim.registered.policy, claim=claim.registered.claim).zoned().as_json()
    return _line(serial, REGISTRATION, opening, claim.opened_at, by, request)


def _entry_line(serial: int, entry: Entry, request: Request | None) -> dict[str, Any]:
    return _line(serial, entry.index, entry.step.as_json(), entry.recorded_at, entry.by, request) | {
        "calculation": CALCULATION.dump_json(entry.calculation).decode() if entry.calculation else None,
        "review": REVIEW.dump_json(entry.review).decode() if entry.review else None,
    }


def _line(
    serial: int, entry: int, body: object, at: datetime, by: str | None, request: Request | None
) -> dict[str, Any]:
    return {
        "claim": serial,
        "entry": entry,
        "body": to_json(body),
        "calculation": None,
        "review": None,
        "recorded_at": at,
        "recorded_by": by,
        "request_key": request and request.key,
        "request_digest": request and request.digest,
    }
