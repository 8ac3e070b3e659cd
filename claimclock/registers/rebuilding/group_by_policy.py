"""A register's rows policy by policy, since the claims of one policy share its terms and its sum insured."""

from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from claimclock.basics.errors import Invalid
from claimclock.basics.lookalikes import number_key
from claimclock.basics.text import Text
from claimclock.money.policy import Policy, PolicyUse, differences
from claimclock.registers.outcome import RowProblem, RowRefused
from claimclock.registers.reading import own_words
from claimclock.registers.reading.cells import day_of, folded
from claimclock.registers.reading.sheets.grid import Row
from claimclock.registers.rebuilding.draft_claims import Draft, Drafting
from claimclock.registers.rebuilding.hold_back_acts import Doubt, Doubts, doubt_of_unread
from claimclock.registers.rebuilding.merge_steps import EXPORTED, agreed_terms, merge, refuse_differences, replay
from claimclock.registers.rebuilding.several_rows import OF_PAYMENTS
from claimclock.registers.rebuilding.take_steps import Historian
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.claim import Claim
from claimclock.states.unknowns import of_policy

_SIBLINGS_MISSING = Text(
    "Других дел этого полиса здесь нет, поэтому остаток страховой суммы выше, чем был при выгрузке.",
    "The policy's other claims are not here, so more is left of its sum insured than at the export.",
)
_STORED_POLICY = Text("в сохранённом полисе", "the stored policy has")


@dataclass(slots=True)
class PolicyRows:
    """`drafts` are in the order of their decisions. `terms` are as the row `stated_in` gives them."""

    drafts: list[Draft]
    terms: Policy
    stated_in: int
    # In an export: the policy as each claim was registered under it, and after each amendment.
    versions: list[Policy]
    # None for a policy with one row.
    doubts: Doubts | None = None

    @classmethod
    def of(cls, drafts: list[Draft], unread: Sequence[Doubt] = ()) -> "PolicyRows":
        histories = [(draft, draft.details.policies()) for draft in drafts if draft.details]
        if not histories:
            first = min(drafts, key=lambda draft: len(of_policy(draft.opening.policy))) if drafts[1:] else drafts[0]
            terms = first.opening.policy
        else:
            first, (*_, terms) = max(histories, key=lambda history: len(history[1]))
        ordered = sorted(drafts, key=lambda draft: draft.decided) if len(drafts) > 1 else drafts
        versions = {policy.model_dump_json(): policy for _, policies in histories for policy in policies}
        return cls(ordered, terms, first.row, list(versions.values()), Doubts(unread) if unread or drafts[1:] else None)

    def amends(self, stored: Policy) -> bool:
        """Whether the exported journals take the policy on from the terms that are stored."""
        rulebook = self.drafts[0].rulebook
        is_earlier = any(_agree(stored, version, rulebook) for version in self.versions)
        return is_earlier and not _agree(stored, self.terms, rulebook)

    def open(
        self, historian: Historian, draft: Draft, others: PolicyUse, stored: Policy | None = None, **report: Any
    ) -> Claim:
        """A new claim, with all of its row's steps taken."""
        claim = historian.open(draft, self._policy_for(draft, stored), **report)
        if draft.details:
            replay(historian, claim, draft, draft.details)
            if not claim.facts.acts and draft.details.other_claims.used > others.used:
                historian.remarks.add(_SIBLINGS_MISSING, draft.row)
            # The cells show the claim as it was exported, which is not how it stood on an earlier day.
            zone = claim.facts.policy.timezone
            if not any(step.at and historian.is_later(step.at, zone) for step in draft.details.steps or ()):
                merge(historian, claim, draft, others, EXPORTED)
        else:
            historian.run(claim, draft, draft.planned, others)
        return claim

    def _policy_for(self, draft: Draft, stored: Policy | None) -> Policy:
        own = draft.opening.policy
        if draft.details:
            if stored and not any(_agree(stored, version, draft.rulebook) for version in self.versions):
                refuse_differences(stored, own, draft.rulebook, _STORED_POLICY)
            return own
        terms = stored or self.terms
        if own is terms or own == terms:
            return own
        where = _STORED_POLICY if stored else Text("в строке {row}", "row {row} has", row=self.stated_in)
        return agreed_terms(terms, draft, draft.rulebook, where)


def _agree(one: Policy, other: Policy, rulebook: Rulebook) -> bool:
    return one == other or not differences(one, other, rulebook)


class Policies:
    """Drafts one policy's rows at a time, which keeps memory level. Refused rows gather in `problems`."""

    def __init__(self, drafting: Drafting, stored_apart: Container[str] = ()) -> None:
        """`stored_apart` are the folded numbers of claims that the store holds as two, though they look alike."""
        self._stored_apart = stored_apart
        self._seen: dict[tuple[object, ...], int] = {}
        self.drafting, self.register = drafting, drafting.register
        self.problems: list[RowProblem] = []
        self.numbers: dict[str, int] = {}
        self._rows: dict[str, list[Row]] = {}
        # By a claim's first row, its others.
        self._further: dict[int, list[Row]] = {}
        firsts: dict[str, Row] = {}
        above: Row | None = None
        for row in self.register.rows:
            number = self._key(row, "number")
            first = firsts.setdefault(number, row) if number else above
            if first and first is not row and self._goes_on(first, row, has_number=bool(number)):
                self._further.setdefault(first.number, []).append(row)
                above = first
                continue
            above = row
            self._rows.setdefault(self._key(row, "policy_number"), []).append(row)
            if number:
                self.numbers.setdefault(number, row.number)

    def _goes_on(self, first: Row, row: Row, *, has_number: bool) -> bool:
        """Whether `row` is a further one of the claim. With no number, it must hold nothing but a payment."""
        register = self.register
        if not has_number:
            filled = {name for name in register.places if str(register.cell(row, name)).strip()}
            return filled <= OF_PAYMENTS and any(name.startswith("record_") for name in filled)
        if register.details or folded(str(register.cell(row, "number"))) in self._stored_apart:
            return False
        policies = {self._key(each, "policy_number") for each in (first, row)} - {""}
        pays = any(str(register.cell(each, name)).strip() for each in (first, row) for name in OF_PAYMENTS)
        if pays:
            return True
        # A mere repeat adds nothing, and the same number on another policy is another claim.
        others = register.places.keys() - {"number", "policy_number"}
        return len(policies) < 2 and any(register.cell(first, name) != register.cell(row, name) for name in others)

    def refuse(self, row: int, refused: RowRefused) -> None:
        """A claim is never kept with only some of its rows."""
        self.problems.append(self.register.problem(row, refused))
        for other in self._further.get(row, ()):
            cause = Text(
                "то же дело, что в непринятой строке {row}", "is the claim of row {row}, which is refused", row=row
            )
            self.problems.append(self.register.problem(other.number, RowRefused(("number", cause))))

    def __iter__(self) -> Iterator[PolicyRows]:
        for number, rows in self._rows.items():
            policies: dict[tuple[str, str], list[Draft]] = {}
            unread: list[Doubt] = []
            for row in rows:
                try:
                    draft = self.drafting.draft(row, self._further.get(row.number, ()))
                    self._refuse_twin(draft)
                except RowRefused as refused:
                    self.refuse(row.number, refused)
                    own = (row, *self._further.get(row.number, ()))
                    unread += filter(None, (doubt_of_unread(self.register, each) for each in own))
                else:
                    policies.setdefault((draft.rulebook.name, number_key(draft.opening.policy.number)), []).append(
                        draft
                    )
            for drafts in policies.values():
                yield PolicyRows.of(drafts, unread if number else ())

    def _refuse_twin(self, draft: Draft) -> None:
        policy, report = draft.opening.policy, draft.opening.claim
        first = self.numbers.setdefault(number_key(draft.number), draft.row)
        if self._stored_apart and folded(draft.number) in self._stored_apart:
            first = self._seen.setdefault((folded(draft.number),), draft.row)
        elif first == draft.row and not report.number:
            # The number made for such a row depends on the alphabet of its policy's.
            loss = (policy.rulebook, number_key(policy.number), day_of(report.occurred_at), report.peril)
            first = self._seen.setdefault(loss, draft.row)
        if first == draft.row:
            return
        cause = Text("такой номер уже есть в строке {row}", "row {row} has the same number", row=first)
        if not report.number:
            cause = Text(
                "в строке {row} те же полис, день и риск; если это разные дела, дайте им номера",
                "row {row} has the same policy, day and peril; if they are two claims, give them numbers",
                row=first,
            )
        raise RowRefused(("number", cause))

    def _key(self, row: Row, column: str) -> str:
        with suppress(Invalid):
            written = self.register.parsers[column](self.register.cell(row, column)) or ""
            return number_key(own_words.contract(written)[0] if column == "policy_number" else written)
        return ""
