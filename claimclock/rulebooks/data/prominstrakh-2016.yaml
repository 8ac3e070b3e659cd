# Approved on 29 February 2016. The readings chosen are explained in docs/rulebooks/prominstrakh-2016.md.
name: prominstrakh-2016
title:
  ru: Правила страхования производства, ремонта, модернизации и утилизации изделий ООО «ПРОМИНСТРАХ» (2016)
  en: Prominstrakh rulebook for the manufacture, repair, upgrading and disposal of products (2016)

perils:
  fire:
    title: {ru: Пожар, en: Fire}
    clause: "3.2.1.1"
    documents: [fire_report]
  explosion:
    title: {ru: Взрыв, en: Explosion}
    clause: "3.2.1.1"
    documents: [emergency_report]
  water:
    title: {ru: Залив, en: Water damage}
    clause: "3.2.1.3"
    documents: [cause_report]
  natural_disaster:  # Lightning belongs here (3.2.1.6.1).
    title: {ru: Стихийное бедствие, en: Natural disaster}
    clause: "3.2.1.6"
    documents: [weather_report]
  impact:
    title: {ru: Столкновение с движущимся или падающим объектом, en: Impact by a moving or falling object}
    clause: "3.2.1.2"
    documents: [cause_report]
  unlawful_acts:
    title: {ru: Противоправные действия третьих лиц, en: Unlawful acts of third parties}
    clause: "3.2.1.4"
    documents: [police_report]
    theft: true
  terrorism:
    title: {ru: Терроризм или диверсия, en: Terrorism or sabotage}
    clause: "3.2.1.5"
    documents: [police_report]
  employee_error:
    title: {ru: Непреднамеренная ошибка работника, en: Employee's unintentional error}
    clause: "3.2.1.7"
    documents: [cause_report]
  loading:
    title: {ru: Происшествие при погрузке или разгрузке, en: Accident in loading or unloading}
    clause: "3.2.1.8"
    documents: [cause_report]
  site_transport:
    title: {ru: Перевозка по территории страхования, en: Transport within the insured site}
    clause: "3.2.1.9"
    documents: [cause_report]
  # Two extensions that a contract may add.
  testing:
    title: {ru: Происшествие при испытаниях или исследованиях, en: Accident in testing or research}
    clause: "3.3.1"
    documents: [cause_report]
  transit:
    title: {ru: Наземная перевозка материалов и комплектующих, en: Land carriage of materials and parts}
    clause: "3.4"
    documents: [cause_report]
    theft: true

# 10.2.4.11 gives one list for all events. Each peril takes the report that fits it.
common_documents: [application, photos, ownership, loss_evidence]
request_clause: "10.2.4.11"
documents:
  application:  # Also serves as the demand for indemnity in 10.2.4.11.
    title: {ru: Заявление о страховом случае, en: Claim application}
    clause: "10.2.4.5"
  photos:
    title: {ru: "Фото, видео или схемы места события", en: "Photos, video or diagrams of the scene"}
    clause: "10.2.4.11"
  ownership:
    title: {ru: Документы о праве на имущество, en: Proof of title to the property}
    clause: "10.2.4.11"
  loss_evidence:
    title: {ru: Документы для расчёта ущерба, en: Evidence of the amount of the loss}
    clause: "10.2.4.11"
  fire_report:
    title: {ru: Справка противопожарной службы о пожаре, en: Fire service's report on the fire}
    clause: "10.2.4.11"
    from_authority: true
  emergency_report:
    title: {ru: Документ пожарной или аварийно-спасательной службы, en: Fire or rescue service's report}
    clause: "10.2.4.11"
    from_authority: true
  weather_report:
    title: {ru: Справка гидрометеослужбы о природном явлении, en: Weather service's report on the natural event}
    clause: "10.2.4.11"
    from_authority: true
  police_report:
    title:
      ru: Постановление о возбуждении уголовного дела или об отказе в его возбуждении
      en: Order opening, or declining to open, a criminal case
    clause: "10.2.4.11"
    from_authority: true
  cause_report:  # A private expert firm may write it, so it is not marked as an authority's.
    title:
      ru: Заключение экспертов или комиссии о причинах события
      en: Experts' or commission's findings on the cause of the event
    clause: "10.2.4.11"
  # The rest are asked for only when a claim needs them.
  works_contract:  # 7.6 allows for work done with no contract.
    title: {ru: Контракт на работы с приложениями и дополнениями, en: Works contract with its annexes and amendments}
    clause: "10.2.5"
  counterparty_documents:
    title:
      ru: Договоры с поставщиками и подрядчиками, платёжные поручения и переписка с контрагентом
      en: Supplier and contractor agreements, payment orders and letters to and from the counterparty
    clause: "10.2.5"
  dispute_documents:
    title: {ru: Претензии и судебные документы по спору с контрагентом, en: Demands and court papers in the counterparty dispute}
    clause: "10.2.5"
  traffic_police_report:
    title: {ru: Документ ГИБДД о столкновении, en: Traffic police report on the collision}
    clause: "10.2.4.4"
    from_authority: true
  case_decision:
    title: {ru: Решение о прекращении уголовного дела, en: Decision closing the criminal case}
    clause: "10.2.4.11"
    from_authority: true
  verdict:
    title: {ru: Вступивший в силу приговор или иное итоговое решение суда, en: Final court ruling in the criminal case}
    clause: "10.2.4.11"
    from_authority: true
  registration:
    title: {ru: Документы о регистрации имущества или прав на него, en: Registration records for the property or its title}
    clause: "10.2.4.11"
  salvage_value:
    title: {ru: Документы о стоимости годных остатков, en: Evidence of the value of the salvage}
    clause: "10.2.4.11"
  mitigation_costs:
    title: {ru: Документы о расходах на уменьшение ущерба, en: Evidence of the costs of reducing the loss}
    clause: "10.2.4.11"
  subrogation_documents:
    title: {ru: Документы для взыскания ущерба с виновника, en: Documents for recovery from the person at fault}
    clause: "10.2.4.11"

deadlines:
  notice: {term: 24 hours, start: discovery, clause: "10.2.4.5"}
  application: {term: 3 working days, start: discovery, clause: "10.2.4.5"}
  # The text ties the term to the documents received, and names no start day.
  decision: {term: 20 working days, start: complete, clause: "10.1.4"}
  payout: {term: 5 working days, start: act, clause: "10.1.4"}
  refusal_letter: {term: 5 working days, start: decision_due, otherwise: 5 working days, clause: "10.1.4"}
  complaint_reply: {term: 10 working days, start: complaint, clause: "14.5"}
  expert: {term: 2 weeks, start: demand, clause: "14.2"}
  payment_return: {term: 5 banking days, start: demand, clause: "11.15"}
agreed_terms: "7.12"

deferrals:
  # The 30 days are for the whole claim, not for each ground or each deferral.
  deficient_documents:
    title:
      ru: Документы неполны, неверно оформлены или недостаточны для решения
      en: The documents are incomplete, wrongly drawn up or not enough for a decision
    clause: "10.3.4"
    pauses: decision
    awaits: answer
    days_in_all: 30
    on_rejected_document: true
  unpaid_premium:
    title:
      ru: Премия или первый взнос не уплачены, но на момент события срок уплаты ещё не истёк
      en: The premium or first instalment, not yet overdue at the event, is unpaid
    clause: "10.3.4"
    pauses: decision
    awaits: answer
    days_in_all: 30
  # 10.3.5 defers only the payment, so the decision stays due. A suspended case ends the deferral.
  criminal_case:
    title:
      ru: Возбуждено уголовное дело против страхователя, его представителей, руководителей или владельцев
      en: A criminal case has been opened against the policyholder or its representatives, managers or owners
    clause: "10.3.5"
    pauses: payout
    awaits: case
  investigation:
    title:
      ru: Компетентные органы расследуют обстоятельства события
      en: The authorities are investigating the circumstances of the event
    clause: "10.3.5"
    pauses: payout
    awaits: case

refusals:
  late_notice:
    title: {ru: О событии не сообщили в срок, en: The event was not reported on time}
    clause: "12.1.1"
  missing_documents:  # Not among the grounds in section 12, but 3.6 makes documents a condition of an insured event.
    title: {ru: Событие или размер ущерба не подтверждены документами, en: The event or the loss is not documented}
    clause: "3.6"
  not_covered:
    title: {ru: Событие не застраховано по договору, en: The policy does not cover the event}
    clause: "12.5"
  below_deductible:
    title: {ru: Ущерб не превышает франшизу, en: The loss does not exceed the deductible}
    clause: "12.1.2"
  nothing_payable:
    title: {ru: По расчёту сумма возмещения равна нулю, en: The calculation leaves nothing to pay}
    clause: Civil Code 929
  exclusion:
    title: {ru: Действует исключение из страхования, en: An exclusion applies}
    clause: "12.5"

exclusions:
  # Limits on single perils and on cover as a whole.
  "3.2.1.1":
    ru: Пожар или взрыв из-за теракта или диверсии, которые не застрахованы
    en: Fire or explosion caused by terrorism or sabotage that is not insured
  "3.2.1.4":
    ru: Теракт или диверсия не входят в риск противоправных действий
    en: Terrorism and sabotage fall outside cover for unlawful acts
  "3.5":
    ru: До начала работ имущество было неисправно или не были приняты меры безопасности
    en: Before the works began, the property was faulty or safety measures were not taken
  "3.6":
    ru: Не выполнены условия страхового случая, например о месте события или периоде работ
    en: A condition of an insured event is not met, such as its place or the period of the works

  # Section 4.
  "4.1": {ru: Причина ущерба исключена из страхования, en: The cause of the loss is excluded from cover}
  "4.1.1":
    ru: Война, боеприпасы, беспорядки, забастовка либо изъятие или уничтожение имущества властями
    en: War, munitions, unrest, a strike, or seizure or destruction by the authorities
  "4.1.2":
    ru: Радиация либо излучение ускорителей или квантовых генераторов
    en: Radiation, including that from accelerators, lasers or masers
  "4.1.3":
    ru: Умысел страхователя, выгодоприобретателя, их представителей или работников
    en: Intent of the policyholder, the beneficiary, or their representatives or employees
  "4.1.4":
    ru: Известные заранее ошибки или дефекты, о которых не сообщили страховщику
    en: Errors or defects known beforehand and not disclosed to the insurer
  "4.1.5":
    ru: Нарушение норм безопасности, охраны, хранения или эксплуатации
    en: A breach of safety, security, storage or operating rules
  "4.1.6":
    ru: Износ, коррозия, самовозгорание или гниение самого пострадавшего имущества
    en: Wear, corrosion, self-ignition or rot of the affected item itself
  "4.2": {ru: Кража без взлома, en: Theft with no break-in}
  "4.3":
    ru: Утрата или порча топлива, смазок, химикатов и других вспомогательных материалов
    en: Loss of fuel, lubricants, chemicals or other auxiliary materials
  "4.4": {ru: Убытки такого рода не возмещаются, en: Losses of this kind are not paid}
  "4.4.1":
    ru: Штрафы, простой, упущенная выгода, вред третьим лицам и другие косвенные убытки
    en: Fines, downtime, lost profit, liability to others and other indirect losses
  "4.4.2":
    ru: Замена или ремонт дефектных материалов и узлов, исправление ошибок в работах
    en: Replacing or repairing defective materials or parts, and correcting faulty work

  "7.22": {ru: Событие произошло во время приостановки работ, en: The event happened while the works were suspended}
  "10.3.3":
    ru: Страхователь отказался от требования к виновнику либо сделал взыскание невозможным
    en: The policyholder waived or frustrated recovery from the person at fault
  "11.6":
    ru: Расходы на улучшения и плановый ремонт, неполученный доход либо убытки из-за умышленного отказа уменьшить ущерб
    en: Improvements, scheduled repairs, lost income, or loss that was deliberately not reduced

  # Sections 12 and 13.
  "12.2":
    ru: Умысел страхователя или выгодоприобретателя, радиация, война, беспорядки или забастовка
    en: Intent of the policyholder or beneficiary, radiation, war, unrest or a strike
  "12.3":
    ru: Изъятие, арест или уничтожение имущества по решению властей
    en: Seizure or destruction of the property by order of the authorities
  "12.4":
    ru: Страхователь умышленно не принял мер к уменьшению ущерба
    en: The policyholder deliberately failed to reduce the loss
  "12.5": {ru: Событие не застраховано или исключено из страхования, en: The event is not insured or is excluded}
  "13.4":
    ru: Страхователь или выгодоприобретатель отказался от требования к виновнику либо сделал взыскание невозможным
    en: The policyholder or beneficiary waived or frustrated recovery from the person at fault

cover:
  period: "7.9"
  perils: "3.2.1"
  # 5.5 ends the contract by itself over a missed instalment, but refers to 7.15.5, which ends it no earlier than
  # the day the insurer's written notice is received. 7.15.5 is followed. It has no waiting time and no suspension.
  on_notice:
    clause: "7.15.5"
    overdue_days: 0
    suspension_days: 0
    monthly_overdue_days: 0
    monthly_suspension_days: 0
    notice: 0 days
  suspended_works: "7.22"

settlement:
  damage: {clause: "11.4", total_loss: {of: insured_value, clause: "11.4"}}  # No wear comes off.
  destruction: {basis: value, clause: "11.5"}
  theft: {basis: value, salvage: false, clause: "11.3"}
  expediting: {clause: "7.5", percent_of_loss: 10, percent_of_sum: 2}
  order:
    - {apply: deductible, clause: "11.8"}
    - {apply: ratio, clause: "11.9"}
    - {apply: share, clause: "11.10"}
    - {apply: recovered, clause: "11.11"}
    - {apply: cap, clause: "11.12"}
  mitigation: {clause: "11.14"}
  payee: "1.2"

subrogation: {clause: "13.1"}

examples:
  - title: The 24 hours for notice run through a weekend (10.2.4.5)
    event: 2025-09-05T18:00
    due: {notice: 2025-09-06T18:00, application: 2025-09-10}
  - title: The decision and the payout (10.1.4)
    event: 2025-09-01
    steps:
      - 2025-09-03: receive_documents
      - 2025-09-03: assess_loss 200000
      - 2025-09-10: sign_act
    due: {decision: 2025-10-01, payout: 2025-09-17}
  - title: The deductible comes off before the ratio (11.8, 11.9)
    event: 2025-09-01
    policy: {insured_value: 2000000, deductible: {amount: 10000}}
    steps:
      - 2025-09-03: assess_loss 210000
    expect: {indemnity: 100000}
