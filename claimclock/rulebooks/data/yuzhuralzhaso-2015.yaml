# The readings chosen are explained in docs/rulebooks/yuzhuralzhaso-2015.md.
name: yuzhuralzhaso-2015
title:
  ru: Правила страхования строений (квартир) граждан (АО «ЮЖУРАЛЖАСО», 2015)
  en: Rulebook for private buildings and flats (YUZHURALZHASO, 2015)

perils:
  fire:
    title: {ru: Пожар, en: Fire}
    clause: "3.3.1"
    documents: [fire_report]
  explosion:
    title: {ru: Взрыв бытового газа или парового котла, en: Explosion of household gas or a steam boiler}
    clause: "3.3.1"
    documents: [explosion_report]
  water:
    title: {ru: Залив, en: Water damage}
    clause: "3.3.2"
    documents: [utility_report]
  impact:
    title: {ru: "Наезд транспорта, падение дерева или летательного аппарата", en: "Impact of a vehicle, tree or aircraft"}
    clause: "3.3.3"
    documents: [impact_report]
  natural_disaster:
    title: {ru: Стихийное бедствие, en: Natural disaster}
    clause: "3.3.4"
    documents: [weather_report]
  unlawful_acts:
    title: {ru: Противоправные действия третьих лиц, en: Unlawful acts of third parties}
    clause: "3.3.5"
    documents: [police_report]
    theft: true

documents:
  application:
    title: {ru: Заявление о событии, en: Application describing the event}
    clause: "15.1.1"
  policy:
    title: {ru: Оригинал полиса, en: Original policy}
    clause: "15.1.1"
  ownership:
    title: {ru: Документ о праве на строение или квартиру, en: Proof of the right to the building or flat}
    clause: "15.1.1"
  fire_report:
    title: {ru: Справка пожарной службы о пожаре, en: Fire service's report}
    clause: "15.1.2.1"
    from_authority: true
  # 15.1.2.1 names no paper for an explosion, so the general duty to get written confirmation applies.
  explosion_report:
    title: {ru: Справка аварийной или другой службы о взрыве и его причине, en: Emergency or other service's report on the explosion and its cause}
    clause: "14.1.3"
    from_authority: true
  utility_report:
    title: {ru: Акт о заливе от управляющей организации, en: Building manager's report on the water damage}
    clause: "15.1.2.1"
    from_authority: true
  weather_report:
    title: {ru: Справка гидрометцентра или МЧС о стихийном бедствии, en: Weather or emergency service's report on the disaster}
    clause: "15.1.2.2"
    from_authority: true
  police_report:
    title: {ru: Документ полиции или суда о происшествии, en: Police or court document on the event}
    clause: "15.1.2.3"
    from_authority: true
  impact_report:
    title:
      ru: Акт ГИБДД, МЧС, аварийной или авиационной службы о происшествии
      en: Report on the event from the traffic police, or an emergency or aviation service
    clause: "15.1.2.4"
    from_authority: true

  # Needed only sometimes: a handler requests them.
  inheritance_certificate:
    title: {ru: Свидетельство о праве на наследство, en: Certificate of inheritance}
    clause: "15.1.1"
  security_contract:
    title: {ru: Договор на охрану или документы на охранную систему, en: Security contract or papers for the alarm system}
    clause: "15.1.2.3"
  loss_details:
    title: {ru: Письменные пояснения о причинах и размере ущерба, en: Written account of the cause and size of the loss}
    clause: "14.1.5"
  other_insurance:
    title: {ru: Сведения о договорах с другими страховщиками, en: Details of contracts with other insurers}
    clause: "14.1.5"
  mitigation_receipts:
    title: {ru: Подтверждение расходов на уменьшение ущерба, en: Proof of the costs of reducing the loss}
    clause: "15.6"
  expert_report:
    title: {ru: Смета независимого эксперта, en: Independent expert's estimate}
    clause: "15.8.4"
  repair_receipt:
    title: {ru: "Сметы, счета или чеки на ремонт", en: "Estimates, invoices or receipts for the repair"}
    clause: "15.8.5"
  document_receipts:
    title: {ru: Квитанции об оплате справок, en: Receipts for the authorities' document fees}
    clause: "15.8.6"

common_documents: [application, policy, ownership]
request_clause: "14.1.5"

deadlines:
  # «Сутки» are read as calendar days, not as 72 hours.
  notice: {term: 3 days, start: discovery, clause: "14.1.2"}
  # «Заявление» here is read as the first notice, not the written application.
  inspection: {term: 48 working hours, start: notice, clause: "14.4.1"}
  decision: {term: 5 working days, start: complete, clause: "15.16"}
  payout: {term: 5 working days, start: act, clause: "15.17"}
  # The letter shares the decision's term and gets no further days.
  refusal_letter: {term: 0 days, start: decision_due, otherwise: 5 working days, clause: "15.16"}
  # Owed when stolen parts come back, but the text gives no term.
  payment_return: {start: property_found, clause: "15.13"}

inspection: {clause: "14.5"}

deferrals:
  criminal_case:
    title: {ru: По факту ущерба возбуждено уголовное дело, en: A criminal case has been opened over the loss}
    clause: "15.16"
    pauses: decision
    awaits: case

agreed_terms: "1.5"

refusals:
  late_notice:
    title: {ru: О событии сообщили с опозданием, en: The event was reported late}
    clause: "14.3"
  # 15.1 gives no right to refuse; 14.3 does, through the duties in 14.1.3 and 14.1.5.
  missing_documents:
    title: {ru: Не представлены необходимые документы, en: Required documents were not supplied}
    clause: "14.3"
  not_covered:
    title: {ru: Событие не покрывается договором, en: The contract does not cover the event}
    clause: "3.2"
  below_deductible:
    title: {ru: Ущерб не превышает франшизу, en: The loss does not exceed the deductible}
    clause: "9.14"
  nothing_payable:
    title: {ru: По расчёту сумма возмещения равна нулю, en: The calculation leaves nothing to pay}
    clause: Civil Code 929
  exclusion:
    title: {ru: Действует исключение из страхования, en: An exclusion applies}
    clause: "4.2"

exclusions:
  "2.4":
    ru: Такое имущество не страхуется
    en: This kind of property is not insured
  "2.4.1":
    ru: Жильё аварийное, требует капремонта, подлежит сносу или используется не по назначению
    en: The home is unsafe, needs major repair, is due for demolition or is misused
  "2.4.2":
    ru: Антенны, навесы и другие предметы снаружи строения или балкона
    en: Aerials, awnings and other fittings outside the building or balcony
  "2.4.3":
    ru: Имущество находилось вне указанных в договоре помещений
    en: The property was outside the premises named in the contract
  "2.4.4":
    ru: Имущество предназначено для предпринимательства
    en: The property is meant for business
  "2.4.5":
    ru: Власти предписали изъять, арестовать или снести строение либо квартиру
    en: The building or flat is under an order to be taken, seized or demolished
  "2.5":
    ru: Строение находится не по указанному в договоре адресу
    en: The building is not at the address in the contract
  "3.3.4":
    ru: Осадки или грязь попали внутрь через открытые окна, двери либо отверстия, сделанные намеренно или вызванные ветхостью или дефектами
    en: Rain, snow or dirt got in through open windows or doors, or holes made on purpose or by disrepair or defects
  "4.1":
    ru: У заявителя нет страхового интереса
    en: The claimant has no insurable interest
  "4.2":
    ru: Причина события исключена из страхования
    en: The cause of the event is excluded from cover
  "4.2.1":
    ru: Умысел страхователя, выгодоприобретателя или членов их семей
    en: Intent of the holder, the beneficiary or their family
  "4.2.2":
    ru: Имущество использовали не по назначению
    en: The property was used against its purpose
  "4.2.3":
    ru: Изготовление взрывчатки, физические или химические опыты
    en: Making explosives, or physical or chemical experiments
  "4.2.4":
    ru: Поломка или порча в ходе эксплуатации
    en: Breakdown or deterioration in use
  "4.2.5":
    ru: Конструкции обрушились не из-за страхового случая
    en: The structure collapsed for a reason other than an insured event
  "4.2.6":
    ru: Ветхость здания
    en: Dilapidation of the building
  "4.2.7":
    ru: Ущерб от строительных работ, ремонта или реконструкции
    en: Loss from building, repairing or rebuilding the property
  "4.2.8":
    ru: Коррозия, гниль, плесень, износ и другие естественные процессы
    en: Corrosion, rot, mould, wear and other natural processes
  "4.2.9":
    ru: Действия заявителя или члена его семьи в состоянии опьянения
    en: Conduct of the claimant or a family member while intoxicated
  # A contract may buy back 4.2.10 to 4.2.13. They are not perils, since a policy covers every peril by default.
  "4.2.10":
    ru: Талые или грунтовые воды, половодье, просадка грунта
    en: Meltwater, groundwater, seasonal flooding or subsidence
  "4.2.11":
    ru: Крыша провалилась под снегом
    en: The roof gave way under snow
  "4.2.12":
    ru: Протечка при обычных осадках
    en: A leak in ordinary weather
  "4.2.13":
    ru: Террористический акт
    en: Terrorism
  "4.2.14":
    ru: Ядерный взрыв или радиация
    en: Nuclear explosion or radiation
  "4.2.15":
    ru: Военные действия или учения
    en: Military action or exercises
  "4.2.16":
    ru: Гражданская война, волнения или забастовка
    en: Civil war, unrest or a strike
  "4.2.17":
    ru: Изъятие, арест или уничтожение имущества по решению властей
    en: The authorities took, seized or destroyed the property
  "5.2":
    ru: При заключении договора намеренно скрыты или искажены сведения, связанные с ущербом
    en: Facts bearing on the loss were knowingly hidden or misstated when the contract was made
  "8.3":
    ru: Ущерб связан с повышением риска, о котором не сообщили страховщику
    en: The loss is linked to an increase in risk that was not reported
  # For the duties of 14.1 other than notice and documents, which have their own grounds above.
  "14.3":
    ru: Заявитель не спасал имущество, не обратился в компетентные органы, не допустил к осмотру или не сохранил картину события
    en: Failure to save the property, tell the authorities, allow an inspection or keep the scene
  "15.7":
    ru: Расходы на улучшения и работы, не связанные с событием
    en: Costs of improvements and of work unrelated to the event
  "17.3":
    ru: Заявитель лишил страховщика возможности взыскать ущерб с виновника
    en: The claimant left the insurer unable to recover from the person at fault

scene: {term: 10 days, clause: "14.1.6"}
limitation: {term: 2 years, clause: "18.2"}

cover:
  period: "6.3"
  perils: "3.3"

settlement:
  # The text does not say what wear comes off; materials alone is the narrower reading.
  damage: {clause: "15.5.2", wear: "15.5.2"}
  destruction: {clause: "15.5.1"}
  # Stolen parts have no formula of their own and are valued as destroyed.
  theft: {clause: "15.5.1"}
  # 9.4 applies only to property insured with no survey and no separate sums for its elements.
  elements:
    titles:
      foundation: {ru: Фундамент, en: Foundation}
      walls: {ru: Несущие стены, en: Load-bearing walls}
      floors: {ru: Полы и перекрытия, en: Floors and slabs}
      roof: {ru: Крыша, en: Roof}
      openings: {ru: Окна и двери, en: Windows and doors}
      finishes: {ru: Отделка, en: Finishes}
      equipment: {ru: Оборудование, en: Equipment}
      floor_finishes: {ru: Отделка пола, en: Floor finishes}
      ceiling_finishes: {ru: Отделка потолка, en: Ceiling finishes}
      wall_finishes: {ru: Отделка стен и встроенная мебель, en: Wall finishes and built-in furniture}
    tables:
      whole:
        title: {ru: "Конструкции, отделка и оборудование", en: "Structure, finishes and equipment"}
        clause: "9.4.1"
        percents: {foundation: 14, walls: 25, floors: 19, roof: 6, openings: 11, finishes: 11, equipment: 14}
      finishes_and_equipment:
        title: {ru: Отделка и оборудование без конструкций, en: Finishes and equipment without the structure}
        clause: "9.4.2"
        percents: {floor_finishes: 34, ceiling_finishes: 10, wall_finishes: 30, openings: 14, equipment: 12}
      # The last two variants cap one element each and give the structure no weights.
      structure_and_finishes:
        title: {ru: Конструкции и отделка без оборудования, en: Structure and finishes without equipment}
        clause: "9.4.3"
        percents: {finishes: 15}
        caps: indemnity
      structure_and_equipment:
        title: {ru: Конструкции и оборудование без отделки, en: Structure and equipment without finishes}
        clause: "9.4.4"
        percents: {equipment: 15}
        caps: indemnity
  # The text fixes no order; the deductible costs the claimant less before the ratio.
  order:
    - {apply: deductible, clause: "9.14"}
    - {apply: ratio, clause: "9.10"}
    - {apply: cap, clause: "9.1"}
    - {apply: recovered, clause: "15.14"}
  mitigation: {clause: "15.6", inside_loss: true}
  document_fees: "15.8.6"
  fees_within_cap: true
  payee: "15.10"
  without_documents: {clause: "15.2", percent_of_sum: 10}

subrogation:
  clause: "17.1"
  not_against_family: "17.4.1"
  # The text makes no such exception, but Civil Code 965(1) voids a waiver for intentional harm.
  family_liable_if_intentional: true

examples:
  - title: Notice moves off a Saturday, and the inspection's hours leave out a weekend (14.1.2, 14.4.1)
    event: 2025-09-03
    notice: 2025-09-05T12:00
    due: {notice: 2025-09-08, inspection: 2025-09-09T12:00}
  - title: The decision and the payout (15.16, 15.17)
    event: 2025-09-01
    steps:
      - 2025-09-03: record_inspection
      - 2025-09-03: receive_documents
      - 2025-09-03: assess_loss 200000
      - 2025-09-09: sign_act
    due: {decision: 2025-09-10, payout: 2025-09-16}
  - title: A refusal's letter shares the decision's term (15.16)
    event: 2025-09-01
    policy: {perils: [water]}
    steps:
      - 2025-09-03: record_inspection
      - 2025-09-03: receive_documents
      - 2025-09-05: {step: refuse, ground: not_covered, reason: Fire is not insured.}
    due: {refusal_letter: 2025-09-10}
