"""Reading a statement: each way of saving one gives the same, and a broken one never gives a wrong sum."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from claimclock.bank.statement_file import read_statement
from claimclock.basics.errors import BadInput
from tests.bank.samples import OURS, bank, credit, statement

DEBIT = {
    "Номер": "17", "Дата": "03.03.2025", "Сумма": "5751.6", "ДатаСписано": "04.03.2025", "ПлательщикСчет": OURS,
    "ПолучательСчет": bank()["account"], "Получатель1": "Анна Примерова", "НазначениеПлатежа": "По делу № 1, а=б",
}  # fmt: skip
DOCUMENTS = (DEBIT, credit("700", "05.03.2025", "Возврат п/п № 17", name="Банк"), DEBIT | {"Номер": "18"})
WHOLE = statement(*DOCUMENTS)
LINES = WHOLE.split(b"\r\n")[:-1]


def money(content):
    return [(each.direction, each.day, each.amount) for each in read_statement(content).movements]


def test_a_movement_has_the_banks_day_and_the_other_side():
    first, second, _ = read_statement(WHOLE).movements
    assert (first.direction, first.day, first.amount) == ("debit", date(2025, 3, 4), Decimal("5751.60"))
    assert (first.party, first.account, first.purpose) == ("Анна Примерова", bank()["account"], "По делу № 1, а=б")
    assert (second.direction, second.party) == ("credit", "Банк")


@pytest.mark.parametrize("encoding", ["cp866", "utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("ending", ["\n", "\r", " \r\n\r\n"])
def test_the_encodings_label_and_the_line_ends_do_not_matter(encoding, ending):
    assert read_statement(WHOLE.decode("cp1251").replace("\r\n", ending).encode(encoding)) == read_statement(WHOLE)


def test_the_accounts_give_the_direction_where_the_dates_mislead():
    misdated = credit("700", "05.03.2025", "Оплата") | {"ДатаПоступило": "", "ДатаСписано": "06.03.2025"}
    assert money(statement(misdated)) == [("credit", date(2025, 3, 6), 700)]


def test_overlapping_files_that_are_joined_repeat_nothing():
    assert read_statement(statement(*DOCUMENTS[:2]) + WHOLE) == read_statement(WHOLE)


def test_totals_that_differ_only_warn():
    totals = "СекцияРасчСчет\r\nВсегоСписано=1\r\nВсегоПоступило=700\r\nКонецРасчСчет\r\nКонецФайла"
    read = read_statement(WHOLE.replace("КонецФайла".encode("cp1251"), totals.encode("cp1251")))
    assert (len(read.movements), ["ВсегоСписано" in str(each) for each in read.warnings]) == (3, [True])


@pytest.mark.parametrize(
    "key, value",
    [("Сумма", each) for each in ("1.234", "1,234.50", "-5", "1e3", "NaN", "9" * 30, "")]
    + [("ДатаСписано", each) for each in ("31.02.2025", "03/04/2025", "04.03.25")],
)
def test_an_unsure_sum_or_date_is_refused_with_its_line(key, value):
    with pytest.raises(BadInput, match=rf"Line \d+: .*{key}"):
        read_statement(statement(DEBIT | {key: value}))


def test_a_file_cut_anywhere_is_refused():
    for length in range(len(WHOLE.rstrip())):
        with pytest.raises(BadInput):
            read_statement(WHOLE[:length])


@given(st.integers(0, len(LINES) - 1), st.sampled_from([b"", b"\0", b"\r\n%s\r\n%s"]))
def test_a_lost_damaged_or_doubled_line_is_refused_or_invents_nothing(place, harm):
    content = b"\r\n".join([*LINES[:place], harm.replace(b"%s", LINES[place]), *LINES[place + 1 :]])
    try:
        read = read_statement(content)
    except BadInput:
        return
    assert set(money(content)) <= set(money(WHOLE))
    assert len(read.movements) == len(DOCUMENTS) or read.warnings


@given(st.integers(0, len(WHOLE)), st.integers(0, 40), st.binary(max_size=20))
def test_any_damage_gives_a_statement_or_a_clear_error(start, length, noise):
    try:
        read = read_statement(WHOLE[:start] + noise + WHOLE[start + length :])
    except BadInput as error:
        said = error.text.to("ru")
    else:
        said = read.accounts
    assert said
