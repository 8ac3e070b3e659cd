# A template with blanks: each policy must state the application, decision and payout terms.
# The readings chosen are explained in docs/rulebooks/standard-property.md.
name: standard-property
title:
  ru: Стандартные правила страхования имущества
  en: Standard property insurance rulebook

perils:
  fire:
    title: {ru: Пожар, en: Fire}
    clause: "3.2.1"
    documents: [fire_report]
  explosion:
    title: {ru: Взрыв, en: Explosion}
    clause: "3.2.3"
    documents: [emergency_report]
  water:
    title: {ru: Залив, en: Water damage}
    clause: "3.2.4"
    documents: [emergency_report]
  natural_disaster:
    title: {ru: Стихийное бедствие, en: Natural disaster}
    clause: "3.2.5"
    documents: [weather_report]
  impact:
    title: {ru: Механическое повреждение, en: Impact}
    clause: "3.2.6"
    documents: [incident_report]
  unlawful_acts:  # Burglary, robbery, arson and terrorism all belong here.
    title: {ru: Противоправные действия третьих лиц, en: Unlawful acts of third parties}
    clause: "3.2.7"
    documents: [police_report]
    theft: true
  lightning:
    title: {ru: Удар молнии, en: Lightning}
    clause: "3.2.2"
    documents: [weather_report]

# 11.1 leaves the list to the insurer. This one follows the duties in 10.3 and the need for official confirmation in 3.5.5.
common_documents: [application, inventory, ownership, loss_evidence]
request_clause: "10.5.4"
documents:
  application:
    title: {ru: Заявление о страховом случае, en: Claim application}
    clause: "10.3.4"
  inventory:
    title:
      ru: Опись пострадавшего имущества с его стоимостью на день события
      en: Inventory of the property affected, with its value on the day of the event
    clause: "10.3.5"
  ownership:
    title: {ru: Документы о праве на имущество, en: Proof of title to the property}
    clause: "10.3.4"
  loss_evidence:
    title: {ru: Документы о размере ущерба, en: Evidence of the amount of the loss}
    clause: "10.3.4"
  fire_report:
    title: {ru: Справка пожарного надзора о пожаре, en: Fire authority's report on the fire}
    clause: "10.3.1"
    from_authority: true
  emergency_report:
    title: {ru: Документ аварийной службы о происшествии, en: Emergency service's report on the incident}
    clause: "10.3.1"
    from_authority: true
  police_report:
    title: {ru: Документ полиции о происшествии, en: Police report on the incident}
    clause: "3.5.6"
    from_authority: true
  weather_report:
    title:
      ru: Справка гидрометеослужбы или МЧС о природном явлении
      en: Weather service's or emergencies ministry's report on the natural event
    clause: "3.5.5"
    from_authority: true
  incident_report:
    title: {ru: Документ компетентного органа о происшествии, en: Competent authority's report on the incident}
    clause: "3.5.5"
    from_authority: true
  # The rest are asked for only when a claim needs them.
  bearer_policy:
    title: {ru: Страховой полис на предъявителя, en: Bearer policy}
    clause: "1.5"
  case_decision:
    title:
      ru: Справка или постановление о прекращении либо приостановлении уголовного дела
      en: Certificate or order showing that the criminal case is closed or suspended
    clause: "11.16"
    from_authority: true
  verdict:
    title: {ru: Вступивший в силу приговор суда, en: Final court verdict}
    clause: "11.16"
    from_authority: true
  expert_report:
    title: {ru: Заключение независимого эксперта, en: Independent expert's report}
    clause: "11.6"
  mitigation_costs:
    title: {ru: Документы о расходах на уменьшение ущерба, en: Evidence of the costs of reducing the loss}
    clause: "11.15"
  subrogation_documents:
    title: {ru: Документы для взыскания ущерба с виновника, en: Documents for recovery from the person at fault}
    clause: "10.3.7"

deadlines:
  # The written notice of 10.3.1 and the application of 10.3.4 are taken as one document.
  application: {blank: true, start: discovery, clause: "10.3.1"}
  inventory: {term: 1 month, start: event, clause: "10.3.5"}
  # The text times only the act. A refusal is held to the same term.
  decision: {blank: true, start: complete, clause: "10.6.4"}
  payout: {blank: true, start: act, clause: "11.13"}
  # These two are owed, but have no term.
  refusal_letter: {start: refusal, clause: "10.6.5"}
  payment_return: {start: property_found, clause: "11.17"}
agreed_terms: "1.10"

deferrals:
  criminal_case:
    title: {ru: По факту события возбуждено уголовное дело, en: A criminal case has been opened over the event}
    clause: "11.16"
    pauses: decision
    awaits: case
    accused_needs_verdict: true
  inquiry:
    title:
      ru: Ожидается ответ на запрос об обстоятельствах события или размере ущерба
      en: An answer is awaited to an inquiry about the event or the amount of the loss
    clause: "10.6.4"
    pauses: decision
    awaits: answer
  authenticity:
    title: {ru: Проверяется подлинность документов, en: The authenticity of the documents is being checked}
    clause: "11.18"
    pauses: payout
    awaits: answer

refusals:
  late_notice:
    title: {ru: О событии не сообщили письменно в срок, en: The event was not reported in writing on time}
    clause: "11.19"
  missing_documents:  # 3.5.4 bars payment where a duty in 10.3 is not met, and 10.3.4 is the duty to give documents.
    title: {ru: Не представлены необходимые документы, en: Required documents were not provided}
    clause: "3.5.4"
  not_covered:  # No express right to refuse: only an event that the contract provides for is insured.
    title: {ru: Событие не застраховано по договору, en: The policy does not cover the event}
    clause: "3.1"
  below_deductible:
    title: {ru: Ущерб не превышает франшизу, en: The loss does not exceed the deductible}
    clause: "7.1"
  nothing_payable:
    title: {ru: По расчёту сумма возмещения равна нулю, en: The calculation leaves nothing to pay}
    clause: Civil Code 929
  exclusion:
    title: {ru: Действует исключение из страхования, en: An exclusion applies}
    clause: "3.4"

exclusions:
  "1.4":
    ru: У страхователя или выгодоприобретателя нет интереса в сохранении имущества
    en: The policyholder or beneficiary has no insurable interest in the property

  # Carved out of single perils.
  "3.2.1":
    ru: К риску пожара не относятся тепловая обработка и замыкание без пожара, прожигание, поджог и неисправность приборов
    en: Fire cover leaves out heat treatment or a short circuit with no fire, scorching, arson and faulty appliances
  "3.2.2":
    ru: Замыкание, скачок напряжения или перегрузка в электросети
    en: A short circuit, surge or overload in the mains
  "3.2.3":
    ru: Взрыв в камере сгорания, разрежение в резервуаре или действие взрывчатки
    en: An explosion in a combustion chamber, a vacuum in a tank, or explosives
  "3.2.4":
    ru: К риску залива не относятся протечки через кровлю и проёмы, подтопление, износ и промерзание труб, тушение пожара и намокание вещей у пола подвала
    en: Water damage cover leaves out leaks through the roof or openings, floods, worn or frozen pipes, firefighting and goods near a basement floor
  "3.2.5":
    ru: Ущерб вызван осадками через незакрытые проёмы, взрывными или земляными работами заявителя, ветхостью либо затоплением вещей у пола подвала
    en: Precipitation through openings, the claimant's own blasting or earthworks, disrepair, or flooding of goods near a basement floor
  "3.2.6":
    ru: Наезд транспорта, которым управлял страхователь, пользователь имущества или член их семьи
    en: Impact by a vehicle driven by the insured, a user of the property or a member of their family

  # Excluded under every peril.
  "3.4": {ru: Причина ущерба исключена из страхования, en: The cause of the loss is excluded from cover}
  "3.4.1": {ru: Ядерный взрыв или радиация, en: A nuclear explosion or radiation}
  "3.4.2": {ru: Военные действия или учения, en: War or military exercises}
  "3.4.3": {ru: "Гражданская война, беспорядки или забастовка", en: "Civil war, unrest or a strike"}
  "3.4.4":
    ru: Изъятие, арест или уничтожение имущества по решению властей
    en: Seizure or destruction of the property by order of the authorities
  "3.4.5":
    ru: Умысел страхователя, выгодоприобретателя или членов их семей
    en: Intent of the policyholder, the beneficiary or a member of their family
  "3.4.6":
    ru: Нарушение правил эксплуатации и безопасности или использование имущества не по назначению
    en: A breach of operating or safety rules, or misuse of the property
  "3.4.7":
    ru: Дефект, о котором страхователь знал при заключении договора
    en: A defect that the policyholder knew of when taking out the policy
  "3.5":
    ru: Обстоятельства, при которых событие не считается страховым случаем
    en: Circumstances in which the event does not count as insured
  "3.5.1":
    ru: Умышленное преступление страхователя или выгодоприобретателя, прямо связанное с событием
    en: An intentional crime by the policyholder or beneficiary, directly linked to the event
  "3.5.2": {ru: Заведомо ложные сведения об имуществе, en: Knowingly false information about the property}
  "3.5.3": {ru: Ущерб уже возмещён виновником, en: The person at fault has already made good the loss}
  "3.5.4":
    ru: Не исполнены обязанности при изменении риска или после события
    en: Duties on a change of risk or after the event were not met
  "3.5.5":
    ru: Событие не подтверждено компетентными органами или его обстоятельства не выяснены
    en: The authorities have not confirmed the event, or its circumstances are unknown
  "3.5.6":
    ru: О событии не заявили в полицию, полиция его не подтвердила либо дело прекращено по просьбе заявителя
    en: The police were not told or did not confirm the event, or the case was dropped at the claimant's request
  "3.5.7": {ru: Недостоверные сведения об обстоятельствах события, en: An untrue account of the event}
  "3.6": {ru: Исключение по условиям договора страхования, en: An exclusion stated in the policy}
  "4.1": {ru: Имущество находилось вне территории страхования, en: The property was outside the insured location}

  # Property that cannot be insured.
  "8.2": {ru: Имущество не принимается на страхование, en: The property is of a kind that is not insured}
  "8.2.1":
    ru: Жильё или постройки в аварийном состоянии и имущество в них
    en: Homes or outbuildings in a dangerous state, and their contents
  "8.2.2":
    ru: Жильё или постройки, подлежащие сносу как аварийные, и имущество в них
    en: Homes or outbuildings condemned to demolition, and their contents
  "8.2.3":
    ru: Жильё или постройки, которые используются не по назначению
    en: Homes or outbuildings not used for their intended purpose
  "8.2.4": {ru: "Животные, рыба, растения и урожай", en: "Animals, fish, plants and crops"}
  "8.2.5": {ru: "Наличные, ценные бумаги и документы", en: "Cash, securities and documents"}
  "8.2.6": {ru: Жидкое или твёрдое топливо, en: Liquid or solid fuel}
  "8.2.7": {ru: "Продукты, алкоголь и табак", en: "Food, alcohol and tobacco"}
  "8.2.8": {ru: Расходные материалы, en: Consumables}
  "8.2.9": {ru: Имущество в местах общего пользования, en: Property in common areas}
  "8.2.10": {ru: Запчасти для транспорта, en: Spare parts for vehicles}
  "8.2.11": {ru: Эксплуатируемый транспорт, en: Vehicles in use}
  "8.2.12": {ru: Данные на носителях, en: Data on storage media}
  "8.2.13":
    ru: Имущество в зоне, где угрозу стихийного бедствия объявили до заключения договора
    en: Property in an area put under a disaster warning before the policy was taken out

  # Costs that are no part of the loss.
  "11.9": {ru: Расходы не относятся к восстановлению имущества, en: The costs are not costs of restoring the property}
  "11.9.1": {ru: Устранение неисправностей без связи с событием, en: Fixing faults unrelated to the event}
  "11.9.2": {ru: Обслуживание и текущий ремонт, en: Maintenance and routine repairs}
  "11.9.3": {ru: Утрата товарной стоимости, en: Loss of market value}
  "11.9.4": {ru: Расходы на улучшение имущества, en: Costs of improving the property}
  "11.9.5": {ru: Упущенная выгода, en: Lost profit}
  "11.9.6": {ru: Изменение или улучшение земельного участка, en: Altering or improving the land}
  "11.9.7": {ru: Работы сверх необходимых для восстановления почвы, en: Work beyond what restoring the soil needs}

  # Conduct that frees the insurer.
  "11.20":
    ru: Страхователь умышленно не спасал имущество и не уменьшал ущерб
    en: The policyholder deliberately failed to save the property or reduce the loss
  "11.21":
    ru: Умысел страхователя или выгодоприобретателя либо иное основание по закону
    en: Intent of the policyholder or beneficiary, or another statutory ground
  "12.2":
    ru: Страхователь или выгодоприобретатель отказался от требования к виновнику либо сделал взыскание невозможным
    en: The policyholder or beneficiary waived or frustrated recovery from the person at fault

cover:
  period: "8.11"
  perils: "3.3"
  missed_instalment: {clause: "6.6"}  # The contract ends by itself, with no grace and no notice.

settlement:
  damage: {clause: "11.7.3", wear: "11.7.3"}  # The text does not say what wear comes off: materials only.
  destruction: {basis: value, clause: "11.7.2", wear: true}
  theft: {basis: value, clause: "11.7.1", wear: true, salvage: false}
  order:
    - {apply: ratio, clause: "11.4"}
    - {apply: deductible, clause: "11.11"}
    - {apply: cap, clause: "11.11"}  # After the deductible, which 7.4 keeps outside every limit.
    - {apply: recovered, clause: "3.5.3"}  # A part payment by the person at fault lowers the indemnity; it does not bar it.
  mitigation: {clause: "11.15"}
  unpaid_premium: "11.14"
  currency: {clause: "11.23", rate_day: event}
  payee: "11.1"
  first_risk_ends_at_payment: "5.9"
  without_documents: {clause: "11.12", perils: [unlawful_acts]}  # The limit is a blank: the contract gives it.

subrogation: {clause: "12.1"}

examples:
  - title: A month from 31 January ends with February (10.3.5)
    event: 2025-01-31
    policy: &blanks {terms: {application: 3 working days, decision: 10 working days, payout: 5 working days}}
    due: {inventory: 2025-02-28, application: 2025-02-05}
  - title: The policy fills the blank terms (10.6.4, 11.13)
    event: 2025-09-01
    policy: *blanks
    steps:
      - 2025-09-03: receive_documents
      - 2025-09-03: assess_loss 200000
      - 2025-09-12: sign_act
    due: {decision: 2025-09-17, payout: 2025-09-19}
  - title: Underinsurance, and then the deductible (11.4, 11.11)
    event: 2025-09-01
    policy: {<<: *blanks, insured_value: 1250000, deductible: {amount: 10000}}
    steps:
      - 2025-09-03: assess_loss 200000
    expect: {indemnity: 150000}
