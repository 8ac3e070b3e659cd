"""One batch of an import: worked out from a snapshot with no lock held, and written only if that still stands."""

import json
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select

from claimclock.basics.errors import quoted
from claimclock.basics.lookalikes import number_key
from claimclock.basics.text import Text
from claimclock.money.policy import Policy, PolicyUse
from claimclock.registers.importing.match_handlers import Handlers
from claimclock.registers.importing.stored_claims import (
    Fingerprint,
    Siblings,
    Target,
    fingerprints,
    siblings_of,
    target_of,
    targets_of,
    used_of,
)
from claimclock.registers.outcome import RowRefused
from claimclock.registers.reading.cells import day_of
from claimclock.registers.rebuilding.draft_claims import Draft
from claimclock.registers.rebuilding.group_by_policy import PolicyRows
from claimclock.registers.rebuilding.hold_back_acts import Doubts, doubt_of
from claimclock.registers.rebuilding.merge_steps import STORED, differs, merge, replay
from claimclock.registers.rebuilding.take_steps import Historian
from claimclock.states import steps
from claimclock.states.assessment import Assessment
from claimclock.states.claim import Claim
from claimclock.states.erasure import has_no_people, with_people_of
from claimclock.states.journal import Entry
from claimclock.states.state import State
from claimclock.states.watch import watch
from claimclock.store import claims, outbox
from claimclock.store.claims import NewClaim, Store
from claimclock.store.collisions import counts_namesakes, same_spelling
from claimclock.store.database import to_json
from claimclock.store.rows import list_row
from claimclock.store.tables import Record, journal, policies
from claimclock.store.tables import claims as claim_rows

# Of a policy, the rows that this batch takes: one with very many is spread over several.
Share = tuple[PolicyRows, Sequence[Draft]]
_ROW = claim_rows.c
_STAYS_ERASED = Text(
    "Персональные данные этого дела удалены, и строка их не возвращает.",
    "This claim's personal data is erased, and the row does not bring it back.",
)


class Snapshot(NamedTuple):
    """All that a batch's outcome depends on, but for the journals that it adds to."""

    policies: Sequence[Record]
    siblings: dict[int, Fingerprint]
    namesakes: Sequence[Record]


@dataclass(slots=True)
class Change:
    """`known` is the claim's row, and `had` the length of its journal, if it was there before."""

    policy: PolicyRows
    policy_id: int | None
    assessment: Assessment
    told: set[str]
    is_watched: bool
    known: Record | None = None
    had: int = 0
    id: str = field(default_factory=lambda: secrets.token_hex(10))

    @property
    def new_entries(self) -> list[Entry]:
        return self.assessment.claim.entries[self.had :]


@dataclass
class Importer:
    """What every batch of one import shares. `numbers` are those of all the file's claims."""

    store: Store
    historian: Historian
    handlers: Handlers
    numbers: dict[str, int]
    by: str | None


class Batch:
    def __init__(self, importer: Importer, shares: list[Share], carried: Siblings | None = None) -> None:
        """`carried` is the batch before's `unfinished`, and is used up whether or not this one is written."""
        self.importer, self.store, self.historian, self.shares = importer, importer.store, importer.historian, shares
        self.changes: list[Change] = []
        self.refused: list[tuple[int, RowRefused]] = []
        self.amended: dict[int, Policy] = {}
        # As they stand after this batch; the policies take them over once it is written.
        self.doubts: list[tuple[PolicyRows, Doubts]] = []
        self.as_they_were: dict[str, Assessment] = {}
        # Of the last policy, if the next batch goes on with it.
        self.unfinished: Siblings | None = None
        with self.store.db.read() as connection:
            self.snapshot = self._look(connection)
            found = siblings_of(connection, self.snapshot.siblings, carried)
            stored: dict[tuple[str, str], list[Record]] = {}
            by_id = {row.id: row for row in self.snapshot.policies}
            for row in self.snapshot.policies:
                stored.setdefault((by_id[row.same_as or row.id].number_key, row.rulebook), []).append(row)
            self._namesakes: dict[str, list[Record]] = {}
            for row in self.snapshot.namesakes:
                self._namesakes.setdefault(number_key(row.number), []).append(row)
            for policy, drafts in shares:
                rows = stored.get((number_key(policy.terms.number), policy.terms.rulebook), [])
                targets = targets_of(policy, rows, found)
                self._work_out(connection, policy, drafts, targets)
                if len(targets) == 1 and targets[0].siblings.rows and drafts[-1] is not policy.drafts[-1]:
                    self.unfinished = targets[0].siblings

    @property
    def unchanged(self) -> int:
        return sum(len(drafts) for _, drafts in self.shares) - len(self.changes) - len(self.refused)

    def _look(self, connection: Connection, *, to_write: bool = False) -> Snapshot:
        keys = [number_key(policy.terms.number) for policy, _ in self.shares]
        query = select(policies).where(policies.c.number_key.in_(keys)).order_by(policies.c.id)
        found = list(connection.execute(query.with_for_update() if to_write else query))
        # Those that collide share the lock of the oldest, which has the key.
        if oldest := [row.id for row in found if row.same_as]:
            younger = select(policies).where(policies.c.same_as.in_(oldest), policies.c.id != policies.c.same_as)
            found += connection.execute(younger.order_by(policies.c.id))
        numbers = sorted({number_key(draft.number) for _, drafts in self.shares for draft in drafts})
        rows = select(_ROW.id, _ROW.number, _ROW.policy, _ROW.same_as, _ROW.erased_at).order_by(_ROW.serial)
        named = [
            row
            for start in range(0, len(numbers), 5000)
            for row in connection.execute(rows.where(_ROW.number_key.in_(numbers[start : start + 5000])))
        ]
        if oldest := [row.same_as for row in named if row.same_as]:
            named += connection.execute(rows.where(_ROW.same_as.in_(oldest), _ROW.serial != _ROW.same_as))
        return Snapshot(found, fingerprints(connection, [row.id for row in found]), named)

    def _work_out(
        self, connection: Connection, policy: PolicyRows, drafts: Sequence[Draft], targets: list[Target]
    ) -> None:
        signed = reduce(or_, (target.siblings.signed for target in targets))
        if doubts := policy.doubts and policy.doubts.besides(signed):
            self.doubts.append((policy, doubts))
        for draft in drafts:
            target = target_of(draft, targets)
            try:
                if (known := self._known(draft, targets)) and known.erased_at:
                    self.historian.remarks.add(_STAYS_ERASED, draft.row)
                    continue
                if target.left_behind and draft.details:
                    raise _would_split_the_policy(target.left_behind)
                if known:
                    target = next(each for each in targets if each.id == known.policy)
                    change = self._extended(connection, draft, known, target, targets)
                else:
                    report, used = {"number": draft.number, "handler": self._handler(draft)}, used_of(targets)
                    terms = target.terms
                    if terms and has_no_people(terms):
                        terms = with_people_of(draft.opening.policy, terms)
                    claim = target.rows.open(self.historian, draft, used, terms, **report)
                    change = self._change(target, claim, used)
                if doubts and change and any(entry.calculation for entry in change.new_entries):
                    doubts.check(draft, change.assessment.facts, change.assessment.others)
            except RowRefused as refused:
                self.refused.append((draft.row, refused))
                if doubts:
                    doubts.add(doubt_of(draft.row, draft.values))
                continue
            if not change:
                continue
            self.changes.append(change)
            if target.id and target.terms and has_no_people(target.terms):
                self.amended[target.id] = change.assessment.facts.policy
            if target.id and draft.details and target.terms is target.rows.terms:
                self.amended[target.id] = target.rows.terms
            if draft is not policy.drafts[-1]:
                target.siblings.uses.set(change.id, change.assessment.facts.policy_use())

    def _known(self, draft: Draft, targets: list[Target]) -> Record | None:
        """By its number; or, where the row or the claim has none of its own, by its policy, day and peril."""
        if named := self._namesakes.get(number_key(draft.number)):
            row, *rest = [each for each in named if same_spelling(each.number, draft.number)] or named
            if rest:
                raise _one_of(named)
            if all(target.id != row.policy for target in targets):
                cause = Text(
                    "дело {number} уже есть, но по другому полису или правилам",
                    "there is already a claim {number}, on another policy or rulebook",
                    number=quoted(row.number),
                )
                raise RowRefused(("number", cause))
            return row
        report = draft.opening.claim
        alike = [
            row
            for target in targets
            for row in target.siblings.losses.get((day_of(report.occurred_at), report.peril), ())
            if number_key(row.number) not in self.importer.numbers
            and (not report.number or row.number == draft.number_by_loss(row.policy_number))
        ]
        if len(alike) > 1:
            raise _one_of(alike)
        if alike and any(change.id == alike[0].id for change in self.changes):
            raise RowRefused(("number", differs(STORED, quoted(alike[0].number), quoted(draft.number))))
        return alike[0] if alike else None

    def _extended(
        self, connection: Connection, draft: Draft, known: Record, target: Target, targets: list[Target]
    ) -> Change | None:
        uses, historian = target.siblings.uses, replace(self.historian, is_stored=True)
        loaded = self.store.load(connection, known.id, uses=uses)
        claim, had, others = loaded.claim, len(loaded.claim.entries), loaded.others
        if counts_namesakes(loaded.row):
            # With this batch's own acts, which the database does not have yet.
            others = uses.besides(known.id) + used_of([each for each in targets if each is not target])
        if draft.details:
            replay(historian, claim, draft, draft.details)
        merge(historian, claim, draft, others, STORED)
        if not claim.facts.handler and (handler := self._handler(draft)):
            historian.take(claim, steps.Assign(handler=handler))
        if len(claim.entries) == had:
            self.as_they_were[known.id] = Assessment(claim, historian.now, others)
            return None
        change = self._change(target, claim, others)
        change.known, change.had, change.id = loaded.row, had, known.id
        return change

    def _handler(self, draft: Draft) -> str | None:
        if not (written := draft.values.get("handler")):
            return None
        if not (login := self.importer.handlers.login(written)):
            remark = Text(
                "{name} — не логин и не имя ровно одного пользователя; дело никому не назначено.",
                "{name} is not the login or name of exactly one user; the claim is left unassigned.",
                name=quoted(written),
            )
            self.historian.remarks.add(remark, draft.row)
        return login

    def _change(self, target: Target, claim: Claim, others: PolicyUse) -> Change:
        settings = self.store.settings
        assessment = Assessment(claim, self.historian.now, others, settings.stall_limits)
        # Whatever is true already counts as told, so nothing about the past goes out.
        standing, _, wake_at = watch(assessment, settings.office(claim.law.calendar))
        is_watched = assessment.state is not State.CLOSED or wake_at is not None
        return Change(target.rows, target.id, assessment, standing, is_watched)

    def write(self) -> bool:
        """False, with nothing written, if someone changed these claims or policies in the meantime."""
        if not self.changes:
            return True
        rows = {change.id: list_row(change.assessment) for change in self.changes if not change.known}
        with self.store.db.write() as connection:
            serial = claims.next_serial(connection)
            known = {change.known.serial: change for change in self.changes if change.known}
            if self._look(connection, to_write=True) != self.snapshot or not _same_journals(connection, known):
                return False
            # Only once their policies are locked: a step takes the two in that order.
            locked = select(claim_rows).where(_ROW.serial.in_(known)).order_by(_ROW.serial).with_for_update()
            fresh = connection.execute(locked).all() if known else []
            if any(row.erased_at for row in fresh):
                return False
            self._add(connection, [change for change in self.changes if not change.known], serial, rows)
            for row in fresh:
                _extend(connection, row, known[row.serial])
            for policy_id, terms in self.amended.items():
                claims.update_policy(connection, policy_id, terms)
            if self.unfinished:
                self.unfinished.note_as_written(connection)
        return True

    def _add(self, connection: Connection, new: list[Change], serial: int, rows: dict[str, dict[str, Any]]) -> None:
        if not new:
            return
        wanted = {id(change.policy): change.policy.terms for change in new if change.policy_id is None}
        given = dict(zip(wanted, claims.add_policies(connection, [*wanted.values()]) if wanted else (), strict=True))
        added = [
            NewClaim(
                serial + place,
                change.id,
                change.policy_id or given[id(change.policy)],
                change.assessment,
                self.importer.by,
                {"told": to_json(sorted(change.told)), "stale": int(change.is_watched)},
                row=rows[change.id],
            )
            for place, change in enumerate(new)
        ]
        claims.add_claims(connection, added)


def _one_of(rows: Sequence[Record]) -> RowRefused:
    numbers = [quoted(row.number) for row in rows]
    return RowRefused(("number", Text("укажите одно из: {n}", "must be one of: {n}", n=numbers)))


def _would_split_the_policy(left_behind: Sequence[str]) -> RowRefused:
    cause = Text(
        "исправляет условия полиса, а его дел {numbers} в выгрузке нет; выгрузите дела полиса вместе "
        "либо исправьте полис здесь и очистите эту ячейку",
        "amends the policy, but its claims {numbers} are not in the export; export the policy's claims together, "
        "or amend the policy here and clear this cell",
        numbers=[*map(quoted, left_behind[:5]), *["…"] * (len(left_behind) > 5)],
    )
    return RowRefused(("details", cause))


def _same_journals(connection: Connection, known: dict[int, Change]) -> bool:
    lengths = select(journal.c.claim, func.max(journal.c.entry)).where(journal.c.claim.in_(known))
    found = connection.execute(lengths.group_by(journal.c.claim)) if known else ()
    return all(last + 1 == known[serial].had for serial, last in found)


def _extend(connection: Connection, row: Record, change: Change) -> None:
    claim = change.assessment.claim
    claims.append(connection, row.serial, change.new_entries)
    if any(isinstance(entry.step, steps.Amend) for entry in change.new_entries):
        claims.update_policy(connection, row.policy, claim.facts.policy)
    if gone := set(json.loads(row.told)) - change.told:
        outbox.withdraw(connection, row.serial, gone)
    # A claim that this import closes has a workflow still to be told.
    had_workflow = row.urgency is not None or row.wake_at is not None
    kept = {"told": to_json(sorted(change.told)), "stale": row.stale + (change.is_watched or had_workflow)}
    claims.rewrite_row(connection, row, change.assessment, kept)
