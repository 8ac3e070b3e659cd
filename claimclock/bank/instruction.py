"""The printed instruction that goes to accounts with a file of orders."""

from claimclock.bank.orders import OrderFile
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Language, Text, roubles
from claimclock.money.bank_details import details_line
from claimclock.settings import Insurer
from claimclock.templates.papers import blocks, parts, render_pdf
from claimclock.templates.papers.words import spelled

TITLE = Text("Распоряжение на выплату", "Payment instruction")


def instruction_pdf(file: OrderFile, insurer: Insurer, language: Language) -> bytes:
    """Only orders whose details are still today's are in it."""
    orders = file.still_live()
    subtitle = Text("№\u00a0{n} от {day}", "No.\u00a0{n} of {day}", n=str(file.id), day=file.made.date())
    total = sum((order.amount for order in orders), ZERO)
    body = [
        parts.letterhead(insurer),
        blocks.title(TITLE, subtitle),
        blocks.fields([(Text("Со счёта", "From the account"), str(file.payer.bank))]),
        blocks.paragraph(
            Text(
                "Перечислить {sum}. Поручений: {n}.", "Transfer {sum}. Orders: {n}.", sum=spelled(total), n=len(orders)
            ),
            "strong",
        ),
    ]
    for order in orders:
        payee = order.recipient
        heading = Text(
            "Поручение №\u00a0{n}, дело №\u00a0{claim}",
            "Order {n}, claim {claim}",
            n=order.number,
            claim=order.claim_number,
        )
        rows = [
            (Text("Получатель", "Payee"), payee.name),
            (Text("Сумма", "Amount"), spelled(order.amount) if len(orders) > 1 else roubles(order.amount)),
            (Text("Банковские реквизиты", "Bank details"), details_line(payee.bank, payee.inn, None)),
            (Text("Назначение платежа", "Payment purpose"), order.purpose),
        ]
        body += [blocks.heading(heading), blocks.fields(rows, on_one_page=True)]
    body.append(blocks.signatures([(Text("Составил(а)", "Drawn up by"), ""), parts.signatory(insurer)], seal=True))
    page = [Text("Стр.", "Page"), Text("из", "of")]
    content = {"format": blocks.FORMAT, "language": language, "title": TITLE, "page": page, "blocks": body}
    return render_pdf(blocks.worded(content, language))
