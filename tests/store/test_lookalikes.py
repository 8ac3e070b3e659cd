"""A number is the same in either alphabet and any form, also for what was stored before that held."""

import unicodedata

import pytest
from alembic.migration import MigrationContext
from alembic.operations import Operations
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import text

from claimclock.basics.errors import BadInput, Conflict
from claimclock.basics.lookalikes import number_key, require_visible
from claimclock.states.refusals import Refused
from claimclock.store import claims, collisions, lists, rows
from claimclock.store.database import MIGRATIONS
from tests.support.cases import case, ready_for_the_act

CYRILLIC, LATIN = "\u041a\u0421-77", "KC-77"


def signed(amount, number, claim=None):
    return case(number=number, claim=claim, steps=[*ready_for_the_act(amount=amount), {"step": "sign_act"}])


def found(department, **chosen):
    with department.store.db.read() as connection:
        listed = lists.list_claims(department.store, connection, lists.Filter(**chosen), department.services.clock())
    return {row.id for row in listed}


@pytest.mark.parametrize(
    "spelling",
    [CYRILLIC, "kc-77", "\u043a\u0441\u201377", "ＫＣ－７７", "KC\u201177", "KC\u00a0\u2212 77", "K\u200bC-77\u200e"],
)
def test_spellings_of_one_number(spelling):
    assert number_key(spelling) == number_key(LATIN)


@pytest.mark.parametrize(("one", "other"), [("Й-1", "И-1"), ("O-1", "0-1"), ("З-1", "3-1"), ("1-23", "12-3")])
def test_numbers_that_differ(one, other):
    assert number_key(one) != number_key(other)


@given(st.text("АВЕЁЙКСУавеёйксуABEËKCYabeky019№²-–/ \u00a0", max_size=12), st.sampled_from(["NFC", "NFD", "NFKC"]))
def test_case_and_form_never_count(number, form):
    key = number_key(number)
    assert number_key(unicodedata.normalize(form, number.swapcase())) == key == number_key(key)


def test_free_text_may_hold_joiners_but_no_direction_mark():
    require_visible({"text": "пере\u00adнос 👩\u200d🚒"})
    with pytest.raises(BadInput, match=r"steps\[0\].text: character 2 is the invisible U\+202E"):
        require_visible({"steps": [{"text": "a\u202eb"}]})
    with pytest.raises(BadInput, match=r"holder.account: character 3 is the invisible U\+200B"):
        require_visible({"holder": {"account": "40\u200b817"}})


async def test_either_alphabet_gives_one_policy_one_claim_number_and_one_search(department_on_each_database):
    department = department_on_each_database
    first = await department.register(signed("800000", CYRILLIC, {"number": "\u0423№5"}))
    second = await department.register(signed("800000", LATIN.lower()))
    assert department.show(second)["indemnity"] == "200000.00"
    assert [each["id"] for each in department.show(second)["likely_duplicates"]] == [first]
    assert found(department, text=CYRILLIC) == found(department, text="ｋｃ 77") == {first, second}
    assert found(department, text="y №5") == {first}
    with pytest.raises(Conflict, match="already a claim"):
        await department.register(case(claim={"number": "Y№5"}))


@pytest.fixture
async def upgraded(department_on_each_database, monkeypatch):
    """Three claims stored under keys that knew only letter case, and then migrated."""
    department = department_on_each_database
    with monkeypatch.context() as before:
        for module in (claims, rows):
            before.setattr(module, "number_key", str.casefold)
        rows.searchable.cache_clear()
        ids = [
            await department.register(signed("500000", CYRILLIC, {"number": "\u0410\u0412-1"})),
            await department.register(signed("300000", LATIN, {"number": "AB-1"})),
            await department.register(case(number=LATIN, steps=ready_for_the_act(amount="600000"))),
        ]
    rows.searchable.cache_clear()
    migration = {}
    exec((MIGRATIONS / "versions/0003_lookalike_numbers.py").read_text(), migration)
    with department.store.db.write() as connection:
        for table in ("policies", "claims"):
            connection.execute(text(f"DROP INDEX ix_{table}_same_as"))
            connection.execute(text(f"ALTER TABLE {table} DROP COLUMN same_as"))
        connection.execute(text("ALTER TABLE policies DROP COLUMN apart_through"))
        with Operations.context(MigrationContext.configure(connection)):
            migration["upgrade"]()
    return department, ids


async def test_stored_numbers_that_collide_are_reported_and_not_merged(upgraded):
    department, (cyrillic, latin, undecided) = upgraded
    assert department.show(undecided)["indemnity"] == "600000.00"
    (warning,) = department.show(undecided)["warnings"]
    assert CYRILLIC in warning and "500,000.00" in warning and "does not count them" in warning
    assert "The claim's number is the same as that of 'AB-1'" in department.show(cyrillic)["warnings"][1]
    assert found(department, views=("same_number",)) == found(department, text=LATIN) == {cyrillic, latin, undecided}
    with department.store.db.read() as connection:
        assert [claims.find_id(connection, each) for each in ("\u0430\u0432-1", "ab-1")] == [cyrillic, latin]
        with pytest.raises(Conflict, match=f"{cyrillic}, {latin}"):
            claims.find_id(connection, "\u0410B-1")
        assert collisions.all_collisions(connection) == [
            f"policies {CYRILLIC} = {LATIN}",
            "claims \u0410\u0412-1 = AB-1",
        ]

    # A new claim finds both policies' acts used, when it is registered and later.
    new = await department.register(case(number=LATIN, steps=ready_for_the_act(amount="900000")))
    await department.take(new, "sign_act")
    assert department.show(new)["indemnity"] == "200000.00"
    assert "They count against" in department.show(new)["warnings"][0]
    last = await department.register(case(number=CYRILLIC, steps=ready_for_the_act()))
    assert department.show(last)["indemnity"] == "0.00"


async def test_a_journal_that_already_holds_a_direction_mark_opens_and_can_be_mended(department):
    claim = await department.register(case(steps=[{"step": "note", "text": "MARK"}], address="MARK"))
    with department.store.db.write() as connection:
        for table, column in (("journal", "body"), ("policies", "terms")):
            connection.execute(text(f"UPDATE {table} SET {column} = replace({column}, 'MARK', 'a\u202eb')"))
    await department.take(claim, "amend", reason="Опечатка", policy={"premium": "100"})
    await department.take(claim, "amend", reason="Опечатка", policy={"address": "ab"})
    assert [each.get("text") for each in department.show(claim)["journal"]] == ["a\u202eb", None, None]


async def test_a_document_that_was_requested_with_such_a_mark_can_still_be_received(department):
    claim = await department.register(case(steps=[{"step": "request_documents", "documents": ["MARK"]}]))
    with department.store.db.write() as connection:
        connection.execute(text("UPDATE journal SET body = replace(body, 'MARK', 'a\u202eb')"))
    for step in ("receive_documents", "waive_documents", "reject_document"):
        named = {"document" if step == "reject_document" else "documents": "new\u202e"}
        with pytest.raises(Refused):
            await department.take(claim, step, **named, **({} if step == "receive_documents" else {"reason": "x"}))
    assert await department.take(claim, "receive_documents", documents=["a\u202eb"]) == 1
