"""What a step does that a supervisor must see: a breach that it lifts, or a payee that it changes.

Steps are entered late and mistakes are corrected, so none of this is refused. It is found as the step is recorded
and kept with its entry, since later steps and later calendars must not change what was seen then.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from claimclock.basics.dates import Moment
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text
from claimclock.money.parties import Lender, Party
from claimclock.money.policy import Policy
from claimclock.states import steps
from claimclock.states.deadlines import Deadline, breaches_of
from claimclock.states.facts import Facts
from claimclock.states.history import voided
from claimclock.states.journal import Actor, Entry, Lifted, PayeeChange, Review
from claimclock.states.owed import debts, penalty_through
from claimclock.states.refusals import ASK_A_SUPERVISOR, NOTHING_TO_DO, Refusal, bad_field


class Standing(NamedTuple):
    """The insurer's breaches, and the penalty accrued, at one moment."""

    breaches: list[Deadline]
    penalty: Decimal

    @classmethod
    def of(cls, facts: Facts, now: Moment) -> "Standing":
        breaches = breaches_of(facts, now)
        return cls(breaches, penalty_through(facts, debts(facts, now), now.day).amount if breaches else ZERO)


class Reviewed(NamedTuple):
    """An entry in force that lifted a breach or changed a payee. `confirmation` is the step that let it stand."""

    entry: Entry
    review: Review
    confirmation: Entry | None

    @property
    def confirmed(self) -> bool:
        return self.review.excused or self.confirmation is not None


def lifted(before: Standing, after: Standing) -> list[Lifted]:
    """The breaches that are gone, or now begin later. Repeats of a deadline are told apart by date, not by number."""
    standing, gone = sorted(after.breaches, key=_due), []
    for breach in sorted(before.breaches, key=_due):
        same = next((each for each in standing if each.name == breach.name and _due(each) <= _due(breach)), None)
        if same:
            standing.remove(same)
        else:
            gone.append(breach)
    taken_off = max(before.penalty - after.penalty, ZERO)
    bearer = next((each for each in (*gone, *before.breaches) if each.name == "payout"), None) if taken_off else None
    if bearer and bearer not in gone:
        gone.append(bearer)
    return [
        Lifted(each.name, each.due.value.isoformat(), each.rule.clause, taken_off if each is bearer else ZERO)
        for each in gone
        if each.due
    ]


def not_restored(earlier: Review, before: Standing, after: Standing) -> list[Lifted]:
    """What an entry had lifted that voiding it does not bring back, since another step now hides it."""
    regained, still = after.penalty - before.penalty, []
    for each in earlier.lifted:
        is_back = any(one.name == each.deadline and _due(one)[:10] <= each.due[:10] for one in after.breaches)
        if not is_back or regained < each.penalty:
            still.append(each)
    return still


def _due(deadline: Deadline) -> str:
    return deadline.due.value.isoformat() if deadline.due else ""


class Details(NamedTuple):
    role: str
    name: str | None = None
    account: str | None = None
    email: str | None = None


class Payees(NamedTuple):
    """All that decides who is paid."""

    policy: Policy
    successions: list[steps.ChangePayee]

    @classmethod
    def of(cls, facts: Facts) -> "Payees":
        return cls(facts.policy, list(facts.successions))

    def named(self) -> dict[str, Details]:
        """Those whom the policy names, by their place in it."""
        policy = self.policy
        parties: dict[str, Party | Lender | None] = {"lender": policy.lender, "beneficiary": policy.beneficiary}
        parties |= {"holder": policy.holder} | {f"beneficiary {n}": each for n, each in enumerate(policy.beneficiaries)}
        return {
            place: Details(place.split()[0], party.name, party.bank_details, getattr(party, "email", None))
            for place, party in parties.items()
            if party
        }


def payees_changed(facts: Facts, was: Payees) -> list[PayeeChange]:
    """A change of payee at any time; a change of a name, an INN or an account once an act is signed or proposed."""
    changes = _succeeded(facts, was) if facts.successions != was.successions else []
    proposed = facts.proposal.calculation if facts.proposal else None
    if facts.policy is was.policy or not (payees := [*facts.payees(), *(proposed.payees if proposed else ())]):
        return changes
    sides = was.named(), Payees.of(facts).named()
    for place in sides[0] | sides[1]:
        old, new = (side.get(place, Details(place.split()[0])) for side in sides)
        if old[:3] != new[:3] and (place != "holder" or any(payee.role == "holder" for payee in payees)):
            changes.append(PayeeChange(old.role, old.name, new.name, old.account, new.account, old.email))
    return changes


def _succeeded(facts: Facts, was: Payees) -> list[PayeeChange]:
    before, after = (
        [(each.name, each.account) for each in facts.claimants(changes)]
        for changes in (was.successions, facts.successions)
    )
    gone, account = next((each for each in before if each not in after), before[0])
    email = next((each.email for each in was.named().values() if each.name == gone), None)
    come = [each for each in after if each not in before] or after
    return [PayeeChange("beneficiary", gone, name, account, new_account, email) for name, new_account in come]


def reviewed(entries: Sequence[Entry]) -> list[Reviewed]:
    if not any(entry.review for entry in entries):
        return []
    gone = voided(entries)
    confirmations = {
        entry.step.index: entry
        for entry in entries
        if isinstance(entry.step, steps.Confirm) and entry.index not in gone
    }
    return [
        Reviewed(entry, entry.review, confirmations.get(entry.index))
        for entry in entries
        if entry.review and entry.index not in gone
    ]


def cannot_confirm(entries: Sequence[Entry], actor: Actor | None, index: int | None = None) -> Refusal | None:
    """With no `index`: why there is nothing that the actor could confirm."""
    if index is None:
        waiting = [each for each in reviewed(entries) if not each.confirmed]
    else:
        waiting = [each for each in reviewed(entries) if each.entry.index == index and not each.confirmation]
    if not waiting and index is None:
        return Refusal(
            "nothing_to_confirm", Text("Подтверждать нечего.", "Nothing awaits confirmation."), NOTHING_TO_DO
        )
    if not waiting:
        cause = Text("эта запись не ждёт подтверждения", "that entry does not await confirmation")
        return bad_field("index", cause)._replace(code="nothing_to_confirm")
    if actor and not actor.may_approve:
        reason = Text("Подтверждает руководитель.", "Only a supervisor or an admin confirms.")
        return Refusal("no_authority", reason, ASK_A_SUPERVISOR)
    if actor and all(each.entry.by == actor.login for each in waiting):
        reason = Text("Свою запись подтвердить нельзя.", "Nobody confirms their own step.")
        return Refusal("own_decision", reason, Text("Обратитесь к другому руководителю.", "Ask another supervisor."))
    return None
