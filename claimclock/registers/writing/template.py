"""An empty register, with its headings explained."""

from claimclock.basics.text import Language, Text
from claimclock.registers.columns import COLUMNS, GUIDE, REQUIRED, Column
from claimclock.registers.reading.choices import offered_by
from claimclock.registers.writing.refused_rows import look_of
from claimclock.registers.writing.spreadsheet import Download, Form, Head, Page, Value, download
from claimclock.rulebooks.library import Library

REGISTER = Text("Реестр", "Register")
# The rest are in the guide, to be added by whoever needs them.
OFFERED = (
    "number", "policy_number", "rulebook", "holder", "email", "starts", "ends", "sum_insured", "insured_value",
    "deductible", "peril", "occurred_at", "notified_at", "handler", "receive_application", "record_inspection",
    "request_documents", "receive_documents", "assess_loss", "amount", "sign_act", "record_payment", "paid", "refuse",
    "ground", "reason", "send_refusal", "close",
)  # fmt: skip
_KINDS = {
    "day": Text("Дата", "A date"),
    "when": Text("Дата", "A date"),
    "money": Text("Сумма", "A sum"),
    "share": Text("Сумма или %", "A sum or %"),
    "flag": Text("Да или нет", "Yes or no"),
}
_NEEDED, _ADD = Text("обязателен", "required"), Text("добавьте, если нужен", "add it if needed")


def template(library: Library, form: Form = "xlsx", language: Language = "ru") -> Download:
    heads = [
        Head(COLUMNS[name].title, look_of(name), 20, name in REQUIRED, list(library.names) * (name == "rulebook"))
        for name in OFFERED
    ]
    return download("register", form, [Page(REGISTER, heads, []), guide(library)], language)


def guide(library: Library) -> Page:
    heads = [
        Head(Text("Заголовок", "Heading"), "wrapped", 38),
        Head(Text("Имя для файла соответствий", "Name in a mapping"), width=24),
        Head(Text("Нужен ли", "Need"), width=22),
        Head(Text("Что писать", "Holds"), width=14),
        Head(Text("Пояснение", "Explanation"), "wrapped", 90),
    ]
    ordered = [*OFFERED, *(name for name in COLUMNS if name not in OFFERED)]
    rows: list[list[Value]] = [
        [column.title, column.name, _need(column), _KINDS.get(column.kind, Text("Текст", "Text")), _hint(column)]
        for column in map(COLUMNS.__getitem__, ordered)
    ]
    for rulebook in library.all():
        rows += [[], [COLUMNS["rulebook"].title, rulebook.name, None, None, rulebook.title]]
        if blank := [COLUMNS[name].title for term in rulebook.blank_terms if (name := f"{term}_term") in COLUMNS]:
            rows += [[Text("Нужен столбец", "Needs the column"), None, None, None, title] for title in blank]
        # One choice a row, since not every program grows a row to fit its text.
        for column, things in offered_by(rulebook).items():
            rows += [[COLUMNS[column].title, name, None, None, each.title] for name, each in things.items()]
    return Page(GUIDE, heads, rows)


def _need(column: Column) -> Text | None:
    if column.name == "notified_at":
        return Text("или дата заявления", "or the application's")
    return _NEEDED if column.name in REQUIRED else None if column.name in OFFERED else _ADD


def _hint(column: Column) -> Text | None:
    if column.hint or not column.path.startswith("steps."):
        return column.hint
    return Text("Пусто, пока этого не произошло.", "Empty until the step is taken.")
