"""Registers as departments keep them: with gaps, several rows to a claim, and their own headings and words."""

import json
from datetime import date

import pytest

from claimclock.basics.errors import BadInput
from claimclock.registers.reading import headings, own_words
from claimclock.registers.reading.options import Mapping
from claimclock.registers.writing.export import export_claims
from claimclock.states import steps
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import Claim, run_case
from claimclock.states.refusals import Refused
from claimclock.store.lists import Filter
from tests.registers.support import (
    NOW,
    REFERENCE,
    as_csv,
    as_xlsx,
    audited,
    counts,
    edited,
    faults,
    imported,
    notes,
    register,
    report,
    row,
    rows_of,
    shown,
    table,
)
from tests.templates.test_papers import assert_prints, issued

HOUSEHOLD = {"rulebook": "rossiya-household"}
# ruff: noqa: E501
FROM_1C = """\
Дата;Номер;Контрагент;Договор;Риск;Дата события;Дата заявления;Выплачено;Дата выплаты;Статус;Комментарий
14.01.2025 10:15:32;01;Анна Примерова;Договор № 7-А от 15.08.2024;Залив;13.01.2025;14.01.2025;78 000,00;03.04.2025;Оплачен;
23.01.2025 10:15:32;02;Борис Образцов;Договор № 7-Б от 15.08.2024;Кража;22.01.2025;23.01.2025;;;Отказ;
01.02.2025 10:15:32;03;Вера Тестова;Договор № 7-В от 15.08.2024;Бой стекол;31.01.2025;01.02.2025;;;Закрыт без выплаты;
10.02.2025 10:15:32;04;Глеб Макетов;Договор № 7-Г от 15.08.2024;Бой стекол;09.02.2025;10.02.2025;;;На рассмотрении;
""".encode("cp1251")
JOURNAL = [
    ["Журнал учета убытков"],
    ["№ п/п", "Номер убытка", "Дата заявления о страховом случае", "Договор страхования", "", "", "", "Страхователь",
     "Дата наступления страхового случая (события)", "Страховая сумма, руб.", "Страховая выплата", "", "Отказ в выплате"],
    ["", "", "", "номер", "дата", "срок действия", "", "", "", "", "дата", "сумма, руб.", "дата"],
    ["", "", "", "", "", "с", "по"],
    [str(number) for number in range(1, 14)],
    ["1", "У-1", "04.02.2025", "П-1", "30.12.2024", "01.01.2025", "31.12.2025", "Анна Примерова", "03.02.2025",
     "1000000", "17.02.2025", "200000"],
    ["", "У-1", *[""] * 8, "18.03.2025 (п/п 77)", "300000"],
    [*[""] * 10, "19.03.2025", "1000"],
    ["2", "У-2", "05.02.2025", "П-2", "30.12.2024", "01.01.2025", "31.12.2025", "Борис Образцов", "03.02.2025",
     "500000", "", "", "20.02.2025"],
]  # fmt: skip
OWN_SHEET = """\
№ дела;ФИО клиента;№ дог.;Что случилось;Дата СС;Дата заявл.;Осмотр;Док-ты;Акт;Сумма выпл.;Дата выпл.;Статус
1;Анна Примерова;А-1;соседи сверху затопили кухню;03.02.25;04.02.25;не требуется;10.02.25 по почте;14.02.25;5000;03.03.25;выплатили, закрыт
2;Борис Образцов;А-2;сгорела баня, залита при тушении;03.02.25;04.02.25;05.02.25;10.02.25;;7000;10.04.25;оплачено
3;Вера Тестова;А-3;ураган сорвал крышу;03.02.25;04.02.25;05.02.25;10.02.25;;;;клиент отказался
""".encode()


def claims_of(content, **options):
    found = report(content, **options)
    assert found["refused"] == []
    return found["claims"]


def loaded(store, number):
    with store.db.read() as connection:
        return store.load(connection, next(each.id for each in rows_of(store) if each.number == number)).claim


def test_a_list_from_1c_gives_its_outcomes_and_no_breach():
    claims = claims_of(FROM_1C, **HOUSEHOLD)
    assert [(each["outcome"], each["state"], each["paid"]) for each in claims] == [
        ("paid", "closed", "78000.00"),
        ("refused", "closed", "0.00"),
        ("no_payment", "closed", "0.00"),
        ("open", "collecting", "0.00"),
    ]
    assert [each["policy_number"] for each in claims] == ["7-А", "7-Б", "7-В", "7-Г"]
    assert not any(each["breaches"] or each["outstanding"] != "0.00" for each in claims)
    assert claims[0]["not_judged"] == ["inspection", "decision", "payout"]
    assert {"sum_insured", "starts", "peril"} <= set(claims[3]["unknown"])


@pytest.mark.parametrize("rulebook", [name for name in REFERENCE.library().names if name != "standard-property"])
@pytest.mark.parametrize("content", [FROM_1C, as_xlsx(JOURNAL)], ids=["1c", "journal"])
def test_no_rulebook_finds_a_debt_or_an_overdue_claim_in_what_is_unknown(content, rulebook):
    totals = report(content, rulebook=rulebook)["totals"]
    assert (totals["refused"], totals["overdue"], totals["outstanding"]) == (0, 0, "0.00")


def test_the_regulators_journal_is_read_under_its_group_headings_with_every_payment():
    paid, refused = claims_of(as_xlsx(JOURNAL), **HOUSEHOLD)
    assert (paid["policy_number"], paid["paid"], paid["state"]) == ("П-1", "501000.00", "closed")
    assert "starts" not in paid["unknown"] and "sign_act" in paid["unknown"]
    assert refused["outcome"] == "refused" and "ground" in refused["unknown"] and "refuse" not in refused["unknown"]


def test_a_handlers_own_sheet_is_read_and_a_delay_with_no_act_is_at_least_what_the_dates_prove():
    late, no_act, withdrawn = claims_of(OWN_SHEET, **HOUSEHOLD)
    assert [each["peril"] for each in (late, no_act, withdrawn)] == ["water", "fire", "natural_disaster"]
    assert [(each["deadline"], each["due"], each["days"]) for each in late["breaches"]] == [("payout", "2025-02-24", 7)]
    # Ten working days from 10 February end on the 24th, and ten days more on 6 March.
    (breach,) = no_act["breaches"]
    assert (breach["due"], breach["days"], breach["at_least"], no_act["penalty"]) == ("2025-03-06", 35, True, "0.00")
    assert withdrawn["outcome"] == "withdrawn" and not withdrawn["breaches"]


@pytest.mark.parametrize("content", [FROM_1C, as_xlsx(JOURNAL), OWN_SHEET], ids=["1c", "journal", "own"])
def test_importing_again_changes_nothing_and_an_export_gives_the_same_claims(new_store, content):
    store, other = new_store(), new_store()
    added = imported(store, content, **HOUSEHOLD).added
    assert counts(imported(store, content, **HOUSEHOLD)) == (0, 0, added, 0)
    exported = export_claims(store, Filter(), NOW, "csv").content
    assert b"9999999" not in exported.split(b"{")[0]
    assert faults(imported(other, exported)) == [] and shown(other) == shown(store)


def test_a_later_list_pays_an_open_claim_and_fills_in_what_was_unknown(store):
    imported(store, FROM_1C, **HOUSEHOLD)
    text = FROM_1C.decode("cp1251").replace(";;;На рассмотрении;", ";900;05.05.2025;Оплачен;50000")
    later = text.replace("Комментарий", "Страховая сумма").replace("Бой стекол;09", "Залив;09")
    assert counts(imported(store, later.encode(), **HOUSEHOLD)) == (0, 1, 3, 0)
    claim = shown(store)["04"]
    assert (claim["state"], claim["peril"], claim["left_of_sum_insured"]) == ("closed", "water", "49100.00")
    assert not any(each["missed"] for each in claim["all_deadlines"] if each["party"] == "insurer")


def test_an_open_claim_asks_for_what_is_missing_before_the_act(store):
    imported(store, FROM_1C, **HOUSEHOLD)
    assert "sum insured" in " ".join(each.to("en") for each in _warnings(store))
    claim = loaded(store, "04")
    for step in (steps.RecordInspection(), steps.ReceiveDocuments(documents="all"), steps.AssessLoss(amount="900")):
        claim.take(step, NOW)
    with pytest.raises(Refused, match="the sum insured, the peril"):
        claim.take(steps.SignAct(), NOW)
    terms = {"starts": "2024-08-15", "ends": "2025-08-14", "sum_insured": "500"}
    claim.take(steps.Amend(reason="From the policy", policy=terms, claim={"peril": "water", "unknown": None}), NOW)
    if claim.facts.outstanding:
        claim.take(steps.ReceiveDocuments(documents="all"), NOW)
    assert claim.take(steps.SignAct(), NOW).calculation.indemnity == 500
    assert claim.facts.report.unknown


def _warnings(store):
    with store.db.read() as connection:
        return store.assess(store.load(connection, rows_of(store)[-1].id), NOW).warnings


def test_the_act_of_an_imported_claim_prints_no_stand_in(store):
    imported(store, FROM_1C, **HOUSEHOLD)
    [act] = issued(Assessment(loaded(store, "01"), NOW), "en")
    assert_prints(act, "Sum insured unknown", "unknown to unknown", without=["1990", "2099"])


def test_only_an_import_marks_unknowns_and_a_dossiers_case_keeps_them(store):
    imported(store, FROM_1C, **HOUSEHOLD)
    paid, still_open = loaded(store, "01"), loaded(store, "04")
    case = Case.read(json.loads(json.dumps(paid.as_case())))
    assert run_case(case, paid.rulebook, paid.law, NOW).facts.paid() == 78000
    with pytest.raises(BadInput, match="only by the import"):
        Claim.open(paid.opening, paid.rulebook, paid.law, NOW)
    for step in (steps.SignAct(stated="5"), steps.Amend(reason="x", claim={"unknown": {"sign_act": "2025-03-01"}})):
        with pytest.raises(BadInput, match="only by the import"):
            still_open.take(step, NOW)
    with pytest.raises(Refused, match="no ground"):
        still_open.take(steps.Refuse(ground="unknown", reason="x"), NOW)


@pytest.mark.parametrize("reason", ["Не страховой случай: течёт шов", "Не страховой случай", None])
def test_a_refusal_in_its_own_words_stands_with_its_ground_unclassified(reason):
    (claim,) = claims_of(register(row(sign_act=None, refuse="2025-03-11", reason=reason)))
    assert (claim["outcome"], claim["unknown"]) == ("refused", ["ground"])


def test_several_rows_are_one_claims_payments():
    rows = [row(record_payment=f"2025-03-1{day}", paid="40000") for day in range(2, 7)]
    (claim,) = claims_of(register(*rows))
    assert (claim["paid"], claim["state"], claim["breaches"]) == ("200000.00", "closed", [])


def test_rows_with_acts_of_their_own_are_supplements():
    first = row(record_payment="2025-03-12", paid="150000")
    (claim,) = claims_of(register(first, first | {"sign_act": "2025-04-01", "record_payment": "2025-04-02"}))
    assert (claim["paid"], claim["breaches"]) == ("300000.00", [])


@pytest.mark.parametrize(
    ("cells", "said"),
    [({"paid": "много"}, "row 3"), ({"amount": "1"}, "differs between rows 2 and 3"), ({}, "the same payment")],
)
def test_a_claim_is_never_kept_with_only_some_of_its_rows(cells, said):
    first = row(record_payment="2025-03-12", paid="1000")
    found = audited(register(first, first | cells))
    assert not found.findings and [each[0] for each in faults(found)] == [2, 3] and said in faults(found)[0][2]


def test_all_of_a_rows_problems_come_at_once():
    ((_, columns, _),) = faults(audited(register(row(amount="много", holder=None, peril="Пажар", status="синий"))))
    assert set(columns.split("; ")) == {"amount", "holder", "peril", "status"}


def test_a_deadline_that_was_still_running_at_the_import_is_watched():
    fresh = {name: cell for name, cell in row(sign_act=None).items() if name != "record_inspection"}
    assert audited(register(fresh), date(2025, 3, 5)).findings[0].not_judged == ()
    assert [name for name, _ in audited(register(fresh)).findings[0].not_judged] == ["inspection"]


@pytest.mark.parametrize(
    ("written", "status"),
    [
        ("Не оплачен", "open"), ("К выплате", "approved"), ("Отказ клиента", "withdrawn"), ("Готовится отказ", "open"),
        ("Урегулирован без выплаты", "no_payment"), ("Частично оплачен", "part_paid"), ("На урегулировании", "open"),
        ("Отказано в выплате", "refused"), ("Отказ отменён", None), ("Урегулирован", "closed"),
    ],
)  # fmt: skip
def test_statuses(written, status):
    assert own_words.status(written) == status


@pytest.mark.parametrize("written", ["план 12.03.2025", "до 12.03.2025", "12.03.2025?", "12.03.2025 и 14.03.2025"])
def test_a_date_that_its_remark_puts_in_doubt_is_refused(written):
    assert faults(audited(register(row(record_payment=written))))[0][1] == "record_payment"


@pytest.mark.parametrize(
    ("heading", "column"),
    [
        ("Дата страх. случая", "occurred_at"), ("Стр. сумма", "sum_insured"), ("Дата получ. док-тов", "receive_documents"),
        ("№ уб.", "number"), ("Дата увед.", "notified_at"), ("Сумма выпл., тыс. руб.", "paid"), ("Отв.", "handler"),
        ("Дата выплаты (план)", None), ("Сумма выплаты (перестраховщик)", None), ("Дата о.", None), ("Страх.", None),
    ],
)  # fmt: skip
def test_abbreviated_headings(heading, column):
    assert headings.Vocabulary(Mapping()).column(heading) == column


def test_a_heading_that_had_to_be_spelled_out_is_named():
    names, cells = table(row())
    found = audited(as_csv([[name.replace("sum_insured", "Стр. сумма") for name in names], cells]))
    assert "'Стр. сумма' — Sum insured" in notes(found)


def test_a_format_in_thousands_an_inline_string_and_a_wide_other_sheet_change_no_sum():
    names, cells = table(row())
    place = names.index("amount")
    scaled = [[*names[:place], "Ущерб, тыс. руб.", *names[place + 1 :]], [*cells]]
    scaled[1][place] = (184300, "#,##0,")
    content = as_xlsx(scaled, lambda book, _: book.add_worksheet().write(0, 300, "x"))
    assert claims_of(content)[0]["indemnity"] == "184300.00"
    cells[place] = 500
    doubled = b' t="inlineStr"><v>500</v><is><t>500</t></is>'
    content = edited(as_xlsx([names, cells]), "xl/worksheets/sheet1.xml", b"><v>500</v>", doubled)
    assert claims_of(content)[0]["indemnity"] == "500.00"


def test_a_bare_heading_goes_by_its_cells_and_an_act_may_be_a_refusals():
    content = """\
Убыток;Полис;Дата события;Дата регистрации;Дата заявления;Документы;Акт;Сумма ущерба;Выплата;Дата выплаты;Решение
1;П-1;03.02.2025;07.02.2025;04.02.2025;паспорт, справка;14.02.2025;45000;45000;17.02.2025;выплата
2;П-2;03.02.2025;04.02.2025;04.02.2025;паспорт;14.02.2025;9000;;;отказ
"""
    paid, refused = claims_of(content.encode(), **HOUSEHOLD)
    assert (paid["paid"], paid["state"], paid["breaches"]) == ("45000.00", "closed", [])
    assert (refused["outcome"], refused["outstanding"], refused["breaches"]) == ("refused", "0.00", [])
