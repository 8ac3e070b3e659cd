"""A register of claims meets a policy that came from a portfolio."""

from claimclock.portfolio import policies
from claimclock.registers.importing.jobs import Run
from claimclock.registers.reading.options import Options
from tests.portfolio.test_files import FIRST, HEAD, stored, take


def test_an_imported_claim_joins_the_policy_and_leaves_its_terms(store):
    take(store, HEAD + FIRST)
    was = stored(store, "АВ-1")
    register = (
        "Номер убытка;Полис;Риск;Дата события;Дата сообщения;Страхователь;Дата начала;Страховая сумма\n"
        "У-1;AB-1;пожар;03.03.2025;04.03.2025;Примерова Анна;01.01.2025;1500000,50\n"
    )
    options = Options(rulebook="rossiya-household")
    summary = Run(store, register.encode(), "a.csv", None, options, dry_run=False, language="en").run(lambda *_: None)
    assert (summary.added, summary.problems) == (1, [])
    with store.db.read() as connection:
        assert [(held.policy, held.claims) for held in policies.by_number(connection, "АВ-1")] == [(was, 1)]


def test_a_portfolio_offers_what_a_register_left_unknown(store):
    register = "Номер убытка;Полис;Риск;Дата события;Дата сообщения\nУ-1;AB-1;пожар;03.03.2025;04.03.2025\n"
    options = Options(rulebook="rossiya-household")
    Run(store, register.encode(), "a.csv", None, options, dry_run=False, language="en").run(lambda *_: None)
    outcome = take(store, HEAD + FIRST).outcome
    assert (outcome.with_claims, "Sum insured: unknown →" in outcome.problems[0].reason.to("en")) == (1, True)
