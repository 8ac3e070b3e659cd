"""Printed documents, read back from the PDF. All names and figures are sample data."""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from pypdf import PdfReader

from claimclock.basics.errors import ClaimclockError
from claimclock.basics.text import show
from claimclock.law.tables import load_law
from claimclock.rulebooks.library import Library
from claimclock.settings import Insurer
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import run_case
from claimclock.states.journal import Actor
from claimclock.states.steps import read_step
from claimclock.templates.papers import PAPER_TITLES, paper_for, penalty_paper, render_pdf
from claimclock.templates.papers.words import in_words

LAW, LIBRARY = load_law(), Library()
INSURER = Insurer(
    "АО «Пример-Страхование»", "101000, Москва, ул. Примерная, д. 1", "+7 495 000-00-00", "7700000000",
    "1027700000000", "СИ № 0000", "П. П. Образцов", "Начальник отдела урегулирования убытков",
)  # fmt: skip
RARER = ("missed_inspection", "form_change", "complaint_extension", "award_order", "payee_order")
MAKS, PROMINSTRAKH = "maks-146.2", "prominstrakh-2016"


def step(name, day, /, **fields):
    return {"step": name, "at": day if day.startswith("20") else f"2025-{day}", **fields}


def ready(**loss):
    return [
        step("record_inspection", "04-24T11:00"),
        step("receive_documents", "04-28", documents="all"),
        step("assess_loss", "04-29", **(loss or {"amount": "184300.50"})),
    ]


SIGNED = [*ready(), step("sign_act", "05-13")]


def assess(steps, rulebook="rossiya-household", now="2025-12-01", claim=None, **policy):
    terms = {
        "number": "ИФ-2025/0147",
        "rulebook": rulebook,
        "holder": {"name": "Анна Примерова", "address": "Москва, ул. Образцовая, д. 5, кв. 12"},
        "starts": "2025-01-01",
        "ends": "2025-12-31",
        "sum_insured": 1000000,
        "insured_value": 1250000,
        "deductible": {"amount": 5000},
    }
    report = {
        "number": "У-118/25",
        "peril": "fire",
        "occurred_at": "2025-04-18T18:00",
        "notified_at": "2025-04-21T10:00",
    }
    case = Case.read({"policy": terms | policy, "claim": report | (claim or {}), "steps": steps})
    moment = datetime.fromisoformat(f"{now}T12:00").replace(tzinfo=ZoneInfo("Europe/Moscow"))
    return Assessment(run_case(case, LIBRARY.get(rulebook), LAW, moment, Actor("handler1")), moment)


def take(assessment, raw, actor):
    assessment.claim.take(read_step(raw), assessment.now, actor)
    return Assessment(assessment.claim, assessment.now)


def issued(assessment, language="ru", insurer=INSURER):
    papers = (paper_for(assessment, event, insurer, language) for event in assessment.claim.events)
    return [paper for paper in papers if paper]


def read(content):
    return PdfReader(BytesIO(render_pdf(json.loads(json.dumps(content)))))


def pages(paper):
    return [" ".join(page.extract_text().split()) for page in read(paper.content).pages]


def squeezed(text):
    return "".join(text.split())


def assert_prints(paper, *phrases, without=()):
    """Lines may break anywhere, so spaces are not compared."""
    text = " ".join(pages(paper))
    assert [phrase for phrase in phrases if squeezed(phrase) not in squeezed(text)] == [], text
    assert [phrase for phrase in without if squeezed(phrase) in squeezed(text)] == [], text


def whole_life():
    return assess(
        [
            step("request_documents", "04-22", documents=["ownership", "Photographs"], reason="To see the damage."),
            step("defer", "04-23", ground="criminal_case", reference="No. 12501", decisive=True),
            *ready(),
            step("resume", "04-30", outcome="terminated"),
            step("reject_document", "05-05", document="ownership", reason="No stamp."),
            step("receive_documents", "05-06", documents="all"),
            step("refuse", "05-07", ground="exclusion", clause="3.6.4", reason="The heater was left covered."),
            step("revoke_refusal", "05-12", reason="New evidence."),
            step("sign_act", "05-13"),
            step("record_payment", "06-03", amount=100000, reference="No. 481"),
            step("record_payment", "08-01", amount="43440.40"),
            step("pay_penalty", "08-04", amount=1000),
            step("waive_penalty", "08-05", amount=100, reason="Agreed."),
            step("receive_complaint", "08-06"),
            step("answer_complaint", "08-07", text="The penalty is being paid."),
        ],
        MAKS,
        number="P-147",
        holder={"name": "Sample Holder"},
        claim={"number": "C-118"},
    )


@pytest.mark.parametrize(
    ("amount", "words"),
    [
        ("0.00", "ноль рублей 00 копеек"),
        ("0.01", "ноль рублей 01 копейка"),
        ("1.10", "один рубль 10 копеек"),
        ("22.02", "двадцать два рубля 02 копейки"),
        ("111.11", "сто одиннадцать рублей 11 копеек"),
        ("1000", "одна тысяча рублей 00 копеек"),
        ("2001000.21", "два миллиона одна тысяча рублей 21 копейка"),
        ("1000000000.00", "один миллиард рублей 00 копеек"),
        ("1000000000000.00", "один триллион рублей 00 копеек"),
        ("9000000000001.99", "девять триллионов один рубль 99 копеек"),
    ],
)
def test_sums_in_words(amount, words):
    assert in_words(Decimal(amount)) == words


def test_each_step_issues_its_own_kind():
    kinds = [paper.kind for paper in issued(whole_life())]
    assert kinds == [
        "request",
        "deferral_notice",
        "inspection_act",
        "request",
        "refusal",
        "act",
        "penalty",
        "complaint_answer",
    ]
    # The rest are in test_untidy_papers.py.
    assert set(kinds) | set(RARER) == set(PAPER_TITLES)


def test_later_steps_leave_no_trace():
    whole = whole_life()
    claim = whole.claim
    for count, event in enumerate(claim.events, 1):
        then = type(claim)(claim.registered, claim.rulebook, LAW, claim.opened_at, claim.entries[:count])
        at_once = paper_for(Assessment(then, event.at.end(claim.facts.zone)), event, INSURER, "ru")
        assert paper_for(whole, event, INSURER, "ru") == at_once


def test_backdated_step_prints_its_own_request():
    later = assess([step("request_documents", "05-20", documents=["Смета"])], MAKS)
    both = take(later, step("request_documents", "04-22", documents=["Фотографии"]), Actor("handler1"))
    assert_prints(issued(both)[0], "Фотографии", "не позднее 22.05.2025", without=["Смета"])


def test_english_documents_have_no_russian():
    for paper in issued(whole_life(), "en", Insurer()):
        text = " ".join(pages(paper))
        assert PAPER_TITLES[paper.kind].en in text
        assert not re.search("[а-яё]", text, re.IGNORECASE)


def test_act():
    assert_prints(
        issued(assess(SIGNED))[-1],
        *INSURER,
        "Страховой акт № 1 от 13.05.2025 по делу № У-118/25",
        "Анна Примерова",
        "18.04.2025 18:00 (UTC+03:00)",
        "получен 28.04.2025",
        "184 300,50 × 1 000 000,00 / 1 250 000,00 п. 12.5",
        "142 440,40 ₽ (сто сорок две тысячи четыреста сорок рублей 40 копеек)",
        "Страховая выплата по договору страхования № ИФ-2025/0147",
        "(п. 12.8). Последний день — 23.05.2025",
        "Решение подписал(а): handler1",
        without=["утвердил"],
    )


def test_details_not_set_are_blank_lines():
    paper = issued(assess(SIGNED, claim={"number": None}), insurer=Insurer())[-1]
    assert_prints(paper, "Страховщик: ___", "ИНН ___", "делу № ___", "Банковские реквизиты ___", without=["None"])


@pytest.mark.parametrize(
    ("proposal", "kind"),
    [
        (step("sign_act", "05-05", for_approval=True), "act"),
        (step("refuse", "05-05", ground="exclusion", clause="3.6.4", reason="Причина.", for_approval=True), "refusal"),
    ],
)
def test_approval_issues_the_decision(proposal, kind):
    waiting = assess([*ready(), proposal], MAKS)
    assert [paper.kind for paper in issued(waiting)] == ["inspection_act"]
    paper = issued(take(waiting, step("approve", "05-07"), Actor("chief1", may_approve=True)))[-1]
    assert paper.kind == kind
    assert_prints(paper, "подписал(а): handler1, 05.05.2025", "утвердил(а): chief1, 07.05.2025", "от 07.05.2025")


def test_supplementary_act():
    more = [step("assess_loss", "06-02", amount="194300.50"), step("sign_act", "06-03")]
    _, first, second = issued(assess([*SIGNED, *more]))
    assert_prints(first, "142 440,40", without=["Дополнительный", "194 300,50"])
    assert second.title.ru == "Дополнительный страховой акт"
    assert_prints(
        second, "№ 1 от 13.05.2025 на 142 440,40 ₽", "Доплатить", "8 000,00 ₽ (восемь тысяч рублей 00 копеек)"
    )


@pytest.mark.parametrize(("form", "words"), [("repair", "ремонт повреждённого"), ("replacement", "замена имущества")])
def test_act_in_kind(form, words):
    assessment = assess([*ready(), step("sign_act", "05-13", form=form)], MAKS)
    assert_prints(issued(assessment)[-1], words, "п. 9.6", "30 рабочих дней", "п. 9.10", without=["Назначение платежа"])
    assert_prints(penalty_paper(assessment, INSURER, "ru"), "в натуральной форме в расчёт не входит")


def test_mortgage_act_pays_the_lender_first():
    lender = {"name": "АО «Пример-Банк»", "loan_number": "КД-77", "loan_date": "2020-02-03", "account": "р/с 40702"}
    steps = [*ready(amount=305000, lender_debt=200000), step("sign_act", "05-05")]
    assert_prints(
        issued(assess(steps, "rossiya-mortgage", lender=lender))[-1],
        "Кредитор: АО «Пример-Банк» Сумма 200 000,00 ₽ (двести тысяч рублей 00 копеек)",
        "кредитному договору № КД-77 от 03.02.2020",
        "Страхователь: Анна Примерова Сумма 100 000,00 ₽",
    )


def test_inspection_act_takes_what_is_unsaid_from_the_plan():
    steps = [
        step("schedule_inspection", "04-22", place="Квартира 12", inspector="И. И. Плановый"),
        step(
            "record_inspection", "04-24T11:00", inspector="О. О. Примеров", findings="Кухня: копоть, 12 м².\nЗал: цел."
        ),
    ]
    paper = issued(assess(steps))[0]
    assert_prints(paper, "Квартира 12", "О. О. Примеров", "копоть, 12 м².", "п. 11.2", without=["Плановый"])


def test_requests_name_their_due_days():
    first, _, _, rejected, *_ = issued(whole_life())
    assert_prints(first, "Photographs п. 9.2 не позднее 22.05.2025 п. 8.2.4.6", "To see the damage.", "ещё не получены")
    assert_prints(rejected, "не может быть принят", "No stamp.", "не позднее 04.06.2025", "Срок остановлен")


def test_request_invents_no_term_and_a_late_one_stops_nothing():
    paper = issued(assess([*ready(), step("request_documents", "07-01", documents=["Смета"])]))[-1]
    assert_prints(paper, "не установлен", without=["Срок остановлен", "не позднее"])


def test_deferral_notices():
    steps = [
        step("defer", "04-22", ground="deficient_documents", reference="Письмо № 5"),
        step("resume", "05-02", outcome="lifted"),
        step("defer", "05-05", ground="deficient_documents", reference="Письмо № 6"),
        step("defer", "05-06", ground="criminal_case", reference="Дело № 7"),
    ]
    first, second, payout = issued(assess(steps, PROMINSTRAKH))
    assert_prints(first, "принятие решения", "Письмо № 5", "по 21.05.2025 включительно", "п. 10.3.4")
    assert_prints(second, "Письмо № 6", "по 24.05.2025 включительно")
    assert_prints(payout, "выплата по заявленному событию отсрочена (п. 10.3.5)", without=["включительно"])


@pytest.mark.parametrize(
    ("before", "refusal", "changes", "phrases"),
    [
        (
            [],
            {"ground": "exclusion", "clause": "3.6.4"},
            {},
            ["(п. 3.6.4) Исключение", "инструкции производителя (п. 3.6.4)"],
        ),
        (
            [],
            {"ground": "late_notice", "prejudice": "Следы утрачены."},
            {"claim": {"notified_at": "2025-04-25"}},
            ["Последний день — 22.04.2025. Получено 25.04.2025", "(ст. 961 ГК РФ): Следы утрачены."],
        ),
        (
            [step("request_documents", "04-22", documents=["Смета"])],
            {"ground": "missing_documents"},
            {},
            ["не представлены", "Смета", "22.05.2025"],
        ),
        ([], {"ground": "not_covered"}, {"perils": ["water"]}, ["Риск «Пожар» не застрахован", "п. 3.4"]),
        (ready(amount=4000), {"ground": "below_deductible"}, {}, ["4 000,00 ₽ при франшизе 5 000,00 ₽ (п. 4.9)"]),
    ],
)
def test_refusal_makes_out_its_ground(before, refusal, changes, phrases):
    steps = [*before, step("refuse", "06-02", reason="Мотив отказа.", **refusal)]
    paper = issued(assess(steps, MAKS, **changes))[-1]
    complaints = ["10 рабочих дней (п. 10.1)", "ст. 16 Закона № 123-ФЗ", "финансовому уполномоченному", "ст. 966 ГК РФ"]
    assert_prints(paper, "Мотив отказа.", *phrases, *complaints)


def test_a_company_is_not_sent_to_the_ombudsman():
    steps = [step("refuse", "06-02", ground="exclusion", clause="3.6.4", reason="Мотив.")]
    paper = issued(assess(steps, MAKS, holder={"name": "ООО «Пример»", "kind": "company"}))[-1]
    assert_prints(paper, "оспорить в суде", without=["123-ФЗ", "уполномоченному"])


def test_no_penalty_paper_before_an_act():
    assert penalty_paper(assess(ready()), INSURER, "ru") is None


def test_contract_penalty():
    assert_prints(penalty_paper(assess(SIGNED, now="2025-05-23"), INSURER, "ru"), "Просрочки нет", "ноль рублей")
    assert_prints(
        penalty_paper(assess(SIGNED, now="2025-06-02"), INSURER, "ru"),
        "по состоянию на 02.06.2025",
        "24.05.2025 02.06.2025 142 440,40 10 0,01% 142 440,40 × 10 × 0,01% 142,44",
        "(п. 12.8): 142,44 ₽ (сто сорок два рубля 44 копейки)",
        "начиная с 03.06.2025",
        without=["предварительно", "*"],
    )


def test_interest_shows_every_period_and_what_is_settled():
    assessment = whole_life()
    formulas = [period.formula.to("ru") for period in assessment.penalty.periods]
    assert len(formulas) == 4
    assert_prints(
        penalty_paper(assessment, INSURER, "ru"),
        *formulas,
        "ст. 395 ГК РФ",
        "No. 481 −100 000,00 43 440,40",
        in_words(assessment.penalty.amount),
        "Выплачено пени 1 000,00 ₽ Списано пени 100,00 ₽",
        f"Осталось выплатить {show(assessment.penalty_owed, 'ru')}",
    )
    assert_prints(issued(assessment)[-2], "на 04.08.2025", "Выплачено пени 1 000,00 ₽ Списано пени 0,00 ₽")


def test_penalty_of_two_acts_with_a_revaluation():
    policy = {"currency": "USD", "premium_paid_on": "2025-01-01", "premium_rate": 100, "deductible": None}
    steps = [
        *ready(amount=1000, currency="USD", exchange_rate=80),
        step("sign_act", "05-13"),
        step("revalue_act", "06-02", exchange_rate=90),
        step("record_payment", "06-02", amount=72000),
        step("assess_loss", "06-03", amount=2000, currency="USD", exchange_rate=90),
        step("sign_act", "06-04"),
    ]
    assessment = assess(steps, **policy)
    assert_prints(issued(assessment)[1], "1 000 000,00 USD")
    assert_prints(
        penalty_paper(assessment, INSURER, "ru"),
        "по курсу дня выплаты (п. 8.8) 8 000,00 72 000,00",
        "Дополнительный страховой акт № 2",
        *(period.formula.to("ru") for period in assessment.penalty.periods),
    )


def test_interest_past_the_rate_table_is_provisional():
    confirmed = LAW.key_rate.confirmed_through
    paper = penalty_paper(assess(SIGNED, MAKS, now=f"{confirmed.year + 1}-06-01"), INSURER, "ru")
    assert_prints(paper, "начислено, предварительно", f"* Ключевая ставка подтверждена по {confirmed:%d.%m.%Y}")


def test_markup_in_users_text_prints_literally():
    markup = r'#panic("x") *a* _b_ $x^2$ `c` @ref <tag> [d] {e} \n // f /* g */ -- ~ = h #read("layout.typ")'
    steps = [
        step("request_documents", "04-22", documents=[markup], reason=markup),
        step("record_inspection", "04-23", findings=markup),
        *ready(items=[{"name": markup, "amount": 50000}])[1:],
        step("sign_act", "05-13"),
    ]
    for paper in issued(assess(steps)):
        assert_prints(paper, markup)
    assert_prints(issued(assess(SIGNED), insurer=Insurer(name=markup))[0], markup)


def test_long_table_repeats_its_header_and_pages_are_numbered():
    items = [{"name": f"Предмет {number}.", "amount": 100} for number in range(200)]
    texts = pages(issued(assess([*ready(items=items), step("sign_act", "05-13")]))[-1])
    assert len(texts) > 4
    assert re.findall(r"Предмет (\d+)\.", " ".join(texts)) == [str(number) for number in range(200)]
    for number, text in enumerate(texts, 1):
        assert f"Стр. {number} из {len(texts)}" in text
        assert "Предмет" not in text or "Статья и расчёт" in text


def test_signatures_never_stand_alone():
    page_counts = set()
    for count in range(1, 22):
        steps = [step("record_inspection", "04-24", findings="\n".join(["Строка."] * count))]
        texts = pages(issued(assess(steps))[0])
        page_counts.add(len(texts))
        assert "Акт фиксирует состояние" in texts[-1]
        assert texts[-1].count("подпись") == 2
    assert page_counts == {1, 2}


def test_unbroken_words_wrap():
    steps = [
        step("request_documents", "04-22", documents=["Щ" * 300], reason="Ж" * 5000),
    ]
    reader = read(issued(assess(steps, holder={"name": "Ю" * 60}))[0].content)
    text = "\n".join(page.extract_text() for page in reader.pages)
    # At these sizes no more letters than this fit the page, the cell and the address.
    for letter, count, fit in (("Ж", 5000, 52), ("Щ", 300, 32), ("Ю", 60, 24)):
        assert text.count(letter) == count
        assert max(line.count(letter) for line in text.splitlines()) <= fit


def test_same_content_gives_same_bytes_in_any_thread():
    contents = [paper.content for paper in issued(assess(SIGNED))]
    alone = [render_pdf(content) for content in contents]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(render_pdf, contents * 4)) == alone * 4
    assert PdfReader(BytesIO(alone[0])).metadata.creation_date is None


def test_format_1_still_renders():
    """Stored documents look like this. Never edit it to suit a change of the layout."""
    blocks = [
        {"type": "letterhead", "name": "w01", "lines": ["w02"]},
        {"type": "addressee", "reference": ["w03"], "to": ["w04"]},
        {"type": "title", "text": "w05", "subtitle": "w06"},
        {"type": "heading", "text": "w07"},
        {"type": "paragraph", "text": "w08", "style": "strong"},
        {"type": "fields", "rows": [["w09", "w10"]]},
        {
            "type": "table",
            "columns": [{"title": "w11", "share": 0, "align": "right"}, {"title": "w12", "share": 1, "align": "left"}],
            "rows": [[1, {"text": "w13", "note": "w14"}]],
            "total": ["w15", "w16"],
        },
        {"type": "ruled", "count": 2},
        {"type": "signatures", "rows": [["w17", "w18"]], "captions": ["w19", "w20"], "seal": "w21"},
    ]
    content = {"format": 1, "language": "en", "title": "w22", "page": ["w23", "w24"], "blocks": blocks}
    found = re.findall(r"w(\d\d)", read(content).pages[0].extract_text())
    assert sorted(map(int, found)) == list(range(1, 25))


def test_unknown_format_is_refused():
    with pytest.raises(ClaimclockError, match="format 99"):
        render_pdf({"format": 99})


def test_issuing_does_not_load_the_compiler():
    code = (
        "import sys; from tests.templates.test_papers import issued, whole_life;"
        "print(len(issued(whole_life())), 'typst' in sys.modules)"
    )
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["8", "False"]
