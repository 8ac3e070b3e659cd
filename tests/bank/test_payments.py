"""From an act to the bank and back, with a real Temporal and database."""

import asyncio
from datetime import timedelta
from io import BytesIO

import odin_palace_py
import pytest
from pypdf import PdfReader

from claimclock.bank import dues, orders, statements
from claimclock.bank.instruction import instruction_pdf
from claimclock.bank.statement_file import read_statement
from claimclock.basics.errors import BadInput, Conflict, Forbidden
from claimclock.settings import Settings
from claimclock.store import tasks
from tests.bank.samples import COMPANY_INN, INN, INSURER, OURS, bank, credit, debit, documents_of, holder, statement
from tests.support.cases import case, ready_for_the_act, unpaid_act


class Treasury:
    """What a person in accounts does."""

    def __init__(self, department):
        self.department, self.store = department, department.store

    @property
    def now(self):
        return self.department.services.clock()

    @property
    def today(self):
        return self.now.astimezone(self.store.settings.zone).date()

    def dues(self):
        with self.store.db.read() as connection:
            return dues.all_dues(self.store, connection, self.now)

    def order(self, tokens=None, by="handler"):
        file = orders.make_orders(self.store, tokens or [each.token for each in self.dues()], by, self.now)
        return file and orders.order_file(self.store, file, self.now)

    def documents(self):
        return documents_of(self.order().content(self.store.settings))

    def cancel(self, order=1, by="handler"):
        return orders.cancel_order(
            self.store, order, orders.Reason(reason="Ошибка"), self.department.caller(by), self.now
        )

    async def read(self, *documents, by="handler"):
        read = read_statement(statement(*documents))
        await asyncio.to_thread(statements.take_in, self.store, read, "kl_to_1c.txt", by, self.now)
        await statements.record_pending(self.department.desk)
        return statements.lines_of(self.store, read)

    async def statuses(self, *documents):
        return [line.status for line in await self.read(*documents)]

    def facts(self, claim):
        with self.store.db.read() as connection:
            return self.store.load(connection, claim).claim.facts

    def tasks(self):
        with self.store.db.read() as connection:
            return [each.task for each in tasks.list_tasks(connection, None, 10)]

    async def paid_claim(self, **policy):
        claim = await self.department.register(unpaid_act(holder=holder(), **policy))
        await self.read(*(debit(each, self.today) for each in self.documents()))
        return claim


@pytest.fixture
async def office(new_department):
    return Treasury(await new_department(**INSURER))


def mortgage(**lender):
    *before, loss = ready_for_the_act()
    steps = [*before, loss | {"lender_debt": "150000.50"}, {"step": "sign_act", "at": "2025-03-11"}]
    lender = {"name": "АО «Кредитор»", "loan_number": "К-7", "inn": COMPANY_INN, "bank": bank(9)} | lender
    return case("rossiya-mortgage", steps, claim={"number": "У-1/25"}, holder=holder(), lender=lender)


async def test_an_outside_parser_reads_an_order_for_each_payee(office):
    await office.department.register(mortgage())
    owners = [holder(2, name="Первый"), holder(3, name="Вторая", inn=None)]
    await office.department.register(unpaid_act(beneficiaries=owners, number="П" * 64))
    file = office.order()
    parsed = odin_palace_py.parse(file.content(office.store.settings))
    assert (parsed.encoding, parsed.warnings) == ("cp1251", [])
    assert sorted((each.payee_1, each.amount, each.payee_account, each.payee_inn) for each in parsed.documents) == [
        ("АО «Кредитор»", "150000.50", bank(9)["account"], COMPANY_INN),
        ("Анна Примерова", "49999.50", bank(1)["account"], INN),
        ("Вторая", "100000.00", bank(3)["account"], "0"),
        ("Первый", "100000.00", bank(2)["account"], INN),
    ]
    for document, order in zip(parsed.documents, file.orders, strict=True):
        assert (document.counterparty_account, document.doc_number) == (OURS, order.number)
        assert order.claim_number in document.purpose and len(document.purpose) <= 210
    printed = PdfReader(BytesIO(instruction_pdf(file, office.store.settings.insurer, "ru")))
    assert all(bank(n)["account"] in "".join(page.extract_text() for page in printed.pages) for n in (1, 2, 3, 9))
    # The holder's debit comes first, though the claim takes the lender's first.
    documents = documents_of(file.content(office.store.settings))[::-1]
    assert await office.statuses(*(debit(each, office.today) for each in documents)) == ["recorded"] * 4
    assert not office.dues()


def test_each_wrong_setting_is_named():
    with pytest.raises(BadInput) as raised:
        orders.payer_of(Settings(**INSURER | {"insurer_inn": "", "insurer_account": "1" * 20}))
    assert [each.field for each in raised.value.problems] == ["CLAIMCLOCK_INSURER_INN", "CLAIMCLOCK_INSURER_ACCOUNT"]


async def test_the_most_urgent_comes_first_with_the_cost_of_a_day(office):
    fresh = case(steps=[*ready_for_the_act(), {"step": "sign_act"}], holder=holder(), terms={"penalty": "1% a day"})
    claims = [await office.department.register(each) for each in (fresh, unpaid_act(terms={"penalty": "0.1% a day"}))]
    assert [(each.claim_id, each.daily_cost, each.hold) for each in office.dues()] == [
        (claims[1], 200, dues.NO_DETAILS),
        (claims[0], 2000, None),
    ]


async def test_two_people_at_once_order_and_record_once(new_department, database_url):
    office = Treasury(await new_department(database_url=database_url, **INSURER))
    claim, people = await office.department.register(unpaid_act(holder=holder())), ("handler", "supervisor", "admin")
    seen = [each.token for each in office.dues()]
    (file,) = filter(None, await asyncio.gather(*(asyncio.to_thread(office.order, seen, by) for by in people)))
    paid = debit(documents_of(file.content(office.store.settings))[0], office.today)
    await asyncio.gather(*(office.read(paid, by=by) for by in people))
    assert await office.statuses(paid, credit("5", office.today, "Проценты")) == ["recorded", "other"]
    assert [(each.at.day, each.amount) for each in office.facts(claim).payments] == [(office.today, 200000)]
    assert not office.tasks()


async def test_a_changed_payee_is_paid_only_once_confirmed_and_at_todays_account(office):
    claim = await office.department.register(unpaid_act(holder=holder()))
    seen = [each.token for each in office.dues()]
    entry = await office.department.take(claim, "amend", reason="Заявление", policy={"holder": {"bank": bank(2)}})
    assert (office.dues()[0].hold, office.order()) == (dues.UNCONFIRMED, None)
    await office.department.take(claim, "confirm", by="supervisor", index=entry)
    assert office.order(seen) is None
    assert office.documents()[0]["ПолучательСчет"] == bank(2)["account"]


async def test_the_holder_waits_for_the_lender(office):
    await office.department.register(mortgage(inn=None))
    assert all(each.hold for each in office.dues()) and office.order() is None


async def test_an_order_that_is_overtaken_leaves_its_file_and_holds_the_heirs(office):
    claim = await office.department.register(unpaid_act(holder=holder()))
    file, heirs = office.order(), [holder(2, name="Наследник")]
    entry = await office.department.take(claim, "change_payee", cause="inheritance", reference="1", payees=heirs)
    await office.department.take(claim, "confirm", by="supervisor", index=entry)
    with pytest.raises(Conflict):
        orders.order_file(office.store, file.id, office.now).content(office.store.settings)
    assert office.order() is None
    office.cancel()
    assert office.documents()[0]["Получатель1"] == "Наследник"


async def test_an_order_is_chased_while_there_is_time(new_department):
    office = Treasury(await new_department(bank_debit_days=30, **INSURER))
    await office.department.register(case(steps=[*ready_for_the_act(), {"step": "sign_act"}], holder=holder()))
    deadline = office.dues()[0].deadline
    office.order()
    (task,) = office.tasks()
    assert (task.due, task.assignee) == (office.store.reference.law().calendar.shift(deadline, -1), "handler")
    office.cancel()
    assert not office.tasks()


async def test_a_cancelled_order_that_is_paid_after_all_is_recorded_and_its_twin_is_not(office):
    claim = await office.department.register(unpaid_act(holder=holder()))
    (first,) = office.documents()
    office.cancel()
    (second,) = office.documents()
    assert await office.statuses(debit(first, office.today), debit(second, office.today)) == ["recorded", "refused"]
    assert office.facts(claim).paid() == 200000
    with pytest.raises(Conflict):
        office.cancel(1)
    with pytest.raises(Forbidden):
        office.cancel(2)


@pytest.mark.parametrize(
    "changed, status",
    [
        ({"Номер": "000001"}, "recorded"),
        ({"Номер": "7001"}, "recorded"),
        ({"НазначениеПлатежа": "Перевод"}, "recorded"),
        ({"Сумма": "20000"}, "doubtful"),
        ({"ПолучательСчет": bank(2)["account"]}, "doubtful"),
        ({"Номер": "7001", "НазначениеПлатежа": "Перевод"}, "other"),
        ({"ДатаСписано": "01.01.2099"}, "refused"),
    ],
)
async def test_only_a_sure_match_is_recorded(office, changed, status):
    claim = await office.department.register(unpaid_act(holder=holder()))
    assert await office.statuses(debit(office.documents()[0], office.today, **changed)) == [status]
    assert office.facts(claim).paid() == (200000 if status == "recorded" else 0)
    assert office.order() is None


async def test_our_own_file_pays_nothing_and_a_second_debit_is_put_to_a_person(office):
    claim = await office.department.register(unpaid_act(holder=holder()))
    (order,) = office.documents()
    assert not await office.read(order)
    assert await office.statuses(*[debit(order, office.today)] * 2) == ["recorded", "doubtful"]
    assert len(office.facts(claim).payments) == 1


@pytest.mark.parametrize("days_off, status", [(0, "recorded"), (1, "doubtful")])
async def test_a_payment_that_was_typed_in_is_not_recorded_again(office, days_off, status):
    claim, take = await office.department.register(unpaid_act(holder=holder())), office.department.take
    (order,) = office.documents()
    await take(claim, "record_payment", amount="200000", at=office.today - timedelta(days_off))
    await take(claim, "assess_loss", amount="400000")
    await take(claim, "sign_act")
    assert await office.statuses(debit(order, office.today)) == [status]
    assert office.facts(claim).paid() == 200000


async def test_a_voided_payment_is_not_ordered_again_until_a_supervisor_says_so(office):
    claim = await office.paid_claim()
    await office.department.take(claim, "correct", index=5, reason="По ошибке")
    assert office.dues() and office.order() is None
    office.cancel(by="supervisor")
    assert office.order()


async def test_a_returned_payment_reaches_its_second_order(office):
    claim, desk, take = await office.paid_claim(), office.department.desk, office.department.take
    (line,) = await office.read(credit("200000", office.today, "Возврат п/п №1: счёт закрыт"))
    assert (line.status, line.step_name, office.facts(claim).paid()) == ("proposed", "record_bounce", 200000)
    with pytest.raises(BadInput, match="fault"):
        await statements.accept(desk, line.id, "handler")
    await asyncio.gather(*(statements.accept(desk, line.id, by, "claimant") for by in ("handler", "supervisor")))
    assert (len(office.facts(claim).bounces), office.dues()[0].hold, office.order()) == (1, dues.DEFERRED, None)
    entry = await take(claim, "amend", reason="Новый счёт", policy={"holder": {"bank": bank(2)}})
    await take(claim, "confirm", by="supervisor", index=entry)
    await take(claim, "resume", outcome="answered")
    (second,) = office.documents()
    assert (second["Номер"], second["Сумма"], second["ПолучательСчет"]) == ("2", "200000.00", bank(2)["account"])
    assert await office.statuses(debit(second, office.today)) == ["recorded"]
    assert office.facts(claim).paid() == 200000


async def test_a_recovery_and_a_repaid_excess_are_proposed_and_taken_once(office):
    claim, take, today = await office.paid_claim(), office.department.take, office.today
    await take(claim, "name_liable", liable="ООО «Управдом»")
    await take(claim, "assess_loss", amount="190000")
    lines = await office.read(
        credit("50000", today, "По претензии", name='ООО "УПРАВДОМ"'),
        credit("10000", today, "Переплата", bank()["account"], "Примерова Анна"),
        credit("700", today, f"По делу № {office.facts(claim).report.number}.", name="Соседов Пётр"),
        credit("700", today, "Страховая премия", name="ООО «Другое»", number="5"),
    )
    assert [each.step_name for each in lines] == ["record_recovery", "record_return", "record_recovery", None]
    for line in lines[:2] * 2:
        await statements.accept(office.department.desk, line.id, "handler")
    statements.dismiss(office.store, lines[2].id, "handler")
    with pytest.raises(Conflict):
        await statements.accept(office.department.desk, lines[2].id, "handler")
    assert (office.facts(claim).recovered(), office.facts(claim).refunded()) == (50000, 10000)
