"""Every column that a register may have, with the headings that departments and 1C give it."""

from typing import Literal, NamedTuple

from claimclock.basics.text import Text

Kind = Literal["code", "text", "prose", "day", "when", "money", "share", "flag", "choice", "period", "raw"]


class Column(NamedTuple):
    """`path` is the field of a case that it fills. A step's date has the path `steps.NAME`, and that step's other
    fields have `COLUMN.FIELD`, after the column of its date."""

    name: str
    kind: Kind
    path: str
    title: Text
    synonyms: tuple[str, ...]
    hint: Text | None


def _column(name: str, kind: Kind, path: str, ru: str, en: str, hint: tuple[str, str] | None = None) -> Column:
    """`ru` and `en` list headings, the one that we write first."""
    russian, english = ru.split("; "), en.split("; ")
    title, synonyms = Text(russian[0], english[0]), (*russian[1:], *english[1:])
    return Column(name, kind, path, title, synonyms, Text(*hint) if hint else None)


def _step(name: str, ru: str, en: str, hint: tuple[str, str] | None = None, step: str = "") -> Column:
    return _column(name, "when", f"steps.{step or name}", ru, en, hint)


_YES_OR_NO = ("«Да» или «нет».", "Yes or no.")
_TERM = ("Если договор задаёт свой срок: «10 рабочих дней».", "If the contract sets its own: '10 working days'.")
_ALL_OWED = ("По умолчанию — весь остаток.", "By default, all that is outstanding.")

# Steps of one day are taken in the order of their columns here.
# fmt: off
_ALL = (
    _column("number", "code", "claim.number",
            "Номер убытка; Номер дела; Убыток; Убыток №; Дело №; Номер; Номер выплатного дела; Номер страхового дела; "
            "Выплатное дело; Номер страхового случая; Регистрационный номер; Номер заявления; Номер ВД; Дело; "
            "Номер заявленного убытка; Регистрационный номер убытка",
            "Claim number; Claim; Claim no; Claim ID; Claim reference; Loss number",
            ("Без него дело узнаётся по полису, дню события и риску.",
             "Without one, the claim is known by its policy, day of loss and peril.")),
    _column("policy_number", "code", "policy.number",
            "Номер полиса; Полис; Договор; Номер договора; Договор страхования; Номер договора страхования; "
            "Серия и номер полиса; Страховой полис; Номер договора (полиса); Номер и дата договора; "
            "Договор (полис); Серия и номер договора; Реквизиты договора; Номер и дата полиса",
            "Policy number; Policy; Policy no; Policy ID; Contract number",
            ("Дела одного полиса делят его страховую сумму.", "Claims on one policy share its sum insured.")),
    _column("rulebook", "choice", "policy.rulebook",
            "Правила страхования; Правила", "Rulebook; Rules; Rules of insurance",
            ("Имя или название правил.", "The rulebook's name or title.")),
    _column("holder", "text", "policy.holder.name",
            "Страхователь; ФИО страхователя; Наименование страхователя; Контрагент; Клиент; ФИО; "
            "ФИО клиента; Наименование (ФИО) страхователя; Страхователь (выгодоприобретатель)",
            "Holder; Policyholder; Policy holder; Holder name; Insured; Insured name; Client; Customer"),
    _column("holder_kind", "choice", "policy.holder.kind",
            "Тип страхователя; Вид страхователя; Вид контрагента; Юр/физ лицо; ФЛ/ЮЛ", "Holder kind; Holder type",
            ("Физическое или юридическое лицо. По умолчанию — по названию: ООО, АО, ИП.",
             "Person or company. By default, told from a legal form in the name.")),
    _column("email", "text", "policy.holder.email",
            "Электронная почта; Эл. почта; Почта; Адрес электронной почты; Email страхователя",
            "Email; E-mail; Holder email; Email address",
            ("Для писем о ходе дела.", "For letters about future steps.")),
    _column("signed_on", "day", "policy.signed_on",
            "Дата договора; Дата заключения договора; Дата полиса; Дата выдачи полиса", "Policy signed on"),
    _column("starts", "day", "policy.starts",
            "Начало страхования; Дата начала; Начало; Начало действия; Дата начала действия; Дата начала страхования; "
            "Начало действия договора; Дата начала действия договора; Начало действия полиса; Начало полиса; "
            "Дата начала договора; Дата начала полиса; Действует с; Срок страхования с; Период страхования с; "
            "Срок действия с; Срок действия договора с; Срок действия начало; Срок действия договора начало; "
            "Срок страхования начало; Период страхования начало; Дата вступления договора в силу",
            "Policy starts; Start date; Policy start; Policy start date; Cover starts; Inception date"),
    _column("ends", "day", "policy.ends",
            "Окончание страхования; Дата окончания; Окончание; Окончание действия; Дата окончания действия; "
            "Дата окончания страхования; Окончание действия договора; Дата окончания действия договора; "
            "Окончание действия полиса; Окончание полиса; Дата окончания договора; Дата окончания полиса; "
            "Конец страхования; Действует по; Действует до; Срок страхования по; Период страхования по; "
            "Срок действия по; Срок действия договора по; Срок действия окончание; Срок действия договора окончание; "
            "Срок страхования окончание; Период страхования окончание",
            "Policy ends; End date; Policy end; Policy end date; Cover ends; Expiry date",
            ("По умолчанию полис действует год.", "By default, the policy runs for a year.")),
    _column("period", "period", "",
            "Срок страхования; Период страхования; Срок действия договора; Срок действия полиса; Срок действия",
            "Policy period",
            ("Обе даты в одной ячейке: 01.01.2026 – 31.12.2026.", "Both days in one cell: 01.01.2026 – 31.12.2026.")),
    _column("sum_insured", "money", "policy.sum_insured",
            "Страховая сумма; Страховая сумма по договору; СС", "Sum insured; Insured amount"),
    _column("insured_value", "money", "policy.insured_value",
            "Страховая стоимость; Действительная стоимость", "Insured value",
            ("По умолчанию равна страховой сумме.", "By default, the sum insured.")),
    _column("premium", "money", "policy.premium", "Страховая премия; Премия; Сумма премии", "Premium"),
    _column("deductible", "share", "policy.deductible",
            "Франшиза; Размер франшизы; Сумма франшизы; Франшиза, руб. или %", "Deductible; Deductible amount; Excess",
            ("Сумма или процент от страховой суммы: 1%.", "A sum, or a share of the sum insured: 1%.")),
    _column("deductible_percent", "share", "",
            "Франшиза, %; Франшиза в процентах; Размер франшизы, %; Процент франшизы; Франшиза, % от страховой суммы",
            "Deductible, %",
            ("От страховой суммы; действует, если «Франшиза» пуста.", "Of the sum insured, if 'Deductible' is empty.")),
    _column("deductible_kind", "choice", "policy.deductible.kind",
            "Вид франшизы; Тип франшизы", "Deductible kind; Deductible type",
            ("Безусловная (по умолчанию) или условная.", "Unconditional (the default) or conditional.")),
    _column("first_risk", "flag", "policy.first_risk", "Первый риск; По первому риску", "First risk", _YES_OR_NO),
    _column("without_wear", "flag", "policy.without_wear", "Без износа; Без учёта износа", "Without wear", _YES_OR_NO),
    _column("limit_per_event", "money", "policy.limit_per_event",
            "Лимит на случай; Лимит на один случай; Лимит возмещения", "Limit per event"),
    _column("paid_before", "money", "policy.paid_before",
            "Выплачено ранее; Прежние выплаты", "Paid before",
            ("По делам этого полиса, которых нет в реестре.", "On this policy's claims that are in no register.")),
    _column("unpaid_premium", "money", "policy.unpaid_premium",
            "Неуплаченная премия; Неоплаченная премия; Задолженность по премии", "Unpaid premium"),
    _column("beneficiary", "text", "policy.beneficiary.name", "Выгодоприобретатель", "Beneficiary"),
    _column("lender", "text", "policy.lender.name", "Кредитор; Залогодержатель; Банк-кредитор", "Lender"),
    _column("address", "text", "policy.address",
            "Адрес имущества; Адрес объекта; Территория страхования; Адрес", "Property address; Address"),
    _column("currency", "choice", "policy.currency", "Валюта; Валюта договора", "Currency",
            ("По умолчанию рубли.", "Roubles by default.")),
    _column("timezone", "text", "policy.timezone", "Часовой пояс", "Time zone",
            ("По умолчанию Europe/Moscow.", "Europe/Moscow by default.")),
    _column("application_term", "text", "policy.terms.application",
            "Срок заявления по договору", "Contract's application term", _TERM),
    _column("decision_term", "text", "policy.terms.decision",
            "Срок решения по договору", "Contract's decision term", _TERM),
    _column("payout_term", "text", "policy.terms.payout", "Срок выплаты по договору", "Contract's payout term", _TERM),
    _column("penalty_rate", "text", "policy.terms.penalty",
            "Пеня по договору; Ставка пени; Пеня по договору, %; Ставка пени, %; Ставка пени, % в день",
            "Contract's penalty", ("Например, 0,1% в день.", "Such as 0.1% a day.")),

    _column("peril", "choice", "claim.peril",
            "Риск; Страховой риск; Вид риска; Вид события; Тип события; Причина убытка; Причина ущерба; Вид убытка; "
            "Причина; Событие; Что случилось; Что произошло; Причина события; Причина страхового случая; "
            "Характер события; Вид страхового случая; Страховой случай; Страховое событие",
            "Peril; Risk; Cause of loss; Loss type", ("Имя или название риска.", "The peril's name or title.")),
    _column("occurred_at", "when", "claim.occurred_at",
            "Дата события; Дата страхового случая; Дата страхового события; Дата убытка; Дата происшествия; "
            "Дата и время события; Дата наступления события; Дата наступления страхового случая; Дата случая; "
            "Дата СС; Дата наступления СС; Когда случилось; Когда произошло; Дата ущерба",
            "Date of loss; Occurred; Loss date; Event date; Date of event; Incident date",
            ("Любую дату можно дать со временем.", "Any date may come with a time.")),
    _column("discovered_at", "when", "claim.discovered_at", "Дата обнаружения", "Discovered on; Discovery date",
            ("По умолчанию — дата события.", "By default, the date of loss.")),
    _column("notified_at", "when", "claim.notified_at",
            "Дата сообщения; Дата уведомления; Дата извещения; Дата обращения; Дата сообщения о событии; "
            "Дата уведомления о событии; Дата и время сообщения; Дата регистрации; Дата регистрации убытка; "
            "Дата уведомления о страховом случае; Дата сообщения о страховом случае; Дата заявления убытка; "
            "Дата извещения о страховом случае; Дата звонка; Сообщили; Обратился; Дата поступления; "
            "Дата поступления уведомления; Дата получения уведомления; Дата получения сообщения о страховом случае",
            "Notified on; Notice date; Notification date; Date notified; Reported; Date reported",
            ("Если пусто, берётся дата заявления.", "If empty, the day of the application is taken.")),
    _column("description", "prose", "claim.description",
            "Описание; Описание события; Описание убытка; Обстоятельства; "
            "Обстоятельства события", "Description; Circumstances",
            ("Печатается в документах; не для рабочих заметок.", "Printed in documents; not for working notes.")),
    _column("estimate", "money", "claim.estimate",
            "Заявленная сумма; Заявленный ущерб; Заявленный убыток; Предварительная оценка; "
            "Размер заявленного убытка; Сумма заявленного убытка; Сумма заявленного ущерба; "
            "Сумма заявленного требования; Сумма требования",
            "First estimate; Claimed amount", ("Первый резерв.", "The first reserve.")),
    _column("handler", "text", "",
            "Исполнитель; Ответственный; Куратор; Специалист; Урегулировщик; Ответственный сотрудник; Менеджер; "
            "Кто ведёт; Ответственный исполнитель; Сотрудник",
            "Handler; Adjuster; Assignee; Claims handler",
            ("Логин или имя пользователя.", "A user's login or name.")),
    _column("status", "text", "",
            "Статус; Статус убытка; Статус дела; Состояние убытка; Состояние дела; Стадия; Этап; Решение; Результат; "
            "Принятое решение; Результат рассмотрения; Статус урегулирования; Стадия урегулирования; Текущий статус; "
            "Итог",
            "Status; Claim status; Stage; Result",
            ("Своими словами: в работе, выплачено, отказ, закрыто без выплаты.",
             "In your own words: open, paid, refused, closed with no payment.")),
    _column("decided", "when", "", "Дата решения; Дата принятия решения", "Decision date; Decided on",
            ("Дата акта или отказа, смотря по статусу.", "The day of the act or the refusal, as the status says.")),

    _step("receive_application",
          "Дата заявления; Заявление; Заявление получено; Заявление принято; Дата получения заявления; "
          "Дата подачи заявления; Дата поступления заявления; Дата приёма заявления; "
          "Дата заявления о страховом случае; Дата заявления о выплате; Дата заявления о событии; "
          "Дата поступления заявления о страховом случае; Дата получения заявления о страховом случае",
          "Application received; Application; Application date"),
    _step("schedule_inspection", "Дата назначения осмотра", "Inspection arranged"),
    _step("record_inspection", "Дата осмотра; Осмотр; Осмотр проведён; Дата проведения осмотра; Дата акта осмотра",
          "Inspection held; Inspection; Inspection date; Inspected"),
    _step("waive_inspection", "Дата отказа от осмотра", "Inspection waived",
          ("Если решено не осматривать.", "If it was decided not to inspect.")),
    _step("receive_documents",
          "Дата получения документов; Документы получены; Дата документов; Дата последнего документа; "
          "Дата получения последнего документа; Дата получения всех документов; Дата полного комплекта; "
          "Дата полного пакета документов; Дата полного комплекта документов; Дата предоставления документов; "
          "Дата предоставления последнего документа; Дата представления последнего документа; "
          "Дата представления документов; Дата поступления документов; Дата поступления последнего документа; "
          "Все документы; Документы; Последний документ; Полный пакет; Полный комплект; Документы собраны; "
          "Дата получения полного пакета документов; Дата получения полного комплекта документов",
          "Documents received; Documents complete; Documents date; Last document date",
          ("День, когда комплект стал полным.", "The day on which the set was complete.")),
    _step("request_documents", "Дата запроса документов; Запрос документов; Дата запроса",
          "Documents requested; Request date"),
    _column("documents", "prose", "request_documents.documents",
            "Перечень запрошенных документов; Запрошенные документы", "List of requested documents",
            ("Через точку с запятой. По умолчанию — все недостающие.",
             "Set apart by semicolons. By default, all that are outstanding.")),
    _step("receive_requested", "Дата ответа на запрос; Дата получения запрошенных документов",
          "Request answered", ("Если запрос был после полного комплекта.", "For a request after a complete set."),
          step="receive_documents"),
    _step("assess_loss", "Дата оценки; Дата оценки ущерба; Дата расчёта; Дата расчёта ущерба; Ущерб оценён",
          "Loss assessed; Assessment date; Assessed",
          ("По умолчанию — день решения или последней записи.", "By default, the day of the decision or last step.")),
    _column("amount", "money", "assess_loss.amount",
            "Сумма ущерба; Ущерб; Размер ущерба; Сумма убытка; Размер убытка; Оценка ущерба; Сумма оценки",
            "Loss amount; Loss; Assessed amount; Damage",
            ("До франшизы и пропорции.", "Before the deductible and any ratio.")),
    _column("mitigation", "money", "assess_loss.mitigation", "Расходы на уменьшение ущерба", "Mitigation costs"),
    _column("recovered", "money", "assess_loss.recovered", "Получено от виновника", "Received from the liable"),
    _column("lender_debt", "money", "assess_loss.lender_debt",
            "Долг перед кредитором; Остаток долга; Остаток задолженности по кредиту", "Debt to the lender"),
    _step("defer", "Дата отсрочки; Начало отсрочки; Дата приостановки", "Deferred on; Deferral date"),
    _column("deferral_ground", "choice", "defer.ground", "Основание отсрочки; Причина отсрочки", "Deferral ground",
            ("Имя или название из правил.", "Its name or title in the rulebook.")),
    _column("reference", "text", "defer.reference", "Документ об отсрочке; Номер уголовного дела",
            "Deferral reference"),
    _column("decisive", "flag", "defer.decisive", "Решение зависит от исхода", "Decision depends on it", _YES_OR_NO),
    _step("resume", "Дата окончания отсрочки; Окончание отсрочки; Дата возобновления", "Resumed on; Deferral ended"),
    _column("outcome", "choice", "resume.outcome", "Итог отсрочки", "Deferral outcome",
            ("Приговор, прекращено, приостановлено, ответ получен или снята (по умолчанию).",
             "Verdict, terminated, suspended, answered, or lifted (the default).")),
    _step("sign_act",
          "Дата страхового акта; Дата акта; Акт подписан; Дата подписания акта; Дата утверждения акта; "
          "Дата подписания страхового акта; Дата утверждения страхового акта; Акт; Страховой акт; "
          "Дата решения о выплате; Дата СА",
          "Act signed; Act date; Date of act"),
    _column("form", "choice", "sign_act.form", "Форма возмещения", "Form of indemnity",
            ("Деньги (по умолчанию), ремонт или замена.", "Money (the default), repair or replacement.")),
    _column("indemnity", "money", "",
            "Сумма по акту; Сумма возмещения; Страховое возмещение; Сумма страхового возмещения; К выплате; "
            "Сумма к выплате; Сумма акта", "Sum of the act; Act amount; Indemnity amount",
            ("Сверяется с расчётом.", "Checked against the calculation.")),
    _step("refuse", "Дата отказа; Дата решения об отказе; Дата отказа в выплате; "
    "Дата принятия решения об отказе; "
          "Дата принятия решения об отказе в выплате; Дата решения об отказе в выплате", "Refused on; Refusal date"),
    _column("ground", "choice", "refuse.ground", "Основание отказа; Основание для отказа", "Refusal ground",
            ("Имя или название из правил.", "Its name or title in the rulebook.")),
    _column("reason", "prose", "refuse.reason", "Причина отказа; Мотивировка отказа; "
    "Причина отказа в выплате", "Refusal reason"),
    _column("clause", "code", "refuse.clause", "Пункт об исключении; Пункт правил", "Exclusion clause"),
    _column("prejudice", "prose", "refuse.prejudice", "Чем повредило опоздание", "Harm of late notice"),
    _step("notify_refusal", "Дата сообщения об отказе; Дата уведомления об отказе", "Refusal told"),
    _step("send_refusal", "Дата письма об отказе; Дата направления отказа; Дата отправки отказа; Отказ направлен",
          "Refusal sent; Refusal letter date"),
    _step("record_payment",
          "Дата выплаты; Дата оплаты; Дата платежа; Дата перечисления; Дата платёжного поручения; Дата выплаты 1; "
          "Дата страховой выплаты; Дата выплаты возмещения; Дата п/п; Когда выплатили; "
          "Когда оплачено",
          "Payment date; Paid on; Paid at; Date paid; Payout date; Payment date 1"),
    _column("paid", "money", "record_payment.amount",
            "Сумма выплаты; Выплачено; Оплачено; Сумма платежа; Сумма оплаты; Выплаченная сумма; Размер выплаты; "
            "Сумма выплаты 1; Сумма страховой выплаты; Размер страховой выплаты; Выплатили; Выплаченное возмещение; "
            "Сумма выплаченного возмещения; Сумма оплаченного убытка; Сумма выплаты возмещения; Выплата",
            "Payment amount; Amount paid; Payout amount; Payment amount 1", _ALL_OWED),
    _step("record_payment_2", "Дата выплаты 2; Дата доплаты", "Payment date 2", step="record_payment"),
    _column("paid_2", "money", "record_payment_2.amount", "Сумма выплаты 2; Сумма доплаты", "Payment amount 2",
            _ALL_OWED),
    _step("record_payment_3", "Дата выплаты 3", "Payment date 3", step="record_payment"),
    _column("paid_3", "money", "record_payment_3.amount", "Сумма выплаты 3", "Payment amount 3", _ALL_OWED),
    _step("record_repair", "Дата ремонта; Дата окончания ремонта; Дата замены", "Repaired on; Repair date"),
    _step("receive_complaint", "Дата претензии; Дата получения претензии; Претензия получена",
          "Complaint received; Complaint date"),
    _step("answer_complaint", "Дата ответа на претензию", "Complaint answered"),
    _step("pay_penalty", "Дата выплаты пени; Дата уплаты пени; Дата выплаты неустойки", "Penalty payment date"),
    _column("penalty_paid", "money", "pay_penalty.amount", "Сумма выплаченной пени; Выплачено пени",
            "Penalty payment amount", _ALL_OWED),
    _step("waive_penalty", "Дата списания пени", "Penalty waived"),
    _step("withdraw", "Дата отзыва заявления; Дата отзыва", "Withdrawn on; Withdrawal date"),
    _step("close", "Дата закрытия; Дата закрытия дела; Дата закрытия убытка",
          "Closed on; Closed; Closing date; Close date; Date closed",
          ("Если ничего не причитается, дело закроется и без неё.", "A claim that owes nothing closes without it.")),
    _column("details", "raw", "", "Полные данные дела", "Whole claim",
            ("Заполняется при выгрузке; не меняйте.", "Filled in by an export; leave it as it is.")),
)
# fmt: on
COLUMNS = {column.name: column for column in _ALL}
BY_PATH = {column.path: column.name for column in reversed(_ALL)}
STEP_OF = {column.name: column.path.removeprefix("steps.") for column in _ALL if column.path.startswith("steps.")}
REQUIRED = ("policy_number", "rulebook", "holder", "starts", "sum_insured", "peril", "occurred_at", "notified_at")
# A file needs one column of each of these groups. What else it lacks is marked unknown.
INDISPENSABLE = (("policy_number", "number"), ("rulebook",), ("occurred_at", "notified_at", "receive_application"))

# What an export works out for the reader. An import works it out again.
DERIVED = {
    "state": Text("Состояние", "State"),
    "deadline": Text("Ближайший срок", "Next deadline"),
    "due": Text("Исполнить до", "Due"),
    "breaches": Text("Нарушено сроков", "Deadlines missed"),
    "calculated": Text("Возмещение по расчёту", "Calculated indemnity"),
    "paid_in_all": Text("Выплачено всего", "Paid in all"),
    "outstanding": Text("Осталось выплатить", "Outstanding"),
    "penalty": Text("Непогашенная пеня", "Penalty owed"),
    "reserve": Text("Текущий резерв", "Present reserve"),
}
# What the file of refused rows adds.
VERDICT = (Text("Строка файла", "Row in the file"), Text("Столбец с ошибкой", "Column at fault"),
           Text("Что исправить", "What to mend"))  # fmt: skip
GUIDE = Text("Как заполнять", "How to fill it in")
