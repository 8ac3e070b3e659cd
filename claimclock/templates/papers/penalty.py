"""The penalty calculation: each act, its due day, its payments and its periods of delay."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from claimclock.basics.dates import DAY
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text, figure, joined, roubles
from claimclock.law.statutes import cite
from claimclock.law.terms import Pause
from claimclock.money.penalty import Debt, Penalty, PenaltyRule, Period
from claimclock.money.settlement import ROLE_TITLES
from claimclock.states import owed
from claimclock.states.deadlines import act_deadline
from claimclock.states.explanations import explain
from claimclock.states.facts import Facts
from claimclock.states.records import Act, Payment
from claimclock.templates.papers import blocks, parts
from claimclock.templates.papers.acts import act_name
from claimclock.templates.papers.blocks import Block, Draft, column, fields, heading, paragraph
from claimclock.templates.papers.parts import DASH, Occasion, cited
from claimclock.templates.papers.words import spelled

PENALTY = Text("Расчёт пени", "Penalty calculation")


def penalty_calculation(occasion: Occasion) -> Draft:
    facts, day, debts = occasion.facts, occasion.at.day, owed.debts(occasion.facts, occasion.at)
    penalty = owed.penalty_through(facts, debts, day)
    subtitle = Text(
        "за просрочку страховой выплаты по делу №\u00a0{number} по состоянию на {day}",
        "for late payout on claim {number}, as of {day}",
        number=parts.claim_number(facts),
        day=day,
    )
    interest = Text(
        "{title} (процентов по {law})", "{title} (interest under {law})", title=PENALTY, law=cite(penalty.rule.clause)
    )
    body = [
        parts.letterhead(occasion.insurer),
        blocks.title(interest if penalty.rule.kind == "article_395" else PENALTY, subtitle),
        fields([*parts.party_rows(occasion), *parts.policy_rows(facts), (Text("Ставка", "Rate"), _rate(penalty.rule))]),
        paragraph(_method(penalty.rule), "small"),
    ]
    unplaced = [each for each in facts.payments if not each.is_advance]
    for number, act in enumerate(facts.acts, 1):
        debt = next((each for each in debts if each.payments is act.reductions), None)
        body += _act_section(occasion, act, number, debt, unplaced)
    if note := owed.moratorium_note(facts, debts, day):
        body.append(paragraph(note))
    signers = [(Text("Расчёт составил(а)", "Calculated by"), ""), parts.signatory(occasion.insurer)]
    return Draft(PENALTY, [*body, *_summary(occasion, penalty), blocks.signatures(signers, seal=True)])


def _rate(rule: PenaltyRule) -> Text:
    if rule.percent_a_day is None:
        rate = Text(
            "проценты по ключевой ставке Банка России, действовавшей в соответствующие периоды",
            "interest at the Bank of Russia's key rate in force in each period",
        )
    else:
        rate = Text(
            "{percent}% невыплаченной суммы за каждый день просрочки",
            "{percent}% of the unpaid sum for each day of delay",
            percent=figure(rule.percent_a_day),
        )
    return cited(rate, rule.clause)


def _method(rule: PenaltyRule) -> Text:
    return Text(
        "Просрочка считается в календарных днях со дня, следующего за последним днём срока выплаты, по день платежа "
        "включительно. Частичный платёж уменьшает долг со следующего дня. Формула: долг × дни × ставка{year}. "
        "Сумма за каждый период округляется до копейки; на пеню пеня не начисляется.",
        "Delay is counted in calendar days from the day after the payout fell due through the day of payment. "
        "A part payment lowers the debt from the next day. The formula is debt × days × rate{year}. "
        "Each period is rounded to the kopeck, and nothing compounds.",
        year=Text(" / число дней в году", " / days in the year") if rule.percent_a_day is None else "",
    )


def _act_section(occasion: Occasion, act: Act, number: int, debt: Debt | None, unplaced: list[Payment]) -> list[Block]:
    facts, indemnity = occasion.facts, act.calculation.indemnity
    name = Text(
        "{act} от {day} на {sum}",
        "{act} of {day} for {sum}",
        act=act_name(number),
        day=act.at.day,
        sum=roubles(indemnity),
    )
    section, deadline = [heading(name)], act_deadline(facts, act, occasion.at, number)
    if act.in_kind or not deadline:
        none = Text("Возмещение в натуральной форме в расчёт не входит.", "Settlement in kind is not counted here.")
        return [*section, paragraph(none)]
    if due := deadline.due:
        # A deferral after the due day did not move it. It is given below, as days that accrue nothing.
        deadline = replace(deadline, pauses=tuple(each for each in deadline.pauses if each.starts <= due.day))
    section.append(paragraph(joined([Text("Срок выплаты", "Payout term"), explain(facts, deadline)], ": ")))
    if act.reductions:
        section.append(_payments(facts, act, unplaced))
    else:
        section.append(paragraph(Text("Платежей по акту не было.", "Nothing has been paid under this act.")))
    if debt and deadline.due and debt.due != deadline.due.day:
        earlier = Text(
            "Отказ, впоследствии отменённый, последовал после истечения срока, поэтому просрочка считается с {day}.",
            "The refusal, since revoked, came after the term had passed, so the delay is counted from {day}.",
            day=debt.due + DAY,
        )
        section.append(paragraph(earlier))
    section += (
        [
            paragraph(_free_days(each, occasion.at.day))
            for each in debt.free_days
            if each.starts < each.ends and each.starts <= occasion.at.day
        ]
        if debt
        else []
    )
    penalty = owed.penalty_through(facts, [debt] if debt else [], occasion.at.day)
    if not debt or not penalty.periods:
        return [*section, paragraph(Text("Просрочки нет.", "There is no delay."))]
    return [*section, _periods(facts, penalty, debt.provisional)]


def _free_days(pause: Pause, today: date) -> Text:
    return Text(
        "За дни с {first} по {last} пеня не начисляется: выплата была отсрочена.",
        "No penalty accrues from {first} through {last}: the payout was deferred.",
        first=pause.starts,
        last=min(pause.ends - DAY, today),
    )


def _payments(facts: Facts, act: Act, unplaced: list[Payment]) -> Block:
    rows, left = [], act.calculation.indemnity
    for day, amount in sorted(act.reductions, key=lambda each: each[0]):
        left -= amount
        rows.append([day, _cause(facts, act, day, amount, unplaced), -amount if amount else DASH, left])
    columns = [
        column(Text("Дата", "Date")),
        column(Text("Операция", "Entry"), 1),
        column(Text("Изменение долга,\u00a0₽", "Change in debt,\u00a0₽"), align="right"),
        column(Text("Остаток долга,\u00a0₽", "Debt left,\u00a0₽"), align="right"),
    ]
    return blocks.table(columns, rows)


def _cause(facts: Facts, act: Act, day: date, amount: Decimal, unplaced: list[Payment]) -> object:
    """An act knows only when its debt changed and by how much, so the cause is found by the day and the sum."""
    if payment := next((each for each in unplaced if (each.at.day, each.amount) == (day, amount)), None):
        unplaced.remove(payment)
        is_by_name = payment.name in act.payees
        paid = Text("Платёж, получатель: {to}", "Payment to {to}", to=payment.name)
        if not is_by_name:
            paid = Text("Платёж, получатель: {role}", "Payment to the {role}", role=_lower(ROLE_TITLES[payment.payee]))
        return blocks.noted(paid, payment.reference) if payment.reference else paid
    # A sum that came back may have been made up of several payments, the earliest of which the bounce remembers.
    came_back = [each for each in facts.bounces if each.paid_at.day <= day <= each.at.day and amount < 0]
    bounce = next((each for each in came_back if each.step.amount == -amount), None)
    if bounce := bounce or (came_back[0] if came_back and not act.rate else None):
        returned = Text("Платёж возвращён банком {day}", "The bank sent it back on {day}", day=bounce.at.day)
        return blocks.noted(returned, bounce.step.labels[bounce.step.fault])
    if amount > 0 and any(each.is_advance and each.at.day == day for each in facts.payments):
        return Text("Зачтён аванс", "Advance set off")
    if award := next((each.award for each in facts.awards if each.at.day == day and amount > 0), None):
        return Text("Долг взыскан решением № {case}", "Taken over by the award in case {case}", case=award.reference)
    revalued, currency = (
        Text("Пересчёт по курсу дня выплаты", "Revalued at the payment day's rate"),
        facts.rulebook.settlement.currency,
    )
    return cited(revalued, currency.clause) if currency else revalued


def _lower(text: Text) -> Text:
    return Text(text.ru.lower(), text.en.lower())


def _periods(facts: Facts, penalty: Penalty, due_is_provisional: bool) -> Block:
    def row(period: Period) -> list[object]:
        past_the_table = period.year_days and period.last > facts.law.key_rate.confirmed_through
        unsure = due_is_provisional or period.percent is None or past_the_table
        rate = DASH if period.percent is None else joined([figure(period.percent), "%"], "")
        amount = joined([period.amount, "*"], "") if unsure else period.amount
        return [period.first, period.last, period.base, period.days, rate, period.formula, amount]

    columns = [
        column(Text("С", "From")),
        column(Text("По", "Through")),
        column(Text("Долг,\u00a0₽", "Debt,\u00a0₽"), align="right"),
        column(Text("Дней", "Days"), align="right"),
        column(Text("Ставка", "Rate"), align="right"),
        column(Text("Формула", "Formula"), 1),
        column(Text("Сумма,\u00a0₽", "Sum,\u00a0₽"), align="right"),
    ]
    total = Text(
        "Итого по акту, дней просрочки: {days} ({clause})",
        "Total for the act, days of delay: {days} ({clause})",
        days=penalty.days,
        clause=cite(penalty.rule.clause),
    )
    return blocks.table(columns, map(row, penalty.periods), [total, _uncapped(penalty)])


def _uncapped(penalty: Penalty) -> Decimal:
    return sum((period.amount for period in penalty.periods), ZERO)


def _ceiling(penalty: Penalty) -> list[Block]:
    if (ceiling := penalty.rule.ceiling) is None:
        return []
    values = {"most": roubles(ceiling), "clause": cite(penalty.rule.clause), "sum": roubles(_uncapped(penalty))}
    if penalty.is_capped:
        said = Text(
            "По периодам выходит {sum}, но пеня не может превышать {most} ({clause}).",
            "The periods come to {sum}, but the penalty cannot exceed {most} ({clause}).",
            **values,
        )
    else:
        said = Text(
            "Пеня не может превышать {most} ({clause}).", "The penalty cannot exceed {most} ({clause}).", **values
        )
    return [paragraph(said)]


def _summary(occasion: Occasion, penalty: Penalty) -> list[Block]:
    facts, left = occasion.facts, owed.unsettled_penalty(occasion.facts, penalty)
    doubts = _doubts(occasion, penalty)
    total = Text(
        "Всего начислено{provisionally} ({clause}): {sum}.",
        "Total accrued{provisionally} ({clause}): {sum}.",
        provisionally=Text(", предварительно", ", provisionally") if doubts else "",
        clause=cite(penalty.rule.clause),
        sum=spelled(penalty.amount),
    )
    awarded = owed.settled_penalty(facts) - facts.penalty_paid - facts.penalty_waived
    rows = [
        (Text("Выплачено пени", "Penalty paid"), roubles(facts.penalty_paid)),
        (Text("Списано пени", "Penalty waived"), roubles(facts.penalty_waived)),
        (Text("Взыскано решением", "Covered by an award"), roubles(awarded) if awarded else None),
        (Text("Осталось выплатить", "Penalty still owed"), spelled(left) if left else roubles(ZERO)),
    ]
    unpaid = sum((act.outstanding for act in facts.acts), ZERO)
    if unpaid and penalty.amount == penalty.rule.ceiling:
        closing = Text(
            "Страховое возмещение в размере {sum} не выплачено; пеня достигла предела и больше не растёт.",
            "Indemnity of {sum} is unpaid; the penalty has reached its ceiling and grows no more.",
            sum=roubles(unpaid),
        )
    elif unpaid:
        closing = Text(
            "Страховое возмещение в размере {sum} не выплачено; за дни просрочки начиная с {day} пеня "
            "начисляется дополнительно.",
            "Indemnity of {sum} is unpaid; any delay from {day} on adds to the penalty.",
            sum=roubles(unpaid),
            day=occasion.at.day + DAY,
        )
    elif facts.unpaid():
        closing = Text(
            "По решению по спору осталось выплатить {sum}; в этот расчёт они не входят.",
            "{sum} remains to be paid under an award, which is no part of this calculation.",
            sum=roubles(facts.unpaid()),
        )
    else:
        closing = Text("Задолженности по денежной выплате возмещения нет.", "No indemnity remains to be paid in money.")
    notes = [paragraph(joined(["*", *doubts]), "small")] if doubts else []
    result = [*_ceiling(penalty), paragraph(total, "strong"), fields(rows)]
    return [heading(Text("Итог", "Result")), *result, *notes, paragraph(closing)]


def _doubts(occasion: Occasion, penalty: Penalty) -> list[Text]:
    facts, doubts = occasion.facts, []
    confirmed = facts.law.key_rate.confirmed_through
    if any(period.year_days and period.last > confirmed for period in penalty.periods):
        doubts.append(
            Text(
                "Ключевая ставка подтверждена по {day}; за более поздние дни взята последняя известная ставка.",
                "The key rate is confirmed through {day}; later days use the last known rate.",
                day=confirmed,
            )
        )
    if any(period.percent is None for period in penalty.periods):
        doubts.append(
            Text(
                "За дни, на которые ставка неизвестна, ничего не начислено.",
                "Nothing is accrued for days with no known rate.",
            )
        )
    deadlines = (act_deadline(facts, act, occasion.at) for act in facts.acts if not act.in_kind)
    if any(deadline and deadline.provisional and deadline.missed for deadline in deadlines):
        doubts.append(
            Text(
                "Срок выплаты определён без производственного календаря на этот год и может измениться.",
                "The payout's due day was counted with no production calendar for that year, and may change.",
            )
        )
    return doubts
