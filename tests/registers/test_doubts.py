"""A refused row must not change what the other rows of its policy come to."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from claimclock.registers.importing import whole_file
from claimclock.registers.importing.jobs import Run
from claimclock.registers.reading.options import Options
from tests.registers.support import NOW, SAMPLE, audited, counts, faults, imported, register, row, shown

FAULTS = [
    {"peril": "Пожр"},
    {"amount": "много"},
    {"sign_act": "давно"},
    {"receive_documents": None},
    {"sign_act": None, "record_payment": "2025-03-20"},
]


def claim(place, amount, /, **cells):
    own = {"policy_number": "П-1", "sum_insured": "500000", "amount": str(amount), "sign_act": f"2025-03-1{place}"}
    return row(f"У-{place}", **own | cells)


def test_mending_the_refused_rows_gives_what_a_clean_register_gives(new_store):
    clean, mended = new_store(), new_store()
    imported(clean, SAMPLE.encode())
    run = Run(mended, SAMPLE.replace("Пожар", "Пожр").encode(), "r.csv", None, Options(), clock=lambda: NOW)
    (_, (number, column, reason)) = faults(run.run())
    assert (number, column) == (4, "Дата страхового акта") and "depends on row 3" in reason
    assert counts(imported(mended, run.refused.content.replace("Пожр".encode(), "Пожар".encode()))) == (2, 0, 0, 0)
    assert shown(mended) == shown(clean)


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.sampled_from([50_000, 200_000, 400_000]), st.sampled_from([{}] * 5 + FAULTS[:4])), max_size=5)
)
def test_every_row_that_goes_in_has_the_sum_that_it_has_in_the_clean_register(rows):
    clean = audited(register(row(), *(claim(n, amount) for n, (amount, _) in enumerate(rows))))
    spoiled = audited(register(row(), *(claim(n, amount, **fault) for n, (amount, fault) in enumerate(rows))))
    sums = {each.row: each.indemnity for each in spoiled.findings}
    assert sums.items() <= {each.row: each.indemnity for each in clean.findings}.items()


@pytest.mark.parametrize("fault", FAULTS)
def test_a_later_act_waits_also_in_a_later_batch(store, monkeypatch, fault):
    monkeypatch.setattr(whole_file, "CLAIMS_A_BATCH", 1)
    content = register(claim(1, 400_000, **fault), claim(2, 200_000, sign_act="2025-03-25"))
    refused = faults(imported(store, content))
    assert refused == faults(audited(content)) and "depends on row 2" in refused[1][2]


def test_rows_that_cannot_depend_on_it_go_in(store):
    rows = [claim(1, 400_000), claim(2, 50_000, peril="?"), claim(3, 50_000), claim(4, 400_000, sign_act=None)]
    assert counts(imported(store, register(*rows))) == (3, 0, 0, 1)


def test_a_stored_act_is_not_counted_twice_when_its_row_is_spoiled(store):
    imported(store, register(claim(1, 300_000), claim(2, 200_000, sign_act=None)))
    assert counts(imported(store, register(claim(1, 300_000, peril="?"), claim(2, 200_000)))) == (0, 1, 0, 1)
