"""Takes in a file of policies. Each row stands alone, and the same file again changes nothing."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import PurePath
from typing import Any

from sqlalchemy import Connection

from claimclock.activities.messages import Caller
from claimclock.basics.errors import BadInput, ClaimclockError, Invalid, Unavailable
from claimclock.basics.lookalikes import number_key
from claimclock.basics.text import Language, Text, joined, option
from claimclock.money.policy import Policy
from claimclock.portfolio import policies
from claimclock.portfolio.changing import Amender, amend
from claimclock.portfolio.columns import COLUMNS, column_of
from claimclock.portfolio.policies import Held
from claimclock.portfolio.reading import Fault, Listing, Statement
from claimclock.portfolio.rows import EMPTY, policy_from
from claimclock.registers.columns import VERDICT
from claimclock.registers.outcome import RowProblem, RowRefused
from claimclock.registers.reading.choices import Choices
from claimclock.registers.reading.headings import VERDICT_COLUMN
from claimclock.registers.reading.options import Options
from claimclock.registers.reading.units import ROUBLES, SCALE, is_a_sum
from claimclock.registers.writing.spreadsheet import Download, Form, Head, Look, Page, download
from claimclock.rulebooks.schema import Rulebook
from claimclock.store import claims
from claimclock.store.claims import Store
from claimclock.store.database import Lock, lock

# A batch holds the lock on registration for a fraction of a second.
BATCH = 500
_LOOKS: dict[str, Look] = {"day": "date", "money": "money", "share": "money"}
_NAMESAKE = Text(
    "Тот же номер уже есть в других правилах; это отдельный полис.",
    "The same number is stored under another rulebook; this is a separate policy.",
)
# Tries a change on a policy's claims for a person who has not yet agreed to amend them.
_NOBODY = Amender(Caller(login="", supervises=True, limit=None), "-", lambda *_: None)


@dataclass
class Outcome:
    """Each row is added, updated, unchanged or refused. `with_claims` counts those that amend claims, or ask to."""

    added: int = 0
    updated: int = 0
    unchanged: int = 0
    with_claims: int = 0
    changes: list[tuple[int, str, Text]] = field(default_factory=list)
    problems: list[RowProblem] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)

    @property
    def summary(self) -> Text:
        return Text(
            "Новых: {added}, изменённых: {updated}, без изменений: {unchanged}, не принято: {refused}.",
            "New: {added}, changed: {updated}, unchanged: {unchanged}, refused: {refused}.",
            added=self.added,
            updated=self.updated,
            unchanged=self.unchanged,
            refused=len(self.problems),
        )

    def as_json(self, language: Language) -> dict[str, Any]:
        return {
            "added": self.added,
            "updated": self.updated,
            "unchanged": self.unchanged,
            "refused": len(self.problems),
            "changes": [
                {"row": row, "number": number, "change": what.to(language)} for row, number, what in self.changes
            ],
            "problems": [problem.as_json(language) for problem in self.problems],
            "notes": [note.to(language) for note in self.notes],
        }


@dataclass(slots=True)
class Verdict:
    """A row, with the stored policy that it means and the policy as the row would have it."""

    row: int
    rulebook: str
    held: Held | None = None
    policy: Policy | None = None
    faults: list[Fault] = field(default_factory=list)
    is_repeat: bool = False

    def is_like(self, other: "Verdict") -> bool:
        if not self.policy or not other.policy:
            return self.policy is other.policy
        return self.policy.model_copy(update={"number": other.policy.number}) == other.policy


class PortfolioImport:
    """With no `amender`, a row that would change a policy with claims is refused, and says what it would change."""

    def __init__(self, store: Store, content: bytes, options: Options, *, dry_run: bool = False) -> None:
        self.store, self.dry_run, self.outcome = store, dry_run, Outcome()
        self.listing, self.choices = Listing(content, options), Choices(store.reference.library())
        try:
            self.rulebook = self.choices.rulebook(options.rulebook).name if options.rulebook else None
        except Invalid as error:
            raise BadInput.at("--rulebook", error.cause) from None
        self._with_claims: list[tuple[int, Held, Policy]] = []

    def run(self, now: datetime, amender: Amender | None = None) -> Outcome:
        by_key = defaultdict[str, list[Statement]](list)
        for statement in self.listing.statements():
            if "policy_number" in statement.values:
                by_key[number_key(statement.values["policy_number"])].append(statement)
            else:
                is_said = any(name == "policy_number" for name, _ in statement.faults)
                self._refuse(statement.row, [("policy_number", EMPTY)] * (not is_said) + statement.faults)
        groups = list(by_key.items())
        for start in range(0, len(groups), BATCH):
            self._take_batch(dict(groups[start : start + BATCH]))
        self._amend_claims(now, amender)
        self.outcome.problems.sort(key=lambda problem: problem.row)
        # Those that amend claims come first, where a person will see them.
        amending = {row for row, _, _ in self._with_claims}
        self.outcome.changes.sort(key=lambda change: (change[0] not in amending, change[0]))
        self.outcome.notes = self.listing.remarks.all()
        return self.outcome

    def _take_batch(self, groups: dict[str, list[Statement]]) -> None:
        """Rows are judged outside the lock, so that steps go on meanwhile; again inside it if a policy has changed."""
        with self.store.db.read() as connection:
            stored = policies.by_numbers(connection, groups)
        judged = {key: self._judge(rows, stored.get(key, [])) for key, rows in groups.items()}
        with self.store.db.read() if self.dry_run else self.store.db.write() as connection:
            if not self.dry_run:
                lock(connection, Lock.REGISTRATION)
                fresh = policies.by_numbers(connection, groups)
                moved = [key for key in groups if fresh.get(key) != stored.get(key)]
                judged |= {key: self._judge(groups[key], fresh[key]) for key in moved}
            self._record(connection, [each for verdicts in judged.values() for each in verdicts])

    def _judge(self, rows: list[Statement], found: list[Held]) -> list[Verdict]:
        """The rows of one number. Those of one policy must agree: nothing says which of them is right."""
        verdicts = [self._verdict(statement, found) for statement in rows]
        by_rulebook = defaultdict[str, list[Verdict]](list)
        for each in verdicts:
            by_rulebook[each.rulebook].append(each)
        for first, *rest in by_rulebook.values():
            if all(each.is_like(first) for each in rest):
                for each in rest:
                    each.is_repeat = True
                continue
            cause = Text(
                "этот полис по-разному указан в строках {rows}; оставьте одну",
                "this policy is stated differently in rows {rows}; keep one",
                rows=[str(each.row) for each in (first, *rest[:10])],
            )
            for each in (first, *rest):
                each.faults.append(("policy_number", cause))
        return verdicts

    def _verdict(self, statement: Statement, found: list[Held]) -> Verdict:
        verdict = Verdict(statement.row, self.rulebook or "")
        try:
            rulebook = self._rulebook(statement, found)
            verdict.rulebook = rulebook.name
            verdict.held = policies.meant(found, statement.values["policy_number"], rulebook.name)
            verdict.policy = policy_from(statement, verdict.held and verdict.held.policy, rulebook, self.choices)
        except RowRefused as refused:
            verdict.faults += refused.faults
        if found and verdict.policy and not verdict.held:
            self.listing.remarks.add(_NAMESAKE, statement.row)
        return verdict

    def _rulebook(self, statement: Statement, found: list[Held]) -> Rulebook:
        """The row's own; else the stored policy's, so that a default never makes a twin of it; else the default."""
        books = {each.policy.rulebook for each in found}
        try:
            if any(name == "rulebook" for name, _ in statement.faults):
                raise RowRefused(*statement.faults)
            if name := statement.values.get("rulebook") or (books.pop() if len(books) == 1 else self.rulebook):
                return self.choices.rulebook(name)
            cause = Text(
                "не заполнено; укажите здесь или в {option}",
                "is empty; give it here, or with {option}",
                option=option("rulebook"),
            )
        except Invalid as error:
            cause = error.cause
        raise RowRefused(("rulebook", cause), *statement.faults)

    def _record(self, connection: Connection, verdicts: list[Verdict]) -> None:
        added = []
        for each in verdicts:
            if each.faults or not each.policy:
                self._refuse(each.row, each.faults)
            elif each.is_repeat or (each.held and each.held.policy == each.policy):
                self.outcome.unchanged += 1
            elif not each.held:
                added.append(each.policy)
            elif each.held.claims:
                self._with_claims.append((each.row, each.held, each.policy))
            else:
                self._updated(each.row, each.policy, policies.describe(each.held.policy, each.policy))
                if not self.dry_run:
                    claims.update_policy(connection, each.held.id, each.policy)
        if added and not self.dry_run:
            claims.add_policies(connection, added)
        self.outcome.added += len(added)

    def _amend_claims(self, now: datetime, amender: Amender | None) -> None:
        away: Unavailable | None = None
        for row, held, wanted in self._with_claims:
            what = Text(
                "{what}. Дел по полису: {n}.",
                "{what}. Claims on the policy: {n}.",
                what=policies.describe(held.policy, wanted),
                n=held.claims,
            )
            try:
                if away:
                    raise away
                to_confirm = amend(
                    self.store, held, wanted, amender or _NOBODY, now, dry_run=self.dry_run or not amender
                )
            except BadInput as error:
                self._refuse(row, [(column_of(path), cause) for path, cause in error.problems])
                continue
            except ClaimclockError as error:
                away = error if isinstance(error, Unavailable) else None
                self._refuse(row, [("", joined([what, error.text]))])
                continue
            if to_confirm:
                waits = (
                    "Руководитель подтверждает это в делах: {names}.",
                    "A supervisor is to confirm it on: {names}.",
                )
                what = joined([what, Text(*waits, names=to_confirm)])
            self.outcome.with_claims += 1
            if amender:
                self._updated(row, wanted, what)
            else:
                ask = Text("Чтобы исправить и дела, нужно ваше согласие.", "Amending its claims needs your consent.")
                self._refuse(row, [("", joined([what, ask]))])

    def _updated(self, row: int, policy: Policy, what: Text) -> None:
        self.outcome.updated += 1
        self.outcome.changes.append((row, policy.number, what))

    def _refuse(self, row: int, faults: list[Fault]) -> None:
        self.outcome.problems.append(self.listing.problem(row, faults))

    def refused_file(self, name: str, language: Language, form: Form | None = None) -> Download:
        """The refused rows, to mend and import again."""
        listing, rows = self.listing, {row.number: row.cells for row in self.listing.rows}
        old_verdict = {place for place, each in enumerate(listing.headings) if each.column == VERDICT_COLUMN}
        heads = [Head(VERDICT[0], "whole", 9), Head(VERDICT[1], "wrapped", 22), Head(VERDICT[2], "wrapped", 60)]
        for text, column in listing.headings:
            kind = COLUMNS[column].kind if column in COLUMNS else ""
            # The title above the table is gone, so its unit moves into the headings.
            takes_scale = listing.scale and is_a_sum(column) and not SCALE.search(text) and not ROUBLES.search(text)
            if column != VERDICT_COLUMN:
                heads.append(Head(f"{text}, {listing.scale}" if takes_scale else text, _LOOKS.get(kind, "text")))
        listed = (
            [*problem, *(cell for place, cell in enumerate(rows[problem.row]) if place not in old_verdict)]
            for problem in self.outcome.problems
        )
        page, stem = Page(Text("Не принятые строки", "Refused rows"), heads, listed), PurePath(name).stem
        form = form or ("csv" if listing.sheet.is_text else "xlsx")
        return download(stem.removesuffix(".refused") + ".refused", form, [page], language)
