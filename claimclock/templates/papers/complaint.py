"""The written answer to a complaint."""

from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text, roubles
from claimclock.law.statutes import cite
from claimclock.states import steps
from claimclock.states.facts import Facts
from claimclock.states.records import Duty
from claimclock.templates.papers import blocks, parts
from claimclock.templates.papers.blocks import Draft, heading, paragraph
from claimclock.templates.papers.parts import Occasion

COMPLAINT_ANSWER = Text("Ответ на претензию", "Answer to the complaint")


def answered(facts: Facts) -> Duty[steps.ReceiveComplaint]:
    """The complaint that the latest answer met. They are answered oldest first."""
    return [complaint for complaint in facts.complaints if complaint.done][-1]


def answer(occasion: Occasion, step: steps.AnswerComplaint) -> Draft:
    """With no text of the handler's, the answer is where the claim stands."""
    facts = occasion.facts
    opening = Text(
        "Мы рассмотрели Вашу претензию, полученную {day}, и сообщаем следующее.",
        "We have considered your complaint, received on {day}, and answer as follows.",
        day=answered(facts).at.day,
    )
    body = [paragraph(opening), *(paragraph(each.strip()) for each in (step.text or "").split("\n\n") if each.strip())]
    body += [heading(Text("Состояние дела", "Where the claim stands")), blocks.fields(_standing(facts))]
    body.append(paragraph(_further_recourse(facts)))
    return Draft(
        COMPLAINT_ANSWER, [*parts.letter_opening(occasion, COMPLAINT_ANSWER), *body, *parts.letter_closing(occasion)]
    )


def _standing(facts: Facts) -> list[tuple[object, object]]:
    label, decision = Text("Решение", "Decision"), facts.decision
    if decision.refusal:
        ground = facts.rulebook.refusals[decision.refusal.ground]
        refused = Text("в выплате отказано", "the claim is refused")
        clause = decision.refusal.clause if decision.refusal.ground == "exclusion" else None
        return [(label, refused), (parts.BASIS, parts.cited(ground.title, clause or ground.clause))]
    if facts.last_grant:
        awarded = sum((act.calculation.indemnity for act in facts.awards), ZERO)
        return [
            (label, Text("случай признан страховым", "the event is accepted as insured")),
            (Text("Возмещение по актам", "Indemnity under the acts"), roubles(facts.signed()) if facts.acts else None),
            (Text("Взыскано по решениям", "Awarded"), roubles(awarded) if awarded else None),
            (Text("Выплачено", "Paid"), roubles(facts.paid())),
            (Text("Осталось выплатить", "Still to be paid"), roubles(facts.unpaid()) if facts.unpaid() else None),
        ]
    if decision.dropped:
        return [(label, Text("не принималось: рассмотрение прекращено", "none: the claim is no longer pursued"))]
    advance = (Text("Выплачен аванс", "Advance paid"), roubles(facts.advanced()) if facts.advanced() else None)
    return [(label, Text("ещё не принято", "not yet made")), advance]


def _further_recourse(facts: Facts) -> Text:
    """The ombudsman hears only a consumer's claim for money."""
    if not facts.policy.has_a_consumer() or not answered(facts).step.about_money:
        return Text(
            "Если Вы не согласны с ответом, Вы вправе обратиться в суд.", "If you disagree, you may go to court."
        )
    return Text(
        "Если Вы не согласны с ответом, Вы вправе обратиться к финансовому уполномоченному ({scope}) и в суд; "
        "по спорам, которые рассматривает уполномоченный, к нему обращаются до суда ({court}).",
        "If you disagree, you may apply to the financial ombudsman ({scope}) and to a court; "
        "in a dispute within the ombudsman's remit, the ombudsman comes first ({court}).",
        scope=cite("Law 123-FZ 15"),
        court=cite("Law 123-FZ 25"),
    )
