"""The penalty calculation: each act, its due day, its payments and its periods of delay."""

from claimclock.basics.dates import DAY
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text, figure, joined, roubles
from claimclock.law.statutes import cite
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
    facts, day = occasion.facts, occasion.at.day
    penalty = owed.penalty_through(facts, owed.debts(facts, occasion.at), day)
    subtitle = Text(
        "за просрочку страховой выплаты по убытку №\u00a0{number} по состоянию на {day}",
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
    unplaced = list(facts.payments)
    for number, act in enumerate(facts.acts, 1):
        body += _act_section(occasion, act, number, unplaced)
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


def _act_section(occasion: Occasion, act: Act, number: int, unplaced: list[Payment]) -> list[Block]:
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
    section.append(paragraph(joined([Text("Срок выплаты", "Payout term"), explain(facts, deadline)], ": ")))
    if act.reductions:
        section.append(_payments(facts, act, unplaced))
    else:
        section.append(paragraph(Text("Платежей по акту не было.", "Nothing has been paid under this act.")))
    debts = [Debt(indemnity, deadline.due.day, act.reductions)] if deadline.due else []
    penalty = owed.penalty_through(facts, debts, occasion.at.day)
    if not penalty.periods:
        return [*section, paragraph(Text("Просрочки нет.", "There is no delay."))]
    return [*section, _periods(facts, penalty, deadline.provisional)]


def _payments(facts: Facts, act: Act, unplaced: list[Payment]) -> Block:
    """An act knows only what lowered its debt. What matches no payment was a change of the exchange rate."""
    rows, left, currency = [], act.calculation.indemnity, facts.rulebook.settlement.currency
    for day, amount in act.reductions:
        left -= amount
        what: object = Text("Пересчёт по курсу дня выплаты", "Revalued at the payment day's rate")
        if payment := next((each for each in unplaced if (each.at.day, each.amount) == (day, amount)), None):
            unplaced.remove(payment)
            what = Text("Платёж, получатель: {role}", "Payment to the {role}", role=_lower(ROLE_TITLES[payment.payee]))
            what = blocks.noted(what, payment.reference) if payment.reference else what
        elif currency:
            what = cited(what, currency.clause)
        rows.append([day, what, -amount if amount else DASH, left])
    columns = [
        column(Text("Дата", "Date")),
        column(Text("Операция", "Entry"), 1),
        column(Text("Изменение долга,\u00a0₽", "Change in debt,\u00a0₽"), align="right"),
        column(Text("Остаток долга,\u00a0₽", "Debt left,\u00a0₽"), align="right"),
    ]
    return blocks.table(columns, rows)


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
    return blocks.table(columns, map(row, penalty.periods), [total, penalty.amount])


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
    rows = [
        (Text("Выплачено пени", "Penalty paid"), roubles(facts.penalty_paid)),
        (Text("Списано пени", "Penalty waived"), roubles(facts.penalty_waived)),
        (Text("Осталось выплатить", "Penalty still owed"), spelled(left) if left else roubles(ZERO)),
    ]
    if unpaid := facts.unpaid():
        closing = Text(
            "Страховое возмещение в размере {sum} не выплачено; за дни просрочки начиная с {day} пеня "
            "начисляется дополнительно.",
            "Indemnity of {sum} is unpaid; any delay from {day} on adds to the penalty.",
            sum=roubles(unpaid),
            day=occasion.at.day + DAY,
        )
    else:
        closing = Text("Задолженности по денежной выплате возмещения нет.", "No indemnity remains to be paid in money.")
    notes = [paragraph(joined(["*", *doubts]), "small")] if doubts else []
    return [heading(Text("Итог", "Result")), paragraph(total, "strong"), fields(rows), *notes, paragraph(closing)]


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
