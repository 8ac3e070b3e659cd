"""My work, search, the board, and registers in and out."""

import io
import re
import zipfile
from datetime import UTC, datetime, timedelta

from claimclock.store import lists
from claimclock.web.pages.display import list_rows as rows
from tests.pages.reader import Page, Reader, file
from tests.support.cases import case, paid_and_closed, ready_for_the_act, unpaid_act
from tests.support.mail import eventually


def listed(page):
    return [address.removeprefix("/claims/") for address in page.links("/claims/")]


async def test_my_work_has_my_open_claims_the_most_urgent_first(department, reader):
    later = await department.register(case(steps=ready_for_the_act(at=None)))
    overdue = await department.register(unpaid_act())
    await department.register(paid_and_closed())
    await department.register(case(claim={"handler": "supervisor"}))
    assert listed(await reader("handler").open("/")) == [overdue, later]
    for day, said in ((18, "ещё 3 рабочих дня"), (21, "сегодня"), (24, "просрочка 3 дня")):
        department.services.clock = lambda day=day: datetime(2025, 3, day, 9, tzinfo=UTC)
        assert f"Выплата 21.03.2025 · {said} страховщик" in (await reader("handler").open("/")).text


async def test_search_takes_any_letter_case_and_lists_are_paged(department_on_each_database, monkeypatch):
    department = department_on_each_database
    found = await department.register(
        case(number="ИФ-2025/0147", holder={"name": "Пётр Ёлкин"}, claim={"number": "У-118"})
    )
    others, handler = [await department.register(case()) for _ in range(2)], Reader(department, "supervisor")
    for text in ("ЁЛКИН", "петр елк", "иф-2025/0147", "у-118"):
        assert listed(await handler.open("/claims", text=text)) == [found]
    assert listed(await handler.open("/claims", text="%\0")) == []
    assert (await handler.open("/claims", view="нет")).status == 422
    assert [
        (await handler.open(each)).status for each in ("/board", "/claims?view=undelivered", f"/claims/{found}")
    ] == [200] * 3

    monkeypatch.setattr(rows, "PAGE", 2)
    first = await handler.open("/claims", state="collecting")
    second = await handler.open(next(given["href"] for _, given in first.tags if given.get("rel") == "next"))
    assert (listed(first), listed(second), "Дальше" in second.text) == (others[::-1], [found], False)


async def test_a_broad_search_is_added_up_only_when_asked(department_on_each_database, monkeypatch):
    department, handler = department_on_each_database, Reader(department_on_each_database, "handler")
    for name in ("Пётр Ёлкин", "Анна Ёлкина", "Анна Палкина"):
        await department.register(case(holder={"name": name}))
    monkeypatch.setattr(lists, "COMMON_WORD", 1)
    assert "Дел 3" in (await handler.open("/claims")).text
    assert "Дел 1" in (await handler.open("/claims", text="палкина")).text

    broad = await handler.open("/claims", text="анна")
    assert (len(listed(broad)), "Найдено больше 1" in broad.text, "Дел 2" in broad.text) == (2, True, False)
    (link,) = [address for address in broad.links("/claims?") if "totals" in address]
    assert "Дел 2" in (await handler.open(link)).text


async def test_each_count_on_the_board_opens_a_list_of_that_length(department, reader):
    await department.register(unpaid_act())
    await department.register(case(steps=ready_for_the_act(at=None)))
    supervisor = reader("supervisor")
    page = await supervisor.open("/board")
    counts = dict(re.findall(r'href="(/claims\?view=\w+)"><b>(\d+)</b>', page.html))
    assert (len(counts), counts["/claims?view=overdue"], counts["/claims?view=open"]) == (11, "1", "2")
    for address, count in counts.items():
        assert len(listed(await supervisor.open(address))) == int(count), address
    assert "За 7 дней +140,00 ₽" in page.text
    assert "За 30 дней +600,00 ₽" in page.text


async def test_the_boards_charts_are_kept_for_a_minute_and_then_refreshed_behind_it(department, reader):
    supervisor, now = reader("supervisor"), department.services.clock()

    async def reserve_after(minutes):
        department.services.clock = lambda: now + timedelta(minutes=minutes)
        return re.search(r"Резерв ([\d ,]+) ₽", (await supervisor.open("/board")).text)[1]

    async def is_refreshed():
        return await reserve_after(2) == "500,00"

    assert await reserve_after(0) == "0,00"
    await department.register(case(claim={"estimate": "500"}))
    assert [await reserve_after(minutes) for minutes in (0.5, 2)] == ["0,00", "0,00"]
    await eventually(is_refreshed)
    await department.register(case(claim={"estimate": "500"}))
    assert await reserve_after(600) == "1 000,00"


async def test_reassigning_many_gives_an_outcome_for_each(department, reader):
    department.add_user("second")
    claims = [
        await department.register(case(claim={"number": f"У-{number}", "handler": handler}))
        for number, handler in enumerate(("handler", "second"), 1)
    ]
    supervisor = reader("supervisor")
    form = (await supervisor.open("/claims")).form("/reassign")
    page = await supervisor.send(form, claim=[*claims, "gone"], handler="second")
    assert "У-1 передано У-2 уже у этого исполнителя — не передано Дела «gone» нет." in page.text
    assert [len(department.show(each)["journal"]) for each in claims] == [1, 0]
    assert (await supervisor.send(form, claim=claims, handler="nobody")).status == 422


async def finished(reader, page):
    async def over():
        shown = await reader.open(page.path)
        return None if "<progress" in shown.html else shown

    return await eventually(over)


async def test_a_register_is_checked_then_imported_and_exported(department, reader):
    rows = (
        "number;policy_number;rulebook;holder;starts;ends;sum_insured;peril;occurred_at;notified_at",
        "У-1;П-1;rossiya-household;Анна Примерова;01.01.2025;31.12.2025;1 000 000;fire;03.03.2025;04.03.2025",
        "У-2;П-2;rossiya-household;Борис Образцов;01.01.2025;31.12.2025;<i>много</i>;fire;03.03.2025;04.03.2025",
    )
    supervisor = reader("supervisor")
    form = (await supervisor.open("/imports")).form()
    checked = await finished(
        supervisor, await supervisor.send(form, files=file("реестр.csv", "\n".join(rows).encode()))
    )
    assert "Новых дел 1 Дополнено 0 Без изменений 0 Не принято строк 1" in checked.text
    assert "<i>много</i>" in checked.text
    assert listed(await supervisor.open("/claims")) == []
    refused = Page(await supervisor.http.get(f"{checked.path}/refused")).html
    assert ("Борис Образцов" in refused, "Анна Примерова" in refused) == (True, False)

    assert "импортирован" in (await finished(supervisor, await supervisor.send(checked.form("/confirm")))).text
    assert (await supervisor.send(checked.form("/confirm"))).status == 409
    (claim,) = listed(await supervisor.open("/claims"))
    for text, has_her in (("анна", True), ("борис", False)):
        (address,) = (await supervisor.open("/claims", text=text)).links("/claims.csv")
        assert ("Анна Примерова" in (await supervisor.http.get(address)).text) == has_her
    (address,) = (await supervisor.open(f"/claims/{claim}")).links(f"/claims/{claim}/dossier")
    assert zipfile.ZipFile(io.BytesIO((await supervisor.http.get(address)).content)).namelist()

    failed = await finished(supervisor, await supervisor.send(form, files=file("а.csv", b"a;b\n1;2")))
    assert ("поле «Файл соответствий»" in failed.text, "--mapping" in failed.text) == (True, False)
