"""The documents of claims that leave the usual path. All names and figures are sample data."""

import json
import re

import pytest

from claimclock.templates.papers import penalty_paper
from tests.templates.test_papers import INSURER, MAKS, RARER, SIGNED, assert_prints, assess, issued, pages, ready, step

HOME = "invented-home"
CO_OWNERS = [
    {"name": "Anna Sample", "share": "2/3", "account": "40817810000000000001"},
    {"name": "Boris Sample", "share": "1/3"},
]
HEIRS = [{"name": "Vera Sample", "account": "40817810000000000002"}, {"name": "Gleb Sample"}]
ITEMS = [
    {"name": "Ceiling", "amount": "100000.01"},
    {"name": "Old pipe", "amount": 7000, "excluded": {"clause": "3.6.4", "reason": "It had rusted through."}},
]
REFUSE = step("refuse", "05-07", ground="exclusion", clause="3.6.4", reason="The heater was left covered.")
AWARD = {"by": "court", "reference": "2-100/2025", "due": "2025-10-01"}
PLAIN = {"insured_value": None, "deductible": None}


def untidy_life():
    return assess(
        [
            step("schedule_inspection", "04-21", scheduled_for="2025-04-23T11:00", inspector="I. Sample"),
            step("record_missed_inspection", "04-23T11:30", reason="Nobody opened the door."),
            *ready(items=ITEMS),
            step("record_advance", "04-30", amount=10000, payee="Boris Sample"),
            step("sign_act", "05-13", form="repair"),
            step("change_form", "05-20", form="money", reason="The contractor gave up."),
            step("change_payee", "05-21", cause="inheritance", reference="77 AA 1", payees=HEIRS,
                 replaces="Anna Sample"),
            step("agree_term", "06-01", deadline="complaint_reply", term="60 days"),
            step("receive_complaint", "06-02", about_money=False),
            step("extend_complaint", "06-03", reason="The contractor's report."),
            step("record_award", "09-01", **AWARD, fine=5000, costs=1000),
        ],
        MAKS,
        number="P-147",
        holder={"name": "Anna Sample"},
        beneficiaries=CO_OWNERS,
        claim={"number": "C-118"},
        **PLAIN,
    )  # fmt: skip


def by_kind(assessment, language="ru"):
    return {paper.kind: paper for paper in issued(assessment, language)}


def test_each_rarer_step_issues_its_document_and_in_english_too():
    papers = by_kind(untidy_life(), "en")
    assert set(RARER) <= set(papers)
    for paper in papers.values():
        said = json.dumps(paper.content["blocks"][1:-1], ensure_ascii=False).replace(INSURER.name, "")
        assert not re.search("[а-я]", said), paper.kind


def test_a_missed_inspection_is_put_on_record_with_its_appointment():
    paper = by_kind(untidy_life())["missed_inspection"]
    assert_prints(paper, "назначен на 23.04.2025 11:00", "I. Sample", "Nobody opened the door.", "не является отказом")


def test_the_act_gives_shares_the_advance_and_the_reason_for_each_exclusion():
    steps = [*ready(items=ITEMS), step("record_advance", "04-30", amount=10000, payee="Boris Sample"), SIGNED[-1]]
    assert_prints(
        by_kind(assess(steps, MAKS, beneficiaries=CO_OWNERS, **PLAIN))["act"],
        "Anna Sample Доля 2/3 Сумма 66 666,68 ₽",
        "Boris Sample Доля 1/3 Сумма 33 333,33 ₽",
        "Зачтён аванс 10 000,00 ₽ К перечислению 23 333,33 ₽",
        "Остаётся выплатить 90 000,01 ₽",
        "Что не возмещается и почему Old pipe (п. 3.6.4). It had rusted through.",
    )


def test_the_longest_reason_for_an_exclusion_is_printed_whole_and_once():
    long = ITEMS[1] | {"excluded": {"clause": "3.6.4", "reason": "Ржавчина. " * 499 + "Конец."}}
    act = by_kind(assess([*ready(items=[ITEMS[0], long]), SIGNED[-1]], MAKS))["act"]
    assert " ".join(pages(act)).count("Конец.") == 1


def test_a_co_owners_heirs_are_shown_with_shares_of_the_whole():
    change = step("change_payee", "05-01", cause="inheritance", reference="1", payees=HEIRS, replaces="Anna Sample")
    act = by_kind(assess([*ready(amount=90000), change, SIGNED[-1]], MAKS, beneficiaries=CO_OWNERS, **PLAIN))["act"]
    assert_prints(
        act, "Boris Sample Доля 1/3", "Правопреемник: Vera Sample Доля 1/3 Сумма 30 000,00 ₽", without=["Доля 1/2"]
    )


@pytest.mark.parametrize("last, kind, excess", [(SIGNED[-1], "act", "10 000,00"), (REFUSE, "refusal", "60 000,00")])
def test_an_advance_that_is_not_set_off_is_to_be_returned(last, kind, excess):
    steps = [*ready(amount=50000), step("record_advance", "04-30", amount=60000), last]
    assert_prints(by_kind(assess(steps, MAKS, **PLAIN))[kind], f"Аванс в размере {excess} ₽ не зачтён")


def test_the_orders_that_follow_the_act_name_whom_to_pay():
    papers = by_kind(untidy_life())
    assert_prints(papers["form_change"], "The contractor gave up.", "выплатить 100 000,01 ₽", "Зачтён аванс 10 000,00")
    assert_prints(papers["payee_order"], "наследование: 77 AA 1", "Всего к выплате 33 333,34 ₽", "40817810000000000002")
    assert_prints(
        papers["award_order"], "Штраф 5 000,00", "Выплатить 6 000,00 ₽", "не позднее 01.10.2025", "Vera Sample"
    )


def test_a_letter_is_no_longer_addressed_to_someone_who_has_died():
    paper = by_kind(untidy_life())["complaint_extension"]
    assert_prints(paper, "Кому: Boris Sample", "Копия: Vera Sample, Gleb Sample", "25 рабочих дней", without=["Anna"])


def test_an_award_that_leaves_a_refusal_standing_is_not_printed_as_another_refusal():
    papers = issued(assess([*ready(), REFUSE, step("record_award", "09-01", **AWARD, costs=1000)], MAKS))
    assert [paper.kind for paper in papers] == ["inspection_act", "refusal", "award_order"]


def test_a_request_under_one_term_gives_that_term():
    paper = by_kind(assess([step("request_documents", "04-22", documents=["Смета"])], HOME))["request"]
    assert_prints(paper, "Выплата или отказ: 20 рабочих дней с получения всех документов (п. 9.1)")


@pytest.mark.parametrize(
    "policy, said, unsaid",
    [
        ({}, ["на денежное требование", "Закона № 123-ФЗ", "на иное обращение — 15 рабочих дней"], []),
        ({"holder": {"name": "ООО", "kind": "company"}}, ["По закону срок ответа — 15", "№ 4015-1"], ["123-ФЗ"]),
        ({"holder": {"name": "ООО", "kind": "company"}, "beneficiary": {"name": "Анна"}}, ["уполномоченному"], []),
    ],
)
def test_the_refusal_names_the_statute_that_governs_a_complaint(policy, said, unsaid):
    paper = by_kind(assess([*ready(), REFUSE], MAKS, **policy))["refusal"]
    assert_prints(paper, *said, "2 года со дня отказа (ст. 966 ГК РФ)", without=unsaid)


def bounced(fault):
    return [
        *ready(amount=100000),
        SIGNED[-1],
        step("record_payment", "06-10", amount=100000),
        step("record_bounce", "06-16", amount=100000, fault=fault),
    ]


def test_the_penalty_shows_a_bounce_and_the_days_that_it_freed():
    steps = [*bounced("claimant"), step("resume", "06-20", outcome="answered")]
    assessment = assess([*steps, step("record_payment", "06-25", amount=100000)], HOME, **PLAIN)
    paper = penalty_paper(assessment, INSURER, "ru")
    # Due on 30 May. Eleven days before the first payment and five after the details came, at 50 roubles a day.
    assert assessment.penalty.amount == 800
    assert_prints(
        paper,
        "Платёж возвращён банком 16.06.2025",
        "с 11.06.2025 по 20.06.2025 пеня не начисляется",
        "дней просрочки: 16 (п. 9.6) 800,00",
        "не может превышать 10 000,00 ₽",
        without=["Пересчёт по курсу", "Не считаются дни отсрочки"],
    )


def test_the_penalty_stops_at_its_ceiling_and_the_periods_still_add_up():
    paper = penalty_paper(assess(bounced("insurer"), HOME, now="2026-03-26", **PLAIN), INSURER, "ru")
    assert_prints(paper, "300 (п. 9.6) 15 000,00", "выходит 15 000,00 ₽", "(п. 9.6): 10 000,00 ₽", "больше не растёт")


def test_a_penalty_that_spans_the_moratorium_says_so():
    steps = [each | {"at": each["at"].replace("2025", "2022")} for each in SIGNED]
    dates = {"occurred_at": "2022-04-18", "notified_at": "2022-04-21"}
    assessment = assess(steps, now="2022-12-01", claim=dates, starts="2022-01-01", ends="2022-12-31")
    assert_prints(penalty_paper(assessment, INSURER, "ru"), "захватывает мораторий с 01.04.2022 по 01.10.2022")
