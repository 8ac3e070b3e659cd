"""A supervisor matches a register's own headings and words, and its claims show what is unknown."""

from tests.pages.reader import file
from tests.pages.test_lists import finished
from tests.registers.support import rows_of

REGISTER = """\
Шифр;Кто;Бумага;Когда было;Напасть;Как дела;Отдали;Когда отдали
1;Анна Примерова;П-1;03.03.2025;<b>мокро</b>;готово;5000;20.03.2025
2;Борис Образцов;П-2;04.03.2025;;Отказ;;
3;Вера Тестова;П-3;05.03.2025;;В работе;;
""".encode()
COLUMNS = ("number", "holder", "policy_number", "occurred_at", "peril", "status", "paid", "record_payment")


async def test_columns_and_words_are_matched_and_saved_and_the_claims_open(department, reader):
    supervisor = reader("supervisor")
    upload = (await supervisor.open("/imports")).form()
    unread = await finished(supervisor, await supervisor.send(upload, files=file("свой.csv", REGISTER)))
    assert "Когда было" in unread.text and "/confirm" not in unread.html

    chosen = {f"column-{place}": name for place, name in enumerate(COLUMNS)} | {"rulebook": "rossiya-household"}
    assert (await supervisor.send(unread.form("/match"), chosen | {"column-0": "nothing"})).status == 422
    read = await finished(supervisor, await supervisor.send(unread.form("/match"), chosen))
    assert "Новых дел 3" in read.text and "<b>мокро</b>" in read.text
    assert (await supervisor.send(unread.form("/match"), chosen)).status == 409

    words = {"word-0": "paid", "word-1": "water", "save": "1"}
    await finished(supervisor, await supervisor.send(read.form("/match"), words))
    saved = (await supervisor.http.get("/imports/mapping.json")).json()
    assert saved["values"] == {"status": {"готово": "paid"}, "peril": {"<b>мокро</b>": "water"}}

    sent = await supervisor.send(upload, {"rulebook": "rossiya-household"}, files=file("другой.csv", REGISTER))
    again = await finished(supervisor, sent)
    await finished(supervisor, await supervisor.send(again.form("/confirm")))
    claims = [each.id for each in rows_of(department.store)]
    assert len(set(claims)) == 3
    for claim in set(claims):
        page = await supervisor.open(f"/claims/{claim}")
        assert "страховая сумма" in page.text
        for address in {each for each in page.links(f"/claims/{claim}") if "/steps/" not in each}:
            shown = await supervisor.http.get(address)
            assert shown.status_code == 200, address
            assert address.endswith(".zip") or ("999\u00a0999" not in shown.text and "января 1990" not in shown.text), (
                address
            )

    still_open = claims[-1]
    assert (await supervisor.open(f"/claims/{still_open}/steps/amend")).form().values["policy.sum_insured"] == [""]
    await supervisor.step(still_open, "amend", {"reason": "По полису", "policy.sum_insured": "70000"})
    asked = (await supervisor.open(f"/claims/{still_open}")).text
    assert "В реестре не было: начало страхования, окончание страхования, риск." in asked
