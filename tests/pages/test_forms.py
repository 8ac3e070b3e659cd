import asyncio
import json
import re
from datetime import timedelta
from typing import ClassVar, Literal
from zoneinfo import ZoneInfo

import pytest

from claimclock.basics.errors import Problem, Unavailable
from claimclock.basics.models import Line
from claimclock.basics.text import Name, Text, joined, to_type
from claimclock.demo.samples import sample_cases
from claimclock.money.loss import Exclusion, Item
from claimclock.money.parties import Lender, Party, Representative, Sharer
from claimclock.money.policy import CoverFact, Deductible, Policy, Terms
from claimclock.states.opening import Report
from claimclock.states.steps import STEPS, Step
from claimclock.web.pages.display.messages import plain
from claimclock.web.pages.forms.fields import field_of
from tests.pages.reader import steps_of
from tests.support.cases import case, ready_for_the_act, unpaid_act

MODELS = (
    *STEPS.values(),
    Item,
    Policy,
    Party,
    Lender,
    Deductible,
    Terms,
    CoverFact,
    Report,
    Sharer,
    Representative,
    Exclusion,
)
BANK = {
    "account": "03000000000000000001",
    "bic": "000000001",
    "name": "Банк-образец",
    "correspondent": "40102" + "0" * 15,
}
RICH_POLICY = {
    "insured_value": "1250000.50",
    "timezone": "Asia/Yekaterinburg",
    "perils": ["fire", "water"],
    "deductible": {"kind": "conditional", "percent": "1.125"},
    "first_risk": True,
    "other_sums_insured": ["100000", "200000.10"],
    "terms": {"decision": "12 working days", "inspection": "48 working hours", "penalty": "0.05% a day"},
    "beneficiary": {"name": "ООО «Образец»", "kind": "company", "inn": "0000000018", "bank": BANK},
    "weights": {"roof": "7.5"},
    "cover": [{"kind": "missed_instalment", "starts": "2025-06-01", "ends": "2025-06-05"}],
}


def test_every_field_and_choice_has_a_russian_name():
    for model in MODELS:
        for name in model.model_fields.keys() - {"step"}:
            field = field_of(model, name)
            titles = [field.label, *(() if name == "language" else field.choices.values())]
            assert all(isinstance(each, Text) and re.search("[А-я]", each.ru) for each in titles), (model, name)


@pytest.mark.parametrize(
    ("language", "said", "typed", "shown"),
    [
        (
            "ru",
            Problem("items[1].value", Text("не с {kind}", "not with {kind}", kind=Name("theft"))).text,
            "items[1].value: не с theft",
            "«Позиция 2, Стоимость имущества»: не с «Хищение»",
        ),
        ("ru", joined(["amount {x}", [Name("amount"), 5]]), "amount {x} amount, 5", "amount {x} «Сумма», 5"),
        ("en", joined(["Record", Name("send_refusal")]), "Record send_refusal", "Record 'Send the written refusal'"),
        ("en", joined(["Mark it", to_type("decisive: true")], ""), "Mark it (`decisive: true`)", "Mark it"),
        ("en", Problem("--sheet", Text("нет", "none")).text, "--sheet: none", "the field 'Sheet': none"),
        ("en", joined([Name("no_such_field")]), "no_such_field", "no_such_field"),
    ],
)
def test_a_page_labels_the_names_in_a_message_also_after_it_was_stored(language, said, typed, shown):
    for text in (said, Text.of(json.loads(json.dumps(said.packed())))):
        assert (text.to(language), plain(text, language)) == (typed, shown)


def test_a_new_step_needs_no_entry_in_the_pages_labels(monkeypatch):
    monkeypatch.setitem(STEPS, "sample", None)  # So that it is forgotten afterwards.

    class Sample(Step):
        step: Literal["sample"] = "sample"
        colour: Literal["red", "blue"] = "red"
        size: Line | None = None
        labels: ClassVar = {"colour": Text("Цвет", "Colour"), "red": Text("Красный", "Red")}

    colour, size = field_of(Sample, "colour"), field_of(Sample, "size")
    assert (colour.label.ru, colour.choices, size.label.ru) == (
        "Цвет",
        {"red": Sample.labels["red"], "blue": "blue"},
        "size",
    )


async def test_russian_pages_show_no_code_name_in_any_state(department, reader):
    department.add_user("handler2", authority_limit="300000")
    for login in ("handler", "handler2", "supervisor", "admin"):
        department.change_user(login, name="Сотрудник")
    today, supervisor = department.today(), reader("supervisor")
    cases = list(sample_cases(today, department.store.reference.law().calendar))
    claims = [await department.register(each, by=each["claim"]["handler"]) for each in cases]
    pages = [await supervisor.open(each) for each in ("/", "/board", "/claims", *(f"/claims/{id}" for id in claims))]
    pages += [await supervisor.tab(id, tab) for id in claims for tab in ("money", "policy", "journal")]
    for number, name in enumerate(STEPS):
        pages.append(await supervisor.open(f"/claims/{claims[number % len(claims)]}/steps/{name}"))
        if name != "correct" and "/steps/" in pages[-1].forms[-1].action:
            pages.append(await supervisor.send(pages[-1].form(), at="31.02.2026"))
    for page in pages:
        assert page.status in (200, 422), page.url
        words = re.findall(r"\b[a-z][a-z_]+\b", re.sub(r"\S+@\S+", "", page.text))
        assert not words, page.url


async def test_a_form_keeps_what_was_typed_and_names_the_field(department, reader):
    claim, handler = await department.register(unpaid_act()), reader("handler")
    form = (await handler.open(f"/claims/{claim}/steps/record_payment")).form()
    page = await handler.send(form, amount="много", reference="п/п 7", at="05.03.2026")
    assert (page.status, page.attribute("f-amount", "aria-invalid")) == (422, "true")
    assert "Сумма: «много» — не число" in page.text
    assert [page.form().values[name] for name in ("amount", "reference", "at")] == [
        ["много"],
        ["п/п 7"],
        ["05.03.2026"],
    ]
    assert page.form().values["key"] != form.values["key"]

    page = await handler.send(page.form(), amount="900 000")
    assert (page.status, "Укажите не больше 200 000,00 ₽" in page.text) == (409, True)
    await handler.send(page.form(), amount="12 500,50")
    to_the_holder = {"payee": "holder", "name": "Анна Примерова", "advance": False}
    assert department.show(claim)["payments"] == [
        {"at": "2026-03-05", "amount": "12500.50", "reference": "п/п 7", **to_the_holder}
    ]


async def test_a_double_click_records_once(department, reader):
    claim, handler = await department.register(unpaid_act()), reader("handler")
    form = (await handler.open(f"/claims/{claim}/steps/record_payment")).form()
    pages = await asyncio.gather(*(handler.send(form, amount="100") for _ in range(3)))
    assert {page.path for page in pages} == {f"/claims/{claim}"}
    assert "уже записана с другими значениями" in (await handler.send(form, amount="200")).text
    assert department.show(claim)["paid"] == "100.00"


async def test_a_form_whose_answer_was_lost_keeps_its_key(department, reader, monkeypatch):
    claim, handler, take = await department.register(case()), reader("handler"), department.desk.take

    async def unanswered(*given):
        await take(*given)
        raise Unavailable("no answer")

    monkeypatch.setattr(department.desk, "take", unanswered)
    page = await handler.step(claim, "note", text="Звонок")
    assert page.status == 503
    monkeypatch.undo()
    assert (await handler.send(page.form())).path == f"/claims/{claim}"
    assert steps_of(department, claim) == ["note"]


async def test_a_blocked_step_says_why_and_what_would_allow_it_in_both_languages(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    page = await handler.open(f"/claims/{claim}/steps/record_payment")
    assert "Страховой акт не подписан. Основание: п. 12.8. Сначала подпишите акт." in page.text
    page = await handler.send(page.form("/language"), language="en")
    assert "No act is signed. See clause 12.8. Sign the act first." in page.text


async def test_a_preview_shows_the_deadlines_move_and_records_nothing(department, reader):
    claim, handler = await department.register(case("maks-146.2", ready_for_the_act(at=None))), reader("handler")
    page = await handler.open(f"/claims/{claim}/steps/request_documents")
    assert re.search(r"Решение о выплате [\d.]+ идёт → приостановлен", page.text)
    page = await handler.send(page.form(), documents="Смета\nФото", preview="yes")
    assert ("Документы по запросу" in page.text, page.form().values["documents"]) == (True, ["Смета\nФото"])
    assert "request_documents" not in steps_of(department, claim)
    await handler.send(page.form())
    assert department.show(claim)["journal"][-1]["documents"] == ["Смета", "Фото"]


async def test_a_loss_takes_several_items_and_skips_blank_rows(department, reader):
    claim, handler = await department.register(case("yuzhuralzhaso-2015")), reader("handler")
    first = {"items.0.kind": "damage", "items.0.materials": "1 000", "items.0.element": "roof"}
    page = await handler.step(claim, "assess_loss", first, more="items")
    page = await handler.send(page.form(), {"items.5.kind": "theft"})
    assert page.attribute("f-items.1.value", "aria-invalid") == "true"
    await handler.send(page.form(), {"items.1.value": "500,25"})
    assert department.show(claim)["indemnity"] == "1500.25"
    again = await handler.open(f"/claims/{claim}/steps/assess_loss")
    assert again.form().values["items.1.value"] == ["500,25"]


async def test_a_correction_is_prefilled_and_keeps_the_entrys_exact_time(department, reader):
    claim, handler = await department.register(case(steps=ready_for_the_act(at=None))), reader("handler")
    page = await handler.open(f"/claims/{claim}/steps/correct", index=3)
    assert page.form().values["items.0.amount"] == ["200\u00a0000,00"]
    assert "Причина исправления: обязательное поле" in (await handler.send(page.form())).text
    await handler.send(page.form(), {"items.0.amount": "20 000"}, correction="Лишний ноль")
    shown = department.show(claim)
    assert (shown["indemnity"], shown["journal"][4]["replacement"]["at"]) == ("20000.00", shown["journal"][3]["at"])
    page = await handler.open(f"/claims/{claim}/steps/correct", index=3)
    assert page.form().values["items.0.amount"] == ["20\u00a0000,00"]
    await handler.send(page.form(), correction="Не то дело", void="yes")
    assert "indemnity" not in department.show(claim)


@pytest.mark.parametrize("language", ["ru", "en"])
async def test_an_amendment_records_only_what_changed(department, reader, language):
    department.change_user("handler", language=language)
    claim = await department.register(case("yuzhuralzhaso-2015", notified="2025-03-03T10:00:30", **RICH_POLICY))
    handler = reader("handler")
    assert (await handler.step(claim, "amend", reason="Ничего")).status == 422
    await handler.step(claim, "amend", {"policy.holder.email": "", "policy.first_risk": []}, reason="Ошибка")
    (entry,) = department.show(claim)["journal"]
    assert (entry["policy"], entry.get("claim")) == ({"holder": {"email": None}, "first_risk": None}, None)


async def test_a_known_policy_fills_itself_in_and_registers_once(department, reader):
    first = await department.register(case("yuzhuralzhaso-2015", number="КВ-1", **RICH_POLICY))
    handler = reader("handler")
    page = await handler.send((await handler.open("/register")).form(), {"policy.number": "кв-1"}, find="yes")
    assert "Полис известен" in page.text
    event = {"claim.peril": "fire", "claim.occurred_at": "03.03.2025 09:00"}
    differing = await handler.send(page.form(), event | {"policy.sum_insured": "5", "policy.first_risk": []})
    assert "По первому риску: в сохранённом полисе иначе: да" in differing.text
    assert differing.attribute("f-policy.sum_insured", "aria-invalid") == "true"
    one, other = await asyncio.gather(handler.send(page.form(), event), handler.send(page.form(), event))
    assert (one.path == other.path, f"/claims/{first}" in one.links(), "это повтор" in one.text) == (True, True, True)
    with department.store.db.read() as connection:
        old, new = (department.store.load(connection, each).claim.facts for each in (first, one.path[8:]))
    assert new.policy == old.policy
    # The time that the form offered is now, though the policy's zone is not the office's.
    assert new.zone == ZoneInfo("Asia/Yekaterinburg")
    assert department.services.clock() - new.notified.time < timedelta(minutes=10)

    cleared = await handler.send(page.form(), {"policy.number": "КВ-2"}, find="yes")
    assert cleared.form().values["policy.holder.name"] == [""]


async def test_the_rulebook_decides_the_perils_and_the_terms_to_ask_for(reader):
    handler = reader("handler")
    mortgage, standard = [
        await handler.open("/register", rulebook=each) for each in ("rossiya-mortgage", "standard-property")
    ]
    assert ["title" in page.form().choices["claim.peril"] for page in (mortgage, standard)] == [True, False]
    assert ["policy.lender.name" in page.form().controls for page in (mortgage, standard)] == [True, False]
    assert [page.attribute("f-policy.terms.payout", "aria-required") for page in (mortgage, standard)] == [None, "true"]


async def test_an_act_above_the_limit_waits_for_a_supervisor_who_alone_sees_exposure(department, reader):
    department.change_user("handler", authority_limit="1000")
    claim = await department.register(case(steps=ready_for_the_act()))
    handler, supervisor = reader("handler"), reader("supervisor")
    page = await handler.step(claim, "sign_act")
    assert "Ждёт утверждения: страховой акт на 200 000,00 ₽" in page.text
    assert ["Судебный риск" in (await each.tab(claim, "money")).text for each in (handler, supervisor)] == [False, True]
    assert "Своё решение утвердить нельзя" in (await handler.open(f"/claims/{claim}/steps/approve")).text
    assert page.path in (await supervisor.open("/")).links()
    await supervisor.step(claim, "approve")
    assert department.show(claim)["state"] == "paying"
