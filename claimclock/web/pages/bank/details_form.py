"""The form of a payee's bank details, which a claimant and a handler both fill in."""

from claimclock.bank.offers import Details
from claimclock.basics.text import Text
from claimclock.web.pages.forms.fields import Field
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.visit import Visit


def details_form(visit: Visit, payees: dict[str, str], chosen: str = "") -> Form:
    twenty = Text("20 цифр", "20 digits")
    not_a_card = Text("20 цифр; это не номер карты", "20 digits; not a card's number")
    fields = [
        Field("payee", Text("Чей это счёт", "Whose account it is"), "select", True, choices=dict(payees)),
        Field("bank.account", Text("Номер счёта", "Account number"), "figure", True, not_a_card),
        Field("bank.bic", Text("БИК", "BIC"), "figure", True, Text("9 цифр", "9 digits")),
        Field("bank.name", Text("Название банка", "The bank's name"), required=True),
        Field("bank.correspondent", Text("Корреспондентский счёт", "Correspondent account"), "figure", True, twenty),
        Field(
            "inn",
            Text("ИНН получателя", "The payee's INN"),
            "figure",
            hint=Text("Обязателен для организации", "A company needs one"),
        ),
    ]
    return Form(
        [Group(fields)], visit.language, dict(visit.form) if "bank.account" in visit.form else {"payee": [chosen]}
    )


def typed_details(form: Form) -> Details:
    typed = form.data()
    return Details.read({"bank": typed.get("bank", {}), "inn": typed.get("inn")})
