"""Claims that leave the usual path, and a rulebook's own duties, through the pages and in the lists."""

import zipfile
from datetime import timedelta
from io import BytesIO

import pytest

from claimclock.basics.errors import BadInput
from claimclock.cli.lists import show_list
from claimclock.registers.writing.export import export_claims
from claimclock.settings import Settings
from claimclock.states.assessment import Assessment
from claimclock.store import board, claims, lists
from claimclock.store.claims import Store
from claimclock.store.rows import penalty_on
from tests.pages.reader import steps_of
from tests.registers.conftest import staffed
from tests.registers.support import audited, imported
from tests.support.cases import case, ready_for_the_act, unpaid_act

HOME = "invented-home"
OWNERS = [
    {"name": "Мария Долева", "share": "2/3", "account": "счёт 1001"},
    {"name": "Никита Долев", "share": "1/3", "account": "счёт 1002", "representative": {"name": "Пётр Доверенный"}},
]
INQUIRY = {"step": "record_event", "at": "2025-03-05", "event": "inquiry_sent"}
SIGNED = {"step": "sign_act", "at": "2025-03-11"}


def listed(department, **chosen):
    with department.store.db.read() as connection:
        rows = lists.list_claims(department.store, connection, lists.Filter(**chosen), department.services.clock())
    return [row.id for row in rows]


async def test_co_owners_are_paid_by_name_and_an_heir_takes_ones_place(department, reader):
    claim, handler = await department.register(unpaid_act(beneficiaries=OWNERS)), reader("handler")
    page = await handler.open(f"/claims/{claim}/steps/record_payment")
    assert page.form().choices["payee"] == ["", "Мария Долева", "Никита Долев"]
    assert (page.form().values["payee"], page.form().values["amount"]) == (["Мария Долева"], ["133\u00a0333,34"])
    assert "Никита Долев · счёт 1002 · осталось 66 666,66 ₽" in page.text
    await handler.send(page.form())
    await handler.step(claim, "record_bounce", fault="insurer", payee="Мария Долева", amount="100")

    heirs = {"cause": "inheritance", "reference": "свидетельство 1", "replaces": "Никита Долев"}
    heirs |= {"payees.0.name": "Ольга Наследная", "payees.0.account": "счёт 1003", "payees.0.share": "1/4"}
    page = await handler.step(claim, "change_payee", heirs, more="payees")
    page = await handler.send(page.form(), {"payees.1.name": "Павел Наследный", "payees.1.share": "1/2"})
    assert "доли в сумме дают 3/4" in page.text
    await handler.send(page.form(), {"payees.1.share": "75%"})
    money = (await handler.tab(claim, "money")).text
    assert "возвращено банком" in money
    assert "счёт 1003 Изменено" in money and "Руководитель этого не подтвердил" in money
    assert "Банк вернул платёж на 100,00 ₽" in (await handler.tab(claim, "journal")).text
    assert [listed(department, text=name) for name in ("долева", "Наследный", "Доверенный")] == [[claim]] * 3
    page = await handler.open(f"/claims/{claim}/steps/correct", index=len(steps_of(department, claim)) - 1)
    assert page.form().values["payees.1.share"] == ["3/4"]


async def test_a_policy_takes_co_owners_its_own_terms_and_a_sum_that_payments_leave_whole(department, reader):
    claim, handler = await department.register(case(HOME, number="Д-1")), reader("handler")
    typed = {"policy.aggregate": "no", "policy.terms.inquiry_notice": "5 рабочих дней", "reason": "По договору"}
    typed |= {"policy.beneficiaries.0.name": "Мария Долева", "policy.holder.phone": "+7 000 111-22-33"}
    page = await handler.step(claim, "amend", typed, more="policy.beneficiaries")
    await handler.send(page.form(), {"policy.beneficiaries.1.name": "Никита Долев"})
    assert department.show(claim)["journal"][0]["policy"] == {
        "aggregate": False,
        "beneficiaries": [{"name": "Мария Долева"}, {"name": "Никита Долев"}],
        "holder": {"phone": "+7 000 111-22-33"},
        "terms": {"inquiry_notice": "5 working days"},
    }
    await handler.step(claim, "amend", {"policy.beneficiaries.1.account": "счёт 7"}, reason="Счёт")
    latest = (await handler.tab(claim, "journal")).text.partition("Исправлены данные дела")[2].partition("№ 1")[0]
    assert latest.strip() == "Причина: Счёт Собственники в долях 2, Банковские реквизиты: — → счёт 7"

    page = await handler.open("/register", policy="Д-1")
    again = await handler.send(page.form(), {"claim.peril": "water", "claim.occurred_at": "05.03.2025"})
    assert "Извещение о запросе: 5 рабочих дней" in (await handler.tab(again.path[8:], "policy")).text


async def test_a_complaint_that_is_not_about_money_can_be_said_so(department, reader):
    claim = await department.register(case())
    await reader("handler").step(claim, "receive_complaint", about_money="no")
    assert department.show(claim)["journal"][0]["about_money"] is False


async def test_a_dispute_is_updated_and_its_award_is_paid(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    dispute = {"forum": "court", "reference": "2-15/25", "claimed": "300 000", "replies": "01.06.2025"}
    page = await handler.step(
        claim, "record_dispute", dispute, hearings="05.06.2025 10:30\n20.06.2025", at="05.05.2025"
    )
    assert "Суд: 2-15/25. Требуют 300 000,00 ₽." in page.text
    (update,) = (await handler.tab(claim, "money")).links(f"/claims/{claim}/steps/record_dispute?")
    assert (await handler.open(update)).form().values["hearings"] == ["05.06.2025 10:30\n20.06.2025"]
    await handler.step(claim, "record_award", due="01.08.2025", indemnity="100 000", fine="50 000")
    assert "Взыскано Суд, 2-15/25" in (await handler.tab(claim, "money")).text
    await handler.step(claim, "record_payment")
    assert department.show(claim)["paid"] == "150000.00"


async def test_a_rulebooks_own_duty_has_its_title_everywhere_and_its_event_a_button(department, reader, capsys):
    claim, handler = await department.register(case(HOME, [*ready_for_the_act(), INQUIRY])), reader("handler")
    for address in ("/", "/claims", f"/claims/{claim}", f"/claims/{claim}/steps/agree_term", "/claims.csv"):
        assert "Извещение о запросе" in (await handler.open(address)).text, address
    archive = zipfile.ZipFile(BytesIO((await handler.http.get(f"/claims/{claim}/dossier.zip")).content))
    assert any("Извещение о запросе".encode() in archive.read(name) for name in archive.namelist())
    show_list(department.store, lists.Filter(), 10, as_json=False)
    assert "inquiry" in capsys.readouterr().out
    (finding,) = audited((await handler.http.get("/claims.csv")).content).findings
    assert "Извещение о запросе" in [each.title.ru for each in finding.breaches]

    page = await handler.open(f"/claims/{claim}")
    assert page.text.index("Заявитель извещён о запросе") < page.text.index("Другие действия")
    form = (await handler.open(f"/claims/{claim}/steps/record_event", event="claimant_told")).form()
    assert "Отмечено событие: Заявитель извещён о запросе" in (await handler.send(form)).text
    assert "bank_details" in (await handler.open(f"/claims/{claim}/steps/defer")).form().choices["ground"]


AWARD = {"step": "record_award", "by": "court", "reference": "2-1", "due": "2025-07-01", "penalty": "3000"}
# From a late payment to wrong details until new ones come, the delay is not the insurer's.
BOUNCED = [
    {"step": "record_payment", "at": "2025-05-05", "amount": "200000"},
    {"step": "record_bounce", "at": "2025-05-07", "amount": "200000", "fault": "claimant"},
]


@pytest.mark.parametrize(
    "later",
    [
        [],
        [{"step": "pay_penalty", "at": "2025-05-05", "amount": "500"}],
        [AWARD | {"at": "2025-05-20"}],
        BOUNCED,
        [*BOUNCED, {"step": "resume", "at": "2025-05-20", "outcome": "answered"}],
    ],
)
async def test_a_rows_penalty_is_the_claims_own_on_any_later_day(department, later):
    store, now = department.store, department.services.clock()
    claim = await department.register(case(HOME, [*ready_for_the_act(), SIGNED, *later]))
    with store.db.write() as connection:
        stored = store.load(connection, claim)
        # As it was written before the ceiling was reached.
        early = now.replace(year=2025, month=5, day=25)
        claims.rewrite_row(connection, stored.row, Assessment(stored.claim, early), {})
        row = store.load(connection, claim).row
        for day in (early, early + timedelta(30), early + timedelta(400)):
            owed = Assessment(stored.claim, day)
            assert penalty_on(row, owed.today) == board.penalty_totals(connection, owed.today).owed == owed.penalty_owed
    assert owed.penalty.is_capped == (later != BOUNCED)


async def test_a_cancelled_claim_counts_for_nothing_and_is_found_by_its_number(department, reader):
    first, second = [await department.register(unpaid_act(number="П-0", claim={"number": f"У-{n}"})) for n in (1, 2)]
    supervisor = reader("supervisor")
    assert "это повтор" in (await supervisor.open(f"/claims/{first}")).text
    assert "дела «У-3» нет" in (await supervisor.step(second, "cancel", duplicate_of="У-3")).text
    page = await supervisor.step(second, "cancel", duplicate_of="у-1")
    assert ("Дело аннулировано" in page.text, f"/claims/{first}" in page.links()) == (True, True)
    with pytest.raises(BadInput, match="itself cancelled"):
        await department.take(first, "cancel", "supervisor", duplicate_of="У-2")

    assert "это повтор" not in (await supervisor.open(f"/claims/{first}")).text
    assert listed(department) == listed(department, text="Примерова") == [first]
    assert listed(department, text="У-2") == listed(department, views=("cancelled",)) == [second]
    assert "Дел 1 Возмещение 200 000,00 ₽" in (await supervisor.open("/claims")).text
    assert "У-2" not in (await supervisor.open("/claims.csv")).text
    with department.store.db.read() as connection:
        trends = board.trends(department.store, connection, department.services.clock())
        row = department.store.load(connection, first).row
    assert list(trends.by_rulebook.values()) == [board.OnTime(row.deadlines_met, row.deadlines_missed)]


async def test_an_export_imports_again_with_every_new_step_and_field(department, tmp_path):
    item = {"name": "Пол", "quantity": "18.5", "unit": "м²", "price": "2000"}
    refused = {"name": "Рама", "amount": "900", "excluded": {"clause": "4.2", "reason": "Сгнила"}}
    steps = [
        {"step": "record_missed_inspection", "at": "2025-03-03T15:00"},
        *ready_for_the_act()[:3],
        {"step": "assess_loss", "at": "2025-03-04", "items": [item, refused]},
        INQUIRY,
        {"step": "record_advance", "at": "2025-03-06", "amount": "1000", "payee": "Мария Долева"},
        SIGNED,
        {"step": "record_payment", "at": "2025-03-12", "amount": "500", "payee": "Никита Долев"},
        {"step": "record_bounce", "at": "2025-03-13", "amount": "500", "fault": "claimant", "payee": "Никита Долев"},
        {"step": "change_payee", "at": "2025-03-14", "cause": "assignment", "reference": "Ц-1",
         "replaces": "Никита Долев", "payees": [{"name": "ООО «Образец»", "kind": "company"}]},
        {"step": "receive_complaint", "at": "2025-03-17", "about_money": False},
        {"step": "extend_complaint", "at": "2025-03-18", "reason": "Справка"},
        {"step": "record_dispute", "at": "2025-04-01", "forum": "court", "reference": "2-1",
         "hearings": ["2025-05-01T10:00"]},
        AWARD | {"at": "2025-05-20"},
        {"step": "record_dispute", "at": "2025-06-02", "forum": "ombudsman", "reference": "У-9"},
        {"step": "end_dispute", "at": "2025-06-03", "outcome": "dropped"},
    ]  # fmt: skip
    terms = {"beneficiaries": OWNERS, "aggregate": False, "terms": {"inquiry_notice": "5 working days"}}
    repair = [
        SIGNED | {"form": "repair"},
        {"step": "change_form", "at": "2025-03-12", "form": "money", "reason": "Нет"},
    ]
    for number, written in enumerate((
        case(HOME, steps, **terms),
        case("maks-146.2", [*ready_for_the_act(), *repair]),
        case(steps=[{"step": "cancel", "at": "2025-03-04", "reason": "Ошибка"}]),
    )):  # fmt: skip
        written["claim"] |= {"number": f"ЭКС-{number}", "handler": "handler"}
        await department.register(written, "supervisor")
    now, everything = department.services.clock(), lists.Filter(text="ЭКС")

    def cases_of(store: Store):
        with store.db.read() as connection:
            rows = lists.list_claims(store, connection, everything, now)
            loaded = (store.load(connection, row.id).claim for row in rows)
            return {each.facts.report.number: (each.facts.policy, [e.step for e in each.entries]) for each in loaded}

    other = staffed(Settings(data_dir=tmp_path / "other"))
    summary = imported(other, export_claims(department.store, everything, now).content, now=now)
    assert (summary.added, summary.problems) == (3, [])
    assert cases_of(other) == cases_of(department.store)
    other.db.close()
