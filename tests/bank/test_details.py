"""A party's INN and bank account: check digits, and what a change of them asks for."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from claimclock.basics.errors import BadInput
from claimclock.money.bank_details import Bank, has_its_key
from claimclock.money.parties import Party
from claimclock.money.policy import Policy, differences
from claimclock.reference import Reference
from claimclock.states.case import Case
from claimclock.states.claim import run_case
from tests.bank.samples import COMPANY_INN, bank, holder
from tests.support.cases import case, ready_for_the_act, unpaid_act

REFERENCE = Reference(Path(__file__).parent)


def claim_of(written, *more):
    read = Case.read(written | {"steps": [*written["steps"], *more]})
    rulebook = REFERENCE.library().get(read.policy.rulebook)
    return run_case(read, rulebook, REFERENCE.law(), datetime(2025, 3, 20, tzinfo=UTC))


def test_the_bank_of_russias_own_examples_have_their_keys():
    assert has_its_key("40602810700000000025", "049805746")
    assert has_its_key("30101810800000000746", "049805000", at_the_central_bank=True)


@pytest.mark.parametrize("field", ["account", "correspondent"])
def test_any_one_wrong_digit_is_refused_at_its_field(field):
    right = bank()[field]
    for place in range(20):
        for digit in set("0123456789") - {right[place]}:
            with pytest.raises(BadInput) as raised:
                Party.read(holder(bank=bank() | {field: right[:place] + digit + right[place + 1 :]}))
            assert raised.value.problems[0].field == f"bank.{field}"


@pytest.mark.parametrize("inn", ["9900000010", "123", "0000000000", "９900000018"])
def test_a_wrong_inn_is_refused(inn):
    with pytest.raises(BadInput, match="inn"):
        Party.read(holder(inn=inn))


def test_details_are_read_with_spaces_and_from_their_own_line():
    plain, account = Bank.read(bank()), bank()["account"]
    assert Bank.read(bank() | {"account": f"{account[:5]} {account[5:8]} {account[8:]}"}) == plain
    assert Party.read(holder(bank=str(plain))).bank == plain


def test_details_are_no_terms_of_the_policy():
    def policy(number):
        lender = {"name": "Банк", "bank": bank(number), "inn": COMPANY_INN if number == 1 else None}
        return Policy.read(case("rossiya-mortgage", holder=holder(number), lender=lender)["policy"])

    assert not differences(policy(1), policy(2), REFERENCE.library().get("rossiya-mortgage"))


@pytest.mark.parametrize("change", [{"bank": bank(2)}, {"bank": None}, {"inn": COMPANY_INN}])
def test_a_change_waits_for_a_supervisor_only_after_the_act(change):
    amend = {"step": "amend", "at": "2025-03-12", "reason": "Заявление", "policy": {"holder": change}}
    assert not claim_of(case(steps=ready_for_the_act(), holder=holder()), amend).entries[-1].review
    (changed,) = claim_of(unpaid_act(holder=holder()), amend).entries[-1].review.payees
    assert bank(1)["account"] in changed.was_account and changed.account != changed.was_account


@pytest.mark.parametrize("before_the_act", [True, False])
def test_an_heirs_share_is_a_share_of_the_whole(before_the_act):
    owners = [{"name": "Первый", "share": "2/3"}, {"name": "Второй", "share": "1/3"}]
    heirs = [{"name": "Второй"}, {"name": "Третий"}]
    change = {"step": "change_payee", "cause": "inheritance", "reference": "1", "replaces": "Первый", "payees": heirs}
    steps = [change | {"at": "2025-03-11"}, {"step": "sign_act", "at": "2025-03-11"}]
    claim = claim_of(
        case(steps=ready_for_the_act(amount="300000"), beneficiaries=owners), *steps[:: 1 if before_the_act else -1]
    )
    assert {each.name: (each.share, each.amount) for each in claim.facts.payees()} == {
        "Второй": ("2/3", 200000),
        "Третий": ("1/3", 100000),
    }
