"""How money moves on a claim: what an act makes due to whom, and how payments, advances and bounces meet it."""

from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING

from claimclock.basics.dates import Moment
from claimclock.basics.numbers import ZERO
from claimclock.money.payees import Payee, is_replaced, joint_share, passed_on
from claimclock.states.facts import Facts
from claimclock.states.records import Act, Payment, Transfer

if TYPE_CHECKING:
    from claimclock.states.steps import ChangePayee


def grant(facts: Facts, act: Act) -> None:
    """Enter a new act or award."""
    act.signed_form, act.new_documents = act.form, facts.documents_since_act
    act.payees = {payee.key: payee for payee in facts.with_successors(act.calculation.payees)}
    if not act.in_kind:
        make_due(facts, act)
    (facts.awards if act.award else facts.acts).append(act)
    facts.grants.append(act)


def make_due(facts: Facts, act: Act) -> None:
    """An advance counts as paid on an act, from its own day."""
    act.dues = {key: payee.amount for key, payee in act.payees.items()}
    for advance in [each for each in facts.transfers if not each.act and not act.award]:
        for transfer in _meet([act], advance.at, advance.amount, advance.key):
            advance.amount -= transfer.amount
            facts.transfers.append(transfer)


def pay(facts: Facts, at: Moment, amount: Decimal, payee: str | None, reference: str | None) -> None:
    for transfer in _meet(facts.grants, at, amount, payee):
        assert transfer.act and transfer.key
        paid = transfer.act.payees[transfer.key]
        facts.transfers.append(transfer)
        facts.payments.append(Payment(at, paid.role, transfer.amount, reference, paid.name))


def _meet(acts: list[Act], at: Moment, amount: Decimal, payee: str | None) -> list[Transfer]:
    """The lender first, and for each payee the oldest act first."""
    made = []
    dues = [(act, key) for act in acts for key in act.dues]
    for act, key in sorted(dues, key=lambda due: due[1] != "lender"):
        if act.payees[key].answers_to(payee) and (part := min(amount, act.dues[key])) > 0:
            act.dues[key] -= part
            amount -= part
            act.reduce(at, part)
            made.append(Transfer(at, key, part, act))
    return made


def sent_to(facts: Facts, payee: str | None) -> list[Transfer]:
    """What has gone to them and not come back, the latest first."""
    sent = (each for each in facts.transfers if each.amount and _went_to(facts, each, payee))
    return sorted(sent, key=lambda each: each.at.day)[::-1]


def _went_to(facts: Facts, transfer: Transfer, payee: str | None) -> bool:
    if transfer.act and transfer.key:
        return transfer.act.payees[transfer.key].answers_to(payee)
    advanced = (each for each in facts.claimants() if each.answers_to(transfer.key))
    return payee is None or any(each.answers_to(payee) for each in advanced)


def bounce(facts: Facts, amount: Decimal, payee: str | None) -> Moment | None:
    """Make a payment as if it had never gone: one of that very sum, else the latest. Returns when it was made."""
    sent, paid_at = sent_to(facts, payee), None
    for transfer in [each for each in sent if each.amount == amount][:1] or sent:
        if (part := min(amount, transfer.amount)) > 0:
            transfer.amount -= part
            amount -= part
            paid_at = transfer.at
            if (act := transfer.act) and (key := transfer.key):
                act.dues[key] += part
                act.reduce(transfer.at, -part)
                owed = facts.with_successors((replace(act.payees[key], amount=part),))
                _move(act, key, part, tuple(replace(to, share=act.payees.get(to.key, to).share) for to in owed))
    return paid_at


def pass_on(facts: Facts, change: "ChangePayee") -> None:
    """What is still owed to the payee who is replaced goes to the successors."""
    for act in facts.open_acts():
        for key, payee in list(act.payees.items()):
            owed = payee.amount if act.in_kind else act.dues[key]
            if owed and is_replaced(payee, change.replaces):
                heirs = passed_on([replace(payee, amount=owed)], change.replaces, change.payees)
                _move(act, key, owed, tuple(_with_own_share(act, key, heir) for heir in heirs))
                if not act.payees[key].amount and not any(
                    each.act is act and each.key == key for each in facts.transfers
                ):
                    del act.payees[key]
                    act.dues.pop(key, None)


def _with_own_share(act: Act, replaced: str, heir: Payee) -> Payee:
    """An heir may be a co-owner already."""
    had = act.payees.get(heir.key) if heir.key != replaced else None
    return replace(heir, share=joint_share(heir, had)) if had else heir


def _move(act: Act, key: str, amount: Decimal, to: tuple[Payee, ...]) -> None:
    for payee in (replace(act.payees[key], amount=-amount), *to):
        had = act.payees[payee.key].amount if payee.key in act.payees else ZERO
        act.payees[payee.key] = replace(payee, amount=max(had + payee.amount, ZERO))
        if not act.in_kind:
            act.dues[payee.key] = act.dues.get(payee.key, ZERO) + payee.amount


def take_over(facts: Facts, at: Moment, indemnity: Decimal) -> Decimal:
    """An award's indemnity includes what the acts still owed, which is owed under the award from now on.

    Returns what it adds to all that was granted before. An advance stays with the claimant, and so counts too.
    """
    taken = sum((each.amount for each in _meet(facts.acts, at, indemnity, None)), ZERO)
    kept = facts.advanced()
    facts.transfers = [each for each in facts.transfers if each.act]
    return indemnity - taken + kept
