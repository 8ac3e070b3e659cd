"""What the claimant's own page says of an appointment, a decision and the money."""

from datetime import timedelta

from claimclock.store import outbox, tokens
from tests.pages.reader import Reader
from tests.support.cases import case, ready_for_the_act
from tests.support.mail import eventually
from tests.support.varied_rulebook import put_in, varied_home

REASON = "Квартира продана до пожара"
OWNERS = [
    {"name": "Борис Примеров", "email": "boris@example.org", "account": "40817810000000000001"},
    {"name": "Вера Примерова", "email": "vera@example.org", "account": "40817810000000000002"},
]


def link_for(department, address=""):
    with department.store.db.write() as connection:
        return "/status/" + tokens.issue(connection, "link", department.services.clock(), claim=1, label=address)


def is_all_mail_out(department):
    with department.store.db.read() as connection:
        return not connection.execute(outbox.outbox.select().where(outbox.outbox.c.status == outbox.QUEUED)).first()


async def test_the_appointment_is_shown(department, reader):
    claim, day = await department.register(case()), department.today() + timedelta(2)
    await department.take(claim, "schedule_inspection", scheduled_for=f"{day}T14:30", place="ул. Образцовая, 1")
    page = await reader().open(link_for(department))
    assert f"Осмотр назначен на {day:%d.%m.%Y} 14:30" in page.text and "ул. Образцовая, 1" in page.text


async def test_a_rulebooks_own_duty_goes_by_its_title(new_department, tmp_path):
    put_in(tmp_path, varied_home())
    department = await new_department(config_dir=tmp_path)
    await department.register(case("varied-home", ready_for_the_act(at=None)))
    assert "Смета подрядчика за вами" in (await Reader(department).open(link_for(department))).text


async def test_a_refusal_is_shown_with_its_reasons_and_the_way_to_appeal_until_it_is_revoked(department, reader):
    refusal = {"step": "refuse", "at": "2025-03-11", "ground": "exclusion", "clause": "1.5", "reason": REASON}
    claim, claimant = await department.register(case(steps=[*ready_for_the_act(), refusal])), reader()
    page = await claimant.open(link_for(department))
    assert REASON in page.text and "финансовому уполномоченному" in page.text
    paper = page.links(f"{page.path}/papers/")[0]
    assert (await claimant.http.get(paper)).content.startswith(b"%PDF")
    await department.take(claim, "revoke_refusal", by="supervisor", reason="Продажа не состоялась")
    assert REASON not in (await claimant.open(page.path)).text
    assert (await claimant.http.get(paper)).status_code == 404


async def test_co_owners_see_the_advance_the_act_and_the_award_but_nothing_of_each_others(department, reader):
    claim = await department.register(case("maks-146.2", ready_for_the_act(), beneficiaries=OWNERS))
    boris, vera, claimant = (
        link_for(department, "boris@example.org"),
        link_for(department, "vera@example.org"),
        reader(),
    )
    await department.take(claim, "record_advance", by="supervisor", amount="10000", payee="Борис Примеров")
    assert "Выплачен аванс 10 000,00" in (await claimant.open(vera)).text
    await department.take(claim, "sign_act", by="supervisor")
    award = {"step": "record_award", "by": "ombudsman", "reference": "У-7", "due": "2053-04-01", "costs": "300"}
    await department.take(claim, award, by="supervisor")
    await claimant.send((await claimant.open(boris)).form("/questions"), text="Мой новый счёт 40817")
    page = await claimant.open(vera)
    assert all(said in page.text for said in ("Страховой акт от", "У-7", "Вера Примерова", "Осталось выплатить"))
    assert "40817" not in page.html and "Мой новый счёт" in (await claimant.open(boris)).text
    for paper in department.show(claim)["papers"]:
        status = (await claimant.http.get(f"{vera}/papers/{paper['id']}")).status_code
        assert status == (404 if paper["kind"] == "award_order" else 200)


async def test_a_cancelled_claim_shows_nothing_else_and_takes_nothing(department, reader):
    claim, claimant = await department.register(case(number="КВ-9")), reader()
    form = (await claimant.open(link_for(department))).form("/questions")
    await department.take(claim, "cancel", by="supervisor", reason="Заведено по ошибке")
    link = link_for(department)
    await eventually(lambda: is_all_mail_out(department))
    await department.desk.refresh(claim)
    page = await claimant.open(link)
    assert "Это не отказ" in page.text and "КВ-9" not in page.text and not page.forms
    form.action = f"{page.path}/questions"
    assert (await claimant.send(form, text="Почему?")).status == 409
