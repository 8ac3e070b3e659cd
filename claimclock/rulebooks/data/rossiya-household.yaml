# Clause numbers are those of the rulebook itself, not of the contract forms appended to it.
# The readings chosen are explained in docs/rulebooks/rossiya-household.md.

name: rossiya-household
title:
  ru: ОСАО «Россия». Правила страхования имущества граждан
  en: Rossiya household property rulebook

perils:
  fire:
    title:
      ru: Пожар
      en: Fire
    clause: "4.1.1"
    documents: [fire_report]
  explosion:  # Takes in the gas and boiler explosions of 4.1.2.
    title:
      ru: Взрыв
      en: Explosion
    clause: "4.1.3"
    documents: [emergency_report]
  water:
    title:
      ru: Залив
      en: Water damage
    clause: "4.1.4"
    documents: [utility_report]
  natural_disaster:
    title:
      ru: Стихийное бедствие
      en: Natural disaster
    clause: "4.1.5"
    documents: [weather_report]
  impact:  # Joins 4.1.7, 4.1.9 and 4.1.10.
    title:
      ru: Наезд транспорта, падение деревьев или летательных аппаратов
      en: Impact of a vehicle, a falling tree or an aircraft
    clause: "4.1"
    documents: [authority_report]
  unlawful_acts:
    title:
      ru: Противоправные действия третьих лиц
      en: Unlawful acts of third parties
    clause: "4.1.6"
    documents: [police_report]
    theft: true
  structural_defects:
    title:
      ru: Конструктивные дефекты
      en: Structural defects
    clause: "4.1.8"
    documents: [authority_report]

documents:
  application:
    title:
      ru: Письменное заявление о страховом событии
      en: Written application reporting the event
    clause: "11.1.5"
  inventory:
    title:
      ru: Перечень утраченного и повреждённого имущества с примерной суммой ущерба
      en: Inventory of lost and damaged property with an estimate of the loss
    clause: "12.2.3.1"
  policy:
    title:
      ru: Страховой полис
      en: Insurance policy
    clause: "12.2.1.1"
  ownership:
    title:
      ru: Документы о праве на имущество
      en: Proof of the right to the property
    clause: "12.2.1.2"
  loss_evidence:
    title:
      ru: Чеки, накладные или смета ремонта
      en: Receipts, invoices or a repair estimate
    clause: "12.2.3.2"
  # 12.2.2 lists the authorities without tying them to perils; each peril takes the one that deals with it.
  fire_report:
    title:
      ru: Справка пожарной службы о пожаре и его причине
      en: Fire service report on the fire and its cause
    clause: "12.2.2"
    from_authority: true
  emergency_report:
    title:
      ru: Акт газовой или аварийной службы о взрыве
      en: Gas or emergency service report on the explosion
    clause: "12.2.2"
    from_authority: true
  utility_report:
    title:
      ru: Акт о заливе от управляющей организации или аварийной службы
      en: Building manager's or emergency service's report on the water damage
    clause: "12.2.2"
    from_authority: true
  weather_report:
    title:
      ru: Справка метеослужбы или МЧС о стихийном бедствии
      en: Weather service or emergencies ministry report on the disaster
    clause: "12.2.2"
    from_authority: true
  police_report:
    title:
      ru: Справка полиции о происшествии
      en: Police report on the incident
    clause: "12.2.2"
    from_authority: true
  authority_report:
    title:
      ru: Справка компетентного органа о дате, причине и обстоятельствах события
      en: Competent authority's report on the date, cause and circumstances of the event
    clause: "12.2.2"
    from_authority: true
  # On request only. The first two may stand in for an authority's report on minor damage to a country house.
  garden_association_report:
    title:
      ru: Справка садоводческого товарищества
      en: Gardening association's statement
    clause: "12.2.2"
  photos:
    title:
      ru: Фотографии повреждений
      en: Photographs of the damage
    clause: "12.2.2"
  expert_report:
    title:
      ru: Заключение эксперта или оценщика о размере ущерба
      en: Expert's or valuer's report on the amount of the loss
    clause: "12.2.3.3"

common_documents: [application, inventory, policy, ownership, loss_evidence]
request_clause: "12.4"

deadlines:
  notice: {term: 24 working hours, start: discovery, clause: "11.1.3"}
  # The clause names both the event and its discovery; the later one counts.
  application: {term: 10 days, start: discovery, clause: "11.1.5"}
  inventory: {term: 10 days, start: discovery, clause: "11.1.5"}
  inspection: {term: 2 weeks, start: notice, clause: "11.2"}
  # The questions of fact and amount are taken as settled once the documents are in and the inspection is held.
  decision: {term: 10 working days, start: complete_and_inspection, clause: "12.8.1"}
  # Plain "days" are calendar days.
  payout: {term: 10 days, start: act, clause: "12.8"}

inspection: {clause: "11.2"}
agreed_terms: "12.9"
penalty: {percent_a_day: "0.01", clause: "12.8"}
scene: {term: 2 weeks, clause: "11.1.6"}
limitation: {term: 2 years, clause: "17.1"}

refusals:
  late_notice:  # No clause names lateness; 12.10 allows a refusal for a breach of the rulebook, here of 11.1.3 or 11.1.5.
    title:
      ru: Несвоевременное сообщение о событии
      en: The event was reported late
    clause: "12.10"
  missing_documents:
    title:
      ru: Не представлены необходимые документы
      en: Required documents were not provided
    clause: "12.7"
  not_covered:
    title:
      ru: Событие не покрывается договором страхования
      en: The policy does not cover the event
    clause: "4.1"
  below_deductible:
    title:
      ru: Ущерб не превышает франшизу
      en: The loss does not exceed the deductible
    clause: "12.5.4"
  nothing_payable:
    title: {ru: По расчёту сумма возмещения равна нулю, en: The calculation leaves nothing to pay}
    clause: Civil Code 929
  exclusion:
    title:
      ru: Действует исключение из страхового покрытия
      en: An exclusion from cover applies
    clause: "4.3"

exclusions:
  # Property that is not insured.
  "1.5":
    ru: Нет интереса в сохранении имущества
    en: No insurable interest in the property
  "2.2":
    ru: Имущество, которое не подлежит страхованию
    en: Property that cannot be insured
  "2.2.1":
    ru: Транспорт, офисы, склады и иное имущество, страхуемое по другим правилам
    en: Vehicles, offices, warehouses and other property insured under other rulebooks
  "2.2.2":
    ru: Жильё аварийное, требует капремонта или используется не по назначению
    en: The home is unsafe, needs major repair or is not used as intended
  "2.2.3":
    ru: Предметы, установленные снаружи дома или балкона
    en: Items fixed outside the building or balcony
  "2.2.4":
    ru: Ветхие вещи и вещи вне застрахованного помещения
    en: Worn-out belongings and belongings outside the insured premises
  "2.2.5":
    ru: Имущество для бизнеса, на продажу или на хранении
    en: Property held for business, for sale or in safekeeping
  "2.2.6":
    ru: Комнатные растения и домашние питомцы
    en: House plants and pets
  "2.2.7":
    ru: Сельскохозяйственные посевы
    en: Crops
  "2.2.8":
    ru: Яды, взрывчатка и едкие вещества
    en: Poisons, explosives and corrosives
  "2.2.9":
    ru: Деньги, ценные бумаги, рукописи, чертежи, фотоматериалы и предметы культа (кроме коллекций)
    en: Cash, securities, manuscripts, drawings, photographs and religious items (other than collections)
  "3.1":
    ru: Имущество находилось вне места страхования
    en: The property was away from the insured location

  # Causes that are not insured.
  "4.1.5":
    ru: Осадки или грязь попали через открытые окна, двери либо отверстия, не вызванные стихией
    en: Rain, snow, hail or dirt came in through open windows, doors or gaps that the disaster did not make
  "4.2":
    ru: Умысел заявителя либо изъятие имущества по решению властей
    en: The claimant's intent, or seizure by the authorities
  "4.2.1":
    ru: Умысел страхователя или выгодоприобретателя
    en: Intent of the policyholder or beneficiary
  "4.2.2":
    ru: Изъятие, арест или уничтожение имущества по решению властей
    en: Seizure or destruction by order of the authorities
  "4.3":
    ru: Причина ущерба исключена из страхового покрытия
    en: The cause of the loss is excluded from cover
  "4.3.1":
    ru: Стихийное бедствие, лесной или подземный пожар в местности, объявленной опасной до заключения договора
    en: Disaster, forest or underground fire in an area declared at risk before the contract was made
  "4.3.2":
    ru: Умысел членов семьи или лиц, действовавших по поручению страхователя либо выгодоприобретателя
    en: Intent of the policyholder's or beneficiary's family or agents
  "4.3.3":
    ru: Использование имущества не по назначению
    en: Use of the property for an unintended purpose
  "4.3.4":
    ru: Неправильное хранение горючих жидкостей или взрывчатых веществ
    en: Improper storage of flammable liquids or explosives
  "4.3.5":
    ru: Обрушение из-за износа, дефектов, строительных или земляных работ либо трещины от усадки
    en: Collapse from wear, defects, building or earth works, or cracks as the house settles
  "4.3.6":
    ru: Таяние снега
    en: Melting snow
  "4.3.7":
    ru: Обрушение крыши под снегом или протечка при обычной погоде
    en: Roof collapse under snow, or a leak in ordinary weather
  "4.3.8":
    ru: Коррозия, гниль, плесень, износ, самовозгорание и другие естественные процессы
    en: Corrosion, rot, mould, wear, self-ignition and other natural processes
  "4.3.9":
    ru: Действия страхователя, выгодоприобретателя или членов семьи в состоянии опьянения
    en: Conduct of the policyholder, beneficiary or their family while intoxicated
  "4.3.10":
    ru: Ядерный взрыв или радиация
    en: Nuclear explosion or radiation
  "4.3.11":
    ru: Военные действия или учения
    en: Military action or exercises
  "4.3.12":
    ru: Гражданская война, беспорядки или забастовки
    en: Civil war, unrest or strikes

  # A void contract.
  "7.5":
    ru: Договор страхования недействителен
    en: The insurance contract is void
  "7.5.1":
    ru: Договор заключён уже после события
    en: The contract was made after the event
  "7.5.2":
    ru: Суд постановил конфисковать имущество до заключения договора
    en: A court ordered the property confiscated before the contract was made
  "7.5.3":
    ru: Решение о сносе строения принято до заключения договора
    en: Demolition was ordered before the contract was made
  "7.5.4":
    ru: Договор недействителен по иному основанию, установленному законом
    en: The contract is void on another statutory ground

  # The claimant's conduct. The other half of 12.7 is the refusal `missing_documents`.
  "12.7":
    ru: Заведомо ложные сведения об обстоятельствах или размере ущерба
    en: Knowingly false statements about the circumstances or amount of the loss
  "12.10":
    ru: Умысел или умышленное преступление страхователя, нарушение им договора либо иное законное основание отказа
    en: The policyholder's intent, deliberate crime or breach of contract, or another statutory ground
  "15.2":
    ru: Заявитель отказался от требования к виновнику либо по своей вине сделал взыскание невозможным
    en: The claimant gave up, or by their own fault lost, the right to claim from the person at fault

  # Costs that are no part of the loss.
  "13.6":
    ru: Расходы, не относящиеся к восстановлению имущества
    en: Costs that do not go to restoring the property
  "13.6.1":
    ru: Расходы на переделку или улучшение имущества
    en: Costs of alterations or improvements
  "13.6.2":
    ru: Расходы на замену сверх необходимой для восстановления
    en: Costs of replacing more than restoration needs
  "13.6.3":
    ru: Расходы на временный, профилактический или текущий ремонт
    en: Costs of temporary, preventive or routine repairs
  "13.6.4":
    ru: Прочие расходы, повышающие стоимость имущества
    en: Other costs that raise the property's value

cover:
  period: "8.1"
  perils: "4.1"
  # The grace of 5.12.1 prevails over the immediate ending in 14.1.2.
  missed_instalment: {clause: "5.12.1", grace_days: 14}

settlement:
  damage: {clause: "13.5", at_most_value: {flat: "13.1.2", building: "13.3.3"}}  # No wear comes off a repair.
  destruction: {basis: value, clause: "13.2.1"}  # Contents.
  destruction_of:
    flat: {basis: sum_insured, salvage: false, clause: "13.1.1"}
    building: {basis: sum_insured, clause: "13.3.1"}  # Salvage comes off under 13.3.2.
  theft: {basis: value, clause: "13.2.1"}  # Stolen items are valued as destroyed ones.
  elements:
    titles:
      finishes:
        ru: Внутренняя отделка
        en: Interior finishes
    tables:
      unlisted_finishes:
        title:
          ru: Отделка без отдельной страховой суммы и описи
          en: Finishes with no sum insured or inventory of their own
        clause: "5.5"
        percents: {finishes: 15}
        caps: indemnity
  order:
    - {apply: ratio, clause: "12.5.3"}
    - {apply: deductible, clause: "12.5.5"}
    - {apply: cap, clause: "5.1"}
    - {apply: recovered, clause: "12.6"}
  mitigation: {clause: "11.1.1", limit_percent: 20}
  expert_fees: "11.4"
  currency: {clause: "8.8", rate_day: payment, monthly_growth_percent: 1}
  payee: "1.3"

subrogation: {clause: "15.1"}

examples:
  - title: The 24 hours for notice leave out a weekend (11.1.3, 11.1.5, 11.2)
    event: 2025-09-05T18:00
    due: {notice: 2025-09-08T18:00, application: 2025-09-15, inspection: 2025-09-19}
  - title: A payout due on a Saturday moves to Monday, and is then ten days late (12.8)
    event: 2025-09-01
    steps:
      - 2025-09-03: record_inspection
      - 2025-09-03: receive_documents
      - 2025-09-03: assess_loss 200000
      - 2025-09-10: sign_act
      - 2025-10-02: record_payment 200000
    due: {decision: 2025-09-17, payout: 2025-09-22}
    expect: {penalty: {amount: 200}}
  - title: The ratio comes before the deductible (12.5.3, 12.5.5)
    event: 2025-09-01
    policy: {insured_value: 2000000, deductible: {amount: 5000}}
    steps:
      - 2025-09-03: assess_loss 200000
    expect: {indemnity: 95000}
