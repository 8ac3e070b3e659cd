"""Sample claims, dated in working days before today, so that each is in its state on whatever day the demo starts."""

from collections.abc import Iterator
from datetime import date
from itertools import count
from typing import Any

from claimclock.basics.dates import DAY
from claimclock.law.calendar import Calendar

LIMITED_HANDLER, SUPERVISOR = "handler2", "supervisor"
STANDARD_TERMS = {"application": "3 working days", "decision": "10 working days", "payout": "5 working days"}
# The place among the samples of the claim that has stalled. Any step taken on it would end that.
STALLED = 2
Json = dict[str, Any]


def late_entry(today: date, calendar: Calendar) -> Json:
    """For the first sample claim: a payment entered long after its day, which takes some of the penalty off."""
    return {"step": "record_payment", "at": str(calendar.shift(today, -12)), "amount": "30000", "reference": "п/п 1"}


def sample_cases(today: date, calendar: Calendar) -> Iterator[Json]:
    numbers = count(1)

    def ago(working_days: int) -> date:
        return calendar.shift(today, -working_days)

    def step(days: int, name: str, **fields: object) -> Json:
        return {"step": name, "at": str(ago(days)), **fields}

    def gathered(inspected: int, complete: int, **loss: object) -> list[Json]:
        return [
            step(inspected, "receive_application"),
            step(inspected, "record_inspection", findings="Образец: повреждения соответствуют заявленному событию."),
            step(complete, "receive_documents", documents="all"),
            step(complete, "assess_loss", **loss),
        ]

    def case(
        rulebook: str, holder: str, peril: str, days: int, steps: list[Json], handler: str = "handler", **terms: object
    ) -> Json:
        number, kind = next(numbers), "company" if holder.startswith("ООО") else "person"
        policy = {
            "number": f"ОБРАЗЕЦ-{number:04}",
            "rulebook": rulebook,
            "holder": {"name": holder, "kind": kind, "email": f"holder{number}@example.org"}
            | {"phone": f"+7 000 000-00-{number:02}", "account": f"Счёт-образец № {number:04}"},
            "address": f"г. Примерск, ул. Образцовая, д. {number}",
            "starts": str(today - 300 * DAY),
            "ends": str(today + 64 * DAY),
            "sum_insured": "2000000",
            "premium": "9600",
            "terms": STANDARD_TERMS if rulebook == "standard-property" else None,
        }
        claim = {"number": f"У-{number}/{today:%y}", "peril": peril, "handler": handler, "estimate": "150000"}
        claim |= {"occurred_at": f"{ago(days)}T08:30", "notified_at": f"{ago(days)}T11:00"}
        return {"policy": policy | terms, "claim": claim, "steps": steps}

    costs = {"kind": "damage", "materials": "112400", "labour": "64900.50", "other": "7000"}
    repair = costs | {"wear_percent": "15"}
    underinsured: Json = {"insured_value": "2500000", "deductible": {"amount": "5000"}}
    lender = {"name": "Банк-образец", "loan_number": "К-0001", "loan_date": str(today - 900 * DAY)}
    criminal_case = {"ground": "criminal_case", "reference": "уголовное дело № 00000 (образец)"}
    waiting = step(2, "note", text="Образец: следствие продолжается.")

    yield case("rossiya-household", "Анна Примерова", "water", 30, [
        *gathered(28, 24, **costs), step(17, "sign_act"), step(3, "record_payment", amount="40000"),
    ], **underinsured)  # fmt: skip
    yield case("yuzhuralzhaso-2015", "Борис Образцов", "fire", 1, [])
    yield case("maks-146.2", "Вера Условная", "water", 16, gathered(15, 9, **repair))
    yield case("yuzhuralzhaso-2015", "Глеб Тестов", "unlawful_acts", 70, [
        *gathered(69, 64, amount="420000"), step(62, "defer", **criminal_case), waiting,
    ])  # fmt: skip
    yield case("rossiya-mortgage", "Дарья Макетова", "fire", 14, [
        *gathered(12, 8, amount="1350000", lender_debt="1100000"), step(6, "sign_act"),
        step(2, "record_payment", amount="1100000", payee="lender"),
    ], lender=lender)  # fmt: skip
    yield case("prominstrakh-2016", "ООО «Стройка-образец»", "impact", 25, [
        *gathered(24, 15, amount="880000"), step(6, "sign_act"), step(5, "defer", **criminal_case), waiting,
    ], SUPERVISOR, deductible={"percent": "1"})  # fmt: skip
    yield case("standard-property", "ООО «Склад-образец»", "fire", 12, [
        *gathered(11, 7, amount="640000"), step(1, "sign_act"),
    ], LIMITED_HANDLER)  # fmt: skip
    yield case("maks-146.2", "Егор Пробный", "impact", 14, [
        *gathered(13, 10, **repair), step(3, "sign_act", form="repair"),
    ], LIMITED_HANDLER)  # fmt: skip
    yield case("rossiya-household", "Жанна Шаблонова", "water", 15, [
        *gathered(14, 10, amount="58300"), step(6, "sign_act"), step(2, "record_payment", amount="58300"),
        step(1, "name_liable", liable="Управляющая компания (образец)"),
    ], LIMITED_HANDLER)  # fmt: skip
    yield case("rossiya-mortgage", "Захар Эталонов", "water", 5, [
        step(4, "receive_application"), step(1, "refuse", ground="not_covered", reason="Залив не застрахован."),
    ], perils=["fire", "explosion"], lender=lender)  # fmt: skip
    yield case("standard-property", "Ирина Демина-Образцова", "natural_disaster", 6, [
        step(5, "receive_application"), step(2, "withdraw", reason="Образец: ущерб возместил виновник."),
    ], LIMITED_HANDLER)  # fmt: skip
    yield case("prominstrakh-2016", "ООО «Монтаж-образец»", "explosion", 50, [
        *gathered(49, 40, amount="215000"), step(28, "sign_act"), step(25, "record_payment", amount="215000"),
        step(24, "close"),
    ], LIMITED_HANDLER)  # fmt: skip
    yield case("maks-146.2", "Кирилл Примеров", "fire", 24, [
        *gathered(23, 20, amount="97000"), step(16, "request_documents", documents=["Смета ремонта"]),
        step(12, "receive_documents", documents="all"), step(4, "request_documents", documents=["Фото остатков"]),
    ])  # fmt: skip
    yield case("invented-home", "Лидия Вымыслова", "water", 26, [
        *gathered(25, 18, amount="236000"), step(2, "record_event", event="inquiry_sent"),
    ])  # fmt: skip

    estimate = [
        {"name": "Покраска потолка", "quantity": "18.5", "unit": "м²", "price": "640"},
        {"name": "Замена ламината", "quantity": "18.5", "unit": "м²", "price": "2150"},
        {"name": "Оконная рама", "price": "21000", "excluded": {"clause": "4.2", "reason": "Образец: рама сгнила."}},
    ]
    owners = [
        {"name": "Мария Долева", "share": "2/3", "account": "Счёт-образец № 1001"},
        {"name": "Никита Долев", "share": "1/3", "account": "Счёт-образец № 1002"},
    ]
    agent = {"name": "Пётр Доверенный", "authority": "доверенность № 1 (образец)", "phone": "+7 000 000-01-01"}
    heir = {"name": "Ольга Долева", "account": "Счёт-образец № 1003", "representative": agent}
    yield case("invented-home", "Мария Долева", "water", 18, [
        *gathered(17, 14, items=estimate), step(12, "record_advance", amount="10000", payee="Мария Долева"),
        step(8, "sign_act"), step(6, "record_payment", amount="17205", payee="Никита Долев", reference="п/п 15"),
        step(4, "record_bounce", amount="17205", fault="insurer", payee="Никита Долев"),
        step(2, "change_payee", cause="inheritance", reference="свидетельство № 1 (образец)", payees=[heir],
             replaces="Никита Долев"),
    ], beneficiaries=owners)  # fmt: skip
    yield case("maks-146.2", "Роман Спорный", "water", 60, [
        step(59, "receive_application"), step(50, "refuse", ground="not_covered", reason="Залив не застрахован."),
        step(49, "notify_refusal"), step(49, "send_refusal"),
        step(10, "record_dispute", forum="court", reference="2-000/00 (образец)", claimed="310000",
             hearings=[f"{ago(-9)}T10:30"], replies=[str(ago(-4))]),
    ], SUPERVISOR, perils=["fire"])  # fmt: skip
    yield case("rossiya-household", "Светлана Восточная", "water", 2, [
        step(1, "receive_application"),
    ], timezone="Asia/Vladivostok")  # fmt: skip
    yield case("maks-146.2", "Тимур Новиков", "water", 1, [step(1, "receive_application")], LIMITED_HANDLER)
    yield case("yuzhuralzhaso-2015", "Борис Образцов", "fire", 1, [
        step(1, "cancel", duplicate_of=f"У-2/{today:%y}"),
    ], SUPERVISOR)  # fmt: skip
