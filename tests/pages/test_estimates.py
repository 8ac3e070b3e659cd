"""The estimate's grid, rows pasted from Excel, steps that share a form, and drafts."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from claimclock.basics.errors import BadInput
from claimclock.money.loss import Item
from claimclock.web.pages.forms.pasted import pasted_rows
from tests.pages.reader import steps_of
from tests.support.cases import case, ready_for_the_act

CEILING = {"name": "Потолок", "quantity": "18,5", "price": "640,00"}


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Потолок\t18,5\t640,00\r\n", [CEILING]),
        ("\ufeffКомната\t\t\n1\tПотолок\tм2\t18,5\t640,00\n\tИтого\t\t\t11 840\n\t\t\t\t11 840",
         [CEILING | {"unit": "м2"}]),
        ('"Дверь\n""Люкс"""\t12\u00a0000 ₽', [{"name": 'Дверь "Люкс"', "amount": "12 000 ₽"}]),
        ('"Люкс", дверь\t100', [{"name": '"Люкс", дверь', "amount": "100"}]),
        ("№\tЦена, руб.\tНаименование работ\tКол-во\n1\t640,00\tПотолок\t18,5", [CEILING]),
        (
            "Item\tMaterials\tLabour\tWear, %\tTotal\nFloor\t100\t50\t10\t140",
            [{"name": "Floor", "materials": "100", "labour": "50", "wear_percent": "10", "kind": "damage"}],
        ),
    ],
)  # fmt: skip
def test_pasted_rows_are_read_by_their_headings_or_their_order(text, rows):
    assert pasted_rows(text) == [{name: [cell] for name, cell in row.items()} for row in rows]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Потолок\tм2\t18,5", "line 1: needs a name"),
        ("Пол\t2\t100\nПотолок\t18,5\t", "line 2: has fewer"),
        ("Пол\t1\t2\nПотолок\t1\t2\t3\t4", "line 2: needs a name"),
        ("Пол\t1\t2\nПотолок\t#ЗНАЧ!", "line 2: needs a name"),
        ("Название\tЦена\tКоэффициент\nПол\t1\t2", "Коэффициент"),
        ("Пол\t1\n" * 201, "at most 200 items"),
        ("я" * 100_001, "longer than"),
    ],
    ids=lambda given: (given or "")[:20],
)
def test_pasted_rows_that_could_be_misread_are_refused(text, cause):
    with pytest.raises(BadInput, match=cause):
        pasted_rows(text)


@pytest.mark.parametrize(("kind", "name"), [(None, "amount"), ("damage", "materials"), ("theft", "value")])
def test_quantity_and_price_give_an_items_figure_and_must_agree_with_it(kind, name):
    item = Item.read({"kind": kind, "quantity": "0,125", "price": "100.20"})
    assert (str(getattr(item, name)), Item.read(item.as_json())) == ("12.53", item)
    with pytest.raises(BadInput, match=f"{name}: the quantity times the price is 12.53"):
        Item.read(item.as_json() | {name: "12.52"})


async def test_an_estimate_follows_a_changed_price_and_leaves_out_a_refused_item(department, reader):
    claim, handler = await department.register(case("invented-home")), reader("handler")
    page = await handler.step(claim, "assess_loss", pasted="Потолок\t1\t2\t3\t4", more="pasted")
    assert (page.attribute("f-pasted", "aria-invalid"), steps_of(department, claim)) == ("true", [])
    page = await handler.send(page.form(), pasted="Потолок\t18,5\t640\nРама\t1\t900", more="pasted")
    assert [page.form().values[name] for name in ("items.1.price", "pasted")] == [["900"], [""]]
    await handler.send(page.form(), {"items.1.excluded.clause": "4.2", "items.1.excluded.reason": "Сгнила"})
    assert department.show(claim)["indemnity"] == "11840.00"
    await handler.step(claim, "assess_loss", {"items.0.price": "1000"})
    assert department.show(claim)["indemnity"] == "18500.00"
    assert "Не возмещается: Рама, 900,00 ₽ Сгнила · п. 4.2" in (await handler.tab(claim, "money")).text


async def test_two_steps_of_one_form_are_each_recorded_once(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    form = (await handler.open(f"/claims/{claim}/steps/assess_loss")).form()
    typed = {"items.0.amount": "100", "also.step": "yes", "also.at": "04.03.2025"}
    page = await handler.send(form, typed | {"also.at": "вчера утром"})
    assert (page.attribute("f-also.at", "aria-invalid"), steps_of(department, claim)) == ("true", [])
    assert [(await handler.send(form, typed)).path for _ in range(2)] == [f"/claims/{claim}"] * 2
    assert steps_of(department, claim) == ["assess_loss", "record_inspection"]


async def test_a_second_step_that_is_refused_says_why_and_leaves_the_first(department, reader):
    claim = await department.register(case(steps=[*ready_for_the_act(at=None), {"step": "sign_act"}]))
    page = await reader("handler").step(claim, "record_payment", {"also.step": "yes"}, amount="100")
    assert ("Записано в журнал" in page.text, "Не возмещено 199 900,00 ₽" in page.text) == (True, True)
    assert steps_of(department, claim)[-1] == "record_payment"


@pytest.mark.parametrize(
    ("step", "typed", "words"),
    [
        ("sign_act", {}, "200 000,00"),
        ("refuse", {"ground": "exclusion", "clause": "4.1", "reason": "Поджог"}, "Поджог"),
    ],
)
async def test_a_draft_shows_the_decision_and_records_nothing(department, reader, step, typed, words):
    department.change_user("handler", authority_limit="1000")
    claim, handler = await department.register(case("invented-home", ready_for_the_act())), reader("handler")
    form, before = (await handler.open(f"/claims/{claim}/steps/{step}")).form(), department.show(claim)
    response = await handler.http.post(form.action, data=form.values | typed | {"draft": "yes"})
    text = " ".join(" ".join(each.extract_text() for each in PdfReader(BytesIO(response.content)).pages).split())
    assert text.startswith("ПРОЕКТ") and words in text
    assert [department.show(claim)[name] for name in ("journal", "papers")] == [before["journal"], before["papers"]]
