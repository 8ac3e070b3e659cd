"""A number typed in Cyrillic and in Latin letters of the same shape is one number."""

from decimal import Decimal

import pytest

from claimclock.registers.writing.export import export_claims
from claimclock.store import tables
from claimclock.store.lists import Filter
from tests.registers.support import NOW, audited, counts, faults, imported, register, row, rows_of, shown

CYRILLIC, LATIN = "\u041a\u0421-77", "KC-77"
FIRST = row("1", policy_number=CYRILLIC, amount="800000")
SECOND = row("2", policy_number=LATIN, amount="800000", sign_act="2025-03-12")


def indemnities(store):
    return {number: claim.get("indemnity") for number, claim in shown(store).items()}


def test_an_audit_shares_the_sum_insured():
    assert [each.indemnity for each in audited(register(FIRST, SECOND)).findings] == [Decimal(800000), Decimal(200000)]


@pytest.mark.parametrize("files", [[[FIRST, SECOND]], [[FIRST], [SECOND]]], ids=["one file", "two files"])
def test_an_import_shares_the_sum_insured(store, new_store, files):
    for rows in files:
        imported(store, register(*rows))
    assert indemnities(store) == {"1": "800000.00", "2": "200000.00"}
    assert len(rows_of(store, "policies")) == 1
    assert counts(imported(store, register(FIRST, SECOND))) == (0, 0, 2, 0)
    assert counts(imported(new_store(), export_claims(store, Filter(), NOW, "csv").content)) == (2, 0, 0, 0)


def test_a_claim_number_in_the_other_alphabet_is_the_same_claim(store):
    one, other = row(CYRILLIC, policy_number="1"), row(LATIN, policy_number="1")
    assert faults(audited(register(one, other))) == [(3, "number", "row 2 has the same number")]
    imported(store, register(one))
    assert counts(imported(store, register(other))) == (0, 0, 1, 0)


def test_a_row_with_no_number_is_known_whichever_way_its_policy_is_spelled(store):
    one, other = row(None, policy_number=CYRILLIC), row(None, policy_number=LATIN)
    assert "the same policy, day and peril" in faults(audited(register(one, other)))[0][2]
    imported(store, register(one))
    assert counts(imported(store, register(other))) == (0, 0, 1, 0)
    assert counts(imported(store, register(other | {"number": "7"}))) == (0, 0, 1, 0)


APART = [row(CYRILLIC, policy_number=CYRILLIC), row(LATIN, policy_number=LATIN, sum_insured="500000")]


@pytest.fixture
def apart(each_store):
    """Two policies and two claims, as the migration leaves those that an earlier release stored apart."""
    imported(each_store, register(APART[0], APART[1] | {"number": "other", "policy_number": "other"}))
    claims, policies, journal = tables.claims, tables.policies, tables.journal
    with each_store.db.write() as connection:
        for table, columns in ((claims, ["number", "policy_number"]), (policies, ["terms"]), (journal, ["body"])):
            for column in (table.c[name] for name in columns):
                for (value,) in connection.execute(table.select().with_only_columns(column)).all():
                    respelled = LATIN if value == "other" else value.replace('"other"', f'"{LATIN}"')
                    connection.execute(table.update().where(column == value).values({column: respelled}))
        for table in (claims, policies):
            connection.execute(table.update().where(table.c.number_key == "other").values(number_key="kc-77\n2"))
            connection.execute(table.update().values(same_as=1))
        connection.execute(policies.update().values(apart_through=2))
    return each_store


def test_claims_stored_apart_each_take_their_own_row(apart):
    assert counts(imported(apart, register(*APART))) == (0, 0, 2, 0)
    assert counts(imported(apart, export_claims(apart, Filter(), NOW, "csv").content)) == (0, 0, 2, 0)
    assert counts(imported(apart, register(APART[0], APART[1] | {"record_payment": "2025-03-12"}))) == (0, 1, 1, 0)
    assert {number: claim["paid"] for number, claim in shown(apart).items()} == {CYRILLIC: "0.00", LATIN: "200000.00"}
    assert "must be one of" in imported(apart, register(APART[0] | {"number": "\u041aC-77"})).problems[0].reason.to(
        "en"
    )


def test_a_new_claim_takes_the_terms_of_its_spelling_and_counts_the_acts_of_both(apart):
    assert counts(imported(apart, register(APART[1] | {"number": "3", "peril": "water"}))) == (1, 0, 0, 0)
    assert indemnities(apart)["3"] == "100000.00"
    assert next(each.policy for each in rows_of(apart) if each.number == "3") == 2


@pytest.mark.parametrize("column", ["holder", "policy_number", "description"])
def test_a_mark_that_reorders_text_refuses_its_row(column):
    ((number, heading, reason),) = faults(audited(register(row(**{column: "12\u202e34"}))))
    assert (number, heading) == (2, column) and "U+202E" in reason


def test_harmless_marks_round_a_pasted_cell_are_dropped():
    assert audited(register(row(policy_number="\u202a77\u202c"))).findings[0].policy_number == "77"
