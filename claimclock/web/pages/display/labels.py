"""What fields and their choices are called. A key is a field's name, or `Model.name` where that model needs its own."""

from collections.abc import Mapping

from claimclock.basics.text import Text
from claimclock.money.settlement import ROLE_TITLES
from claimclock.states.explanations import DEADLINE_TITLES, OUTCOME_TITLES
from claimclock.states.steps import Step

Titles = Mapping[str, Text | str]


def _table(**pairs: tuple[str, str]) -> dict[str, Text]:
    return {name.replace("__", "."): Text(*pair) for name, pair in pairs.items()}


LABELS = DEADLINE_TITLES | _table(
    # Steps.
    at=("Когда это произошло", "When it happened"),
    documents=("Документы", "Documents"),
    document=("Документ", "Document"),
    reason=("Причина", "Reason"),
    place=("Место", "Place"),
    inspector=("Кто осматривает", "Inspector"),
    ground=("Основание", "Ground"),
    reference=("Реквизиты документа", "Reference"),
    outcome=("Исход", "Outcome"),
    form=("Форма возмещения", "Form of indemnity"),
    stated=("Сумма по реестру", "Sum in the register"),
    unknown=("Не было в реестре", "Not in the register"),
    for_approval=("Направить руководителю на утверждение", "Send to a supervisor for approval"),
    clause=("Исключение", "Exclusion"),
    channel=("Каким способом", "By what means"),
    amount=("Сумма", "Amount"),
    payee=("Получатель", "Payee"),
    text=("Текст", "Text"),
    liable=("Виновник", "Who is liable"),
    handler=("Исполнитель", "Handler"),
    index=("Запись", "Entry"),
    undoes=("Отменяет запись №", "Takes back entry no."),
    replacement=("Новая запись", "New entry"),
    # The loss.
    items=("Позиция", "Item"),
    Item__name=("Что пострадало", "What was harmed"),
    Item__kind=("Вид ущерба", "Kind of loss"),
    kind=("Вид", "Kind"),
    quantity=("Количество", "Quantity"),
    unit=("Ед. изм.", "Unit"),
    price=("Цена", "Price"),
    excluded=("Не возмещается", "Not covered"),
    Exclusion__clause=("Не возмещается по пункту", "Refused under clause"),
    Exclusion__reason=("Почему не возмещается", "Why it is refused"),
    pasted=("Строки из Excel", "Rows from Excel"),
    materials=("Материалы", "Materials"),
    labour=("Работы", "Labour"),
    other=("Прочие расходы", "Other costs"),
    wear_percent=("Износ, %", "Wear, %"),
    salvage=("Годные остатки", "Salvage"),
    value=("Стоимость имущества", "Value of the property"),
    whole=("Всё имущество или часть", "The whole property or a part"),
    lost_share=("Утраченная доля, %", "Share lost, %"),
    element=("Элемент строения", "Element of the building"),
    property=("Вид имущества", "Kind of property"),
    mitigation=("Расходы на уменьшение ущерба", "Costs of mitigation"),
    mitigation_ordered=("Расходы по указанию страховщика", "Costs on the insurer's orders"),
    saved_value=("Стоимость спасённого", "Value of what was saved"),
    expediting=("Расходы на срочный ремонт", "Expediting costs"),
    expert_fees=("Расходы на экспертизу", "Experts' fees"),
    document_fees=("Расходы на документы", "Fees for documents"),
    recovered=("Получено от виновника", "Recovered from whoever is liable"),
    lender_debt=("Долг перед кредитором", "Debt to the lender"),
    exchange_rate=("Курс, ₽ за единицу", "Exchange rate, ₽ for one"),
    currency=("Валюта", "Currency"),
    # The policy.
    policy=("Полис", "Policy"),
    number=("Номер", "Number"),
    Policy__number=("Номер полиса", "Policy number"),
    rulebook=("Правила страхования", "Rulebook"),
    holder=("Страхователь", "Holder"),
    beneficiary=("Выгодоприобретатель", "Beneficiary"),
    beneficiaries=("Собственники в долях", "Co-owners"),
    share=("Доля", "Share"),
    phone=("Телефон", "Phone"),
    representative=("Представитель", "Representative"),
    Representative__name=("ФИО представителя", "Representative's name"),
    Representative__phone=("Телефон представителя", "Representative's phone"),
    Representative__email=("Почта представителя", "Representative's email"),
    authority=("Доверенность или иное основание", "Power of attorney, or other ground"),
    aggregate=("Выплаты уменьшают страховую сумму", "Payments lower the sum insured"),
    lender=("Кредитор", "Lender"),
    name=("ФИО или название", "Name"),
    Lender__name=("Название", "Name"),
    Party__kind=("Кто это", "Who it is"),
    email=("Электронная почта", "Email"),
    address=("Адрес", "Address"),
    Policy__address=("Адрес имущества", "Address of the property"),
    account=("Банковские реквизиты", "Bank details"),
    inn=("ИНН", "INN"),
    bank=("Счёт в банке", "Bank account"),
    Bank__account=("Номер счёта", "Account number"),
    Bank__name=("Банк", "Bank"),
    bic=("БИК", "BIC"),
    correspondent=("Корреспондентский счёт", "Correspondent account"),
    loan_number=("Номер кредитного договора", "Loan number"),
    loan_date=("Дата кредитного договора", "Date of the loan"),
    starts=("Начало", "From"),
    ends=("Окончание", "Through"),
    Policy__starts=("Действует с", "In force from"),
    Policy__ends=("Действует по", "In force through"),
    sum_insured=("Страховая сумма", "Sum insured"),
    timezone=("Часовой пояс", "Time zone"),
    region=("Регион для календаря", "Region, for the calendar"),
    signed_on=("Дата договора", "Signed on"),
    perils=("Застрахованные риски", "Perils covered"),
    insured_value=("Страховая стоимость", "Insured value"),
    premium=("Страховая премия", "Premium"),
    deductible=("Франшиза", "Deductible"),
    percent=("Процент страховой суммы", "Percent of the sum insured"),
    first_risk=("По первому риску", "First risk"),
    without_wear=("Без учёта износа", "Without wear"),
    limit_per_event=("Лимит на один случай", "Limit for one event"),
    max_events=("Число страховых случаев", "Most events"),
    other_sums_insured=("Суммы у других страховщиков", "Sums with other insurers"),
    paid_before=("Выплачено ранее вне системы", "Paid before, outside this system"),
    unpaid_premium=("Неуплаченная премия", "Unpaid premium"),
    terms=("Сроки по договору", "The contract's terms"),
    Terms__documents=("Документы по запросу", "Requested documents"),
    penalty=("Пеня", "Penalty"),
    premium_paid_on=("День уплаты премии", "Premium paid on"),
    premium_rate=("Курс в день уплаты премии", "Rate when the premium was paid"),
    itemised=("У каждого элемента своя страховая сумма", "Each element has its own sum"),
    weights_table=("Таблица удельных весов", "Table of weights"),
    weights=("Удельные веса по договору, %", "The contract's weights, %"),
    covers_expediting=("Покрывает срочный ремонт", "Covers expediting"),
    without_documents_limit=("Лимит выплаты без справок", "Limit without the authorities' documents"),
    cover=("Перерыв в страховании", "Gap in cover"),
    notified_on=("Страхователь уведомлён", "The holder was told on"),
    instalment_due=("Срок уплаты взноса", "The instalment fell due on"),
    monthly=("Взносы ежемесячные", "Instalments are monthly"),
    # The report.
    claim=("Событие", "The event"),
    Report__number=("Номер дела", "Claim number"),
    peril=("Риск", "Peril"),
    occurred_at=("Произошло", "Occurred"),
    discovered_at=("Обнаружено", "Discovered"),
    notified_at=("Сообщено страховщику", "Notified"),
    description=("Описание", "Description"),
    estimate=("Предварительная оценка", "First estimate"),
    Report__language=("Язык писем", "Language of letters"),
    # People and files.
    login=("Логин", "Login"),
    Profile__name=("Имя", "Name"),
    role=("Роль", "Role"),
    language=("Язык", "Language"),
    authority_limit=("Лимит полномочий", "Authority limit"),
    active=("Может входить в систему", "May sign in"),
    absent_from=("Отсутствует с", "Away from"),
    absent_through=("Отсутствует по", "Away through"),
    deputy=("Заместитель", "Deputy"),
    password=("Новый пароль", "New password"),
    current_password=("Текущий пароль", "Current password"),
    password_again=("Новый пароль ещё раз", "New password again"),
    label=("Для чего нужен", "What it is for"),
    recipient=("Адрес получателя", "Recipient's address"),
    file=("Файл", "File"),
    # An import.
    sheet=("Лист", "Sheet"),
    date_order=("Порядок в датах", "Order in dates"),
    encoding=("Кодировка", "Encoding"),
    mapping=("Файл соответствий", "Mapping file"),
)

HINTS = _table(
    at=("Если не указать — сейчас", "Now, if left blank"),
    occurred_at=("По времени полиса", "In the policy's time zone"),
    discovered_at=("Если позже самого события", "If later than the event"),
    Report__number=("Если не указать, будет присвоен", "Given out if left blank"),
    Report__handler=("Иначе — наименее загруженный", "The least loaded, if left blank"),
    Party__email=("Сюда пойдут письма по делу", "Letters about the claim go here"),
    insured_value=("Если не равна страховой сумме", "If it differs from the sum insured"),
    perils=("Если ничего не отмечено — все риски правил", "All of the rulebook's, if none is ticked"),
    other_sums_insured=("По одной в строке", "One to a line"),
    value=("Для всего имущества можно не указывать", "May be left blank for the whole property"),
    whole=("Если указана только стоимость — часть", "A part, if only a value is given"),
    lender_debt=("Без него акт не подписать; если долга нет — 0", "No act until it is given; 0 if there is none"),
    AnswerComplaint__channel=("Например, почтой или вручён лично", "Such as by post, or by hand"),
    RecordPayment__payee=(
        "Если не выбрать — сначала кредитору, затем остальным",
        "If left blank, the lender and then the rest",
    ),
    Party__account=(
        "Текстом, если это не счёт в российском банке",
        "As text, where it is no account in a Russian bank",
    ),
    share=("1/3 или 25%; если не указать — поровну", "1/3 or 25%; equal, if left blank"),
    hearings=("По одному в строке", "One to a line"),
    replies=("По одному в строке", "One to a line"),
    Exclusion__reason=("Войдёт в акт и в письмо заявителю", "Goes into the act and its letter"),
    pasted=(
        "Название, количество и цена; или название и сумма; или таблица с заголовками",
        "Name, quantity and price; or name and amount; or a table with its headings",
    ),
    PayPenalty__amount=("Если не указать — вся пеня", "All that is owed, if left blank"),
    WaivePenalty__amount=("Если не указать — вся пеня", "All that is owed, if left blank"),
    RecordPropertyFound__amount=("Выплачено за найденное; если не указать — всё", "Paid for it; all, if left blank"),
    findings=("Если заполнить, заявитель получит акт осмотра", "If given, the claimant gets the inspection report"),
    Refuse__reason=("Войдёт в письмо заявителю", "Goes into the letter to the claimant"),
    Note__text=("Заявитель заметок не видит", "The claimant never sees notes"),
    authority_limit=("Акт выше лимита идёт на утверждение", "An act above it needs approval"),
    Reading__rulebook=("Для строк, где они не указаны", "For rows that name none"),
    encoding=("Например, cp866", "Such as cp866"),
    password=("Не короче 10 знаков", "At least 10 characters"),
)

_COVER = _table(
    missed_instalment=("Просрочен взнос (со срока уплаты до оплаты)", "Missed instalment (from due day to payment)"),
    suspended_works=("Работы приостановлены", "Works suspended"),
    warranty=("Действовала гарантия изготовителя", "Under the maker's warranty"),
    suspension=("Страховщик приостановил договор", "Suspended by the insurer"),
    termination=("Страховщик расторг договор", "Ended by the insurer"),
)
_ZONES = {
    "Europe/Kaliningrad": Text("Калининград, МСК−1", "Kaliningrad, UTC+2"),
    "Europe/Moscow": Text("Москва", "Moscow, UTC+3"),
    "Europe/Samara": Text("Самара, МСК+1", "Samara, UTC+4"),
    "Asia/Yekaterinburg": Text("Екатеринбург, МСК+2", "Yekaterinburg, UTC+5"),
    "Asia/Omsk": Text("Омск, МСК+3", "Omsk, UTC+6"),
    "Asia/Novosibirsk": Text("Новосибирск, МСК+4", "Novosibirsk, UTC+7"),
    "Asia/Krasnoyarsk": Text("Красноярск, МСК+4", "Krasnoyarsk, UTC+7"),
    "Asia/Irkutsk": Text("Иркутск, МСК+5", "Irkutsk, UTC+8"),
    "Asia/Yakutsk": Text("Якутск, МСК+6", "Yakutsk, UTC+9"),
    "Asia/Vladivostok": Text("Владивосток, МСК+7", "Vladivostok, UTC+10"),
    "Asia/Magadan": Text("Магадан, МСК+8", "Magadan, UTC+11"),
    "Asia/Kamchatka": Text("Камчатка, МСК+9", "Kamchatka, UTC+12"),
}
CHOICES: dict[str, Titles] = {
    "Item.kind": _table(
        damage=("Повреждение", "Damage"),
        destruction=("Гибель", "Destruction"),
        theft=("Хищение", "Theft"),
        title=("Утрата права собственности", "Loss of title"),
    ),
    "CoverFact.kind": _COVER,
    "Party.kind": _table(person=("Физическое лицо", "A person"), company=("Организация", "A company")),
    "Deductible.kind": _table(unconditional=("Безусловная", "Unconditional"), conditional=("Условная", "Conditional")),
    "property": _table(flat=("Квартира", "Flat"), building=("Строение", "Building"), contents=("Вещи", "Contents")),
    "Resume.outcome": OUTCOME_TITLES,
    "outcome": _table(
        sued=("Передано в суд", "Taken to court"),
        written_off=("Списано", "Written off"),
        recovered=("Взыскано", "Recovered"),
    ),
    "form": _table(money=("Деньгами", "Money"), repair=("Ремонтом", "Repair"), replacement=("Заменой", "Replacement")),
    "payee": {str(role): title for role, title in ROLE_TITLES.items()},
    "by": _table(claimant=("Заявитель", "The claimant"), insurer=("Страховщик", "The insurer")),
    "language": {"ru": "Русский", "en": "English"},
    "date_order": _table(dmy=("День, затем месяц", "Day first"), mdy=("Месяц, затем день", "Month first")),
    "timezone": _ZONES,
    "role": _table(
        handler=("Исполнитель", "Handler"),
        supervisor=("Руководитель", "Supervisor"),
        admin=("Администратор", "Admin"),
        auditor=("Аудитор", "Auditor"),
    ),
}

VIEWS = _table(
    overdue=("Просрочены", "Overdue"),
    due_soon=("Срок истекает", "About to be overdue"),
    stalled=("Без движения", "Stalled"),
    approval=("Ждут утверждения", "Awaiting approval"),
    to_confirm=("Ждут подтверждения", "To confirm"),
    unassigned=("Без исполнителя", "Unassigned"),
    long_deferred=("Долгая отсрочка", "Long deferred"),
    undelivered=("Письма не доставлены", "Undelivered mail"),
    uploads=("Файлы на проверке", "Uploads to review"),
    restarted=("Срок начинался заново", "Term restarted"),
    penalty=("С пеней", "Owing a penalty"),
    same_number=("Совпали номера", "Numbers collide"),
    open=("Открытые", "Open"),
    cancelled=("Аннулированные", "Cancelled"),
)
YES_OR_NO = _table(yes=("Да", "Yes"), no=("Нет", "No"))
WHOLE_OR_PART = _table(yes=("Всё имущество", "The whole property"), no=("Часть имущества", "A part of it"))
OTHER_DOCUMENT = Text("Другой документ", "Another document")


def keys_of(model: type, name: str) -> list[str]:
    """Under which keys a model's field is looked up, the most particular first."""
    return [*(f"{each.__name__}.{name}" for each in model.__mro__), name]


def label_of(model: type, name: str) -> Text:
    common = (LABELS[key] for key in keys_of(model, name) if key in LABELS)
    return own_labels(model).get(name) or next(common, Text(name, name))


def own_labels(model: type) -> Mapping[str, Text]:
    """A step's own words for its fields and their values, which come before the common ones."""
    return model.labels if issubclass(model, Step) else {}


# The groups of a list of steps, by the file in which a step is defined.
STAGES = _table(
    gathering=("Документы и осмотр", "Documents and inspection"),
    deciding=("Оценка, сроки и решение", "Loss, terms and decision"),
    paying=("Выплаты", "Payments"),
    disputing=("Претензии и споры", "Complaints and disputes"),
    recovering=("Суброгация и возвраты", "Subrogation and returns"),
    events=("События по правилам", "The rulebook's events"),
    other=("Дело", "The claim"),
)
_STAGE_OF = {
    **dict.fromkeys(("documents", "inspection"), "gathering"),
    **dict.fromkeys(("loss", "deferral", "decision"), "deciding"),
    **dict.fromkeys(("payout", "transfers", "penalty", "reserve"), "paying"),
    **dict.fromkeys(("complaints", "disputes"), "disputing"),
    **dict.fromkeys(("recovery", "returns"), "recovering"),
    "events": "events",
}


def stage_of(step: type[Step]) -> Text:
    return STAGES[_STAGE_OF.get(step.__module__.rpartition(".")[2], "other")]
