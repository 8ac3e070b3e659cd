# The readings chosen are explained in docs/rulebooks/maks-146.2.md.
name: maks-146.2
title:
  ru: Правила № 146.2 о страховании имущества от поломок и повреждений (ЗАО «МАКС», 2016)
  en: Property breakdown and damage rulebook No. 146.2 (MAKS, 2016)

perils:
  fire:
    title: {ru: Пожар, en: Fire}
    clause: "3.4.6"
    documents: [fire_report, criminal_case_order]
  explosion:
    title: {ru: Взрыв, en: Explosion}
    clause: "3.4.7"
    documents: [explosion_report]
  water:
    title: {ru: Воздействие жидкости, en: Liquid damage}
    clause: "3.4.8"
    documents: [liquid_report]
  natural_disaster:
    title: {ru: Стихийное бедствие, en: Natural disaster}
    clause: "3.4.9"
    documents: [weather_report]
  # 3.4.1 takes in the four perils above, so a policy that covers it should list them too.
  impact:
    title: {ru: Случайное внешнее воздействие, en: Accidental external impact}
    clause: "3.4.1"
    documents: [service_report]
  # The text sells each kind of crime apart; the shared name stands for hooliganism.
  unlawful_acts:
    title: {ru: Хулиганство, en: Hooliganism}
    clause: "3.4.4"
    documents: [police_statement, criminal_case_order]
    theft: true
  robbery:
    title: {ru: Грабёж или разбой, en: Robbery}
    clause: "3.4.2"
    documents: [police_statement, criminal_case_order]
    theft: true
  theft:
    title: {ru: Кража, en: Theft}
    clause: "3.4.3"
    documents: [police_statement, criminal_case_order]
    theft: true
  terrorism:
    title: {ru: Теракт или диверсия, en: Terrorism or sabotage}
    clause: "3.4.5"
    documents: [police_statement, criminal_case_order]
  power_surge:
    title: {ru: Перепад в электросети, en: Power surge}
    clause: "3.4.10"
    documents: [power_report]
  breakdown:
    title: {ru: Внутренняя поломка, en: Internal breakdown}
    clause: "3.4.11"
    documents: [service_report]

documents:
  application:
    title: {ru: Заявление о выплате, en: Application for payment}
    clause: "9.1.1"
  policy:
    title: {ru: Полис или договор страхования, en: Policy or insurance contract}
    clause: "9.1.2"
  premium_receipt:
    title: {ru: Подтверждение уплаты страховой премии, en: Proof that the premium was paid}
    clause: "9.1.3"
  ownership:
    title: {ru: Чек или договор о покупке имущества, en: Receipt or contract for the purchase of the property}
    clause: "9.1.4"
  warranty_card:
    title: {ru: Гарантийный талон с датой продажи и печатью продавца, en: Warranty card with the date of sale and the seller's stamp}
    clause: "9.1.5"
  service_report:
    title: {ru: Заключение сервисного центра о причине неисправности, en: Service centre's report on the cause of the fault}
    clause: "9.1.7"
  # One entry, because a spill and a flooded room each need only one of the two reports.
  liquid_report:
    title:
      ru: Справка коммунальной службы о заливе или заключение сервисного центра о попадании жидкости
      en: Utility service's report on the flooding, or service centre's report on the spill
    clause: "9.1.7"
    from_authority: true
  police_statement:
    title: {ru: Заявление в полицию с подтверждением приёма, en: Statement to the police with proof of filing}
    clause: "9.1.7"
    from_authority: true
  criminal_case_order:
    title: {ru: Постановление о возбуждении уголовного дела или об отказе в его возбуждении, en: Order opening or declining a criminal case}
    clause: "9.1.7"
    from_authority: true
  fire_report:
    title: {ru: Акт МЧС о пожаре, en: Fire service's report}
    clause: "9.1.7"
    from_authority: true
  explosion_report:
    title:
      ru: Справка или акт о взрыве от аварийной службы, технадзора или МЧС
      en: Report on the explosion from an emergency service or the technical inspectorate
    clause: "9.1.7"
    from_authority: true
  weather_report:
    title: {ru: Справка Росгидромета или МЧС о стихийном бедствии, en: Weather or emergency service's report on the disaster}
    clause: "9.1.7"
    from_authority: true
  power_report:
    title: {ru: Справка энергоснабжающей или аварийной службы о перепаде в сети, en: Power supplier's or emergency service's report on the surge}
    clause: "9.1.7"
    from_authority: true

  # Needed only sometimes: a handler requests them.
  inspection_report:
    title: {ru: Акт осмотра имущества, en: Inspection report}
    clause: "9.1.6"
  case_closing_order:
    title: {ru: Постановление о приостановлении или прекращении уголовного дела, en: Order suspending or ending the criminal case}
    clause: "9.1.7"
    from_authority: true
  repair_order:
    title: {ru: Заказ-наряд с ценами работ и материалов, en: Work order pricing the labour and materials}
    clause: "9.1.8"
  repair_contract:
    title: {ru: Договор на ремонт, en: Repair contract}
    clause: "9.1.8"
  repair_receipt:
    title: {ru: Подтверждение оплаты ремонта, en: Proof that the repair was paid for}
    clause: "9.1.8"
  expert_report:
    title: {ru: Заключение эксперта о стоимости ремонта, en: Expert's report on the cost of repair}
    clause: "9.1.8"
  identity:
    title: {ru: Копия паспорта или другого удостоверения личности, en: Copy of a passport or other identity document}
    clause: "9.1.9"
  foreign_documents:
    title:
      ru: Документы о событии за рубежом с нотариально заверенным переводом
      en: Documents on an event abroad, with a notarised Russian translation
    clause: "9.2"
    from_authority: true
  mitigation_receipts:
    title: {ru: Подтверждение расходов на уменьшение ущерба, en: Proof of the costs of reducing the loss}
    clause: "9.15"

common_documents: [application, policy, premium_receipt, ownership, warranty_card]
request_clause: "9.2"

deadlines:
  notice: {term: 2 working days, start: discovery, clause: "8.2.4.1"}
  # The text does not say what the written confirmation counts from; notice gives the claimant longer.
  application: {term: 5 working days, start: notice, clause: "8.2.4.1"}
  documents: {term: 30 days, start: request, clause: "8.2.4.6"}
  decision:
    term: 15 working days
    start: complete_and_inspection
    clause: "9.8"
    # Only damaged or destroyed property is shown for inspection, so stolen property waits for none.
    for_peril:
      robbery: {term: 15 working days, start: complete, clause: "9.8"}
      theft: {term: 15 working days, start: complete, clause: "9.8"}
  payout: {term: 10 working days, start: act, clause: "9.9"}
  repair: {term: 30 working days, start: act, clause: "9.10"}
  refusal_letter: {term: 10 working days, start: refusal, clause: "9.9"}
  # The time allowed for talks is read as the time to answer.
  complaint_reply: {term: 10 working days, start: complaint, clause: "10.1"}
  # Counts from the day the claimant gets the stolen item back.
  payment_return: {term: 30 days, start: property_found, clause: "9.16"}

inspection: {clause: "9.8", except_perils: [robbery, theft]}

deferrals:
  criminal_case:
    title: {ru: Решение зависит от исхода уголовного дела, en: The decision depends on a criminal case}
    clause: "9.8"
    pauses: decision
    awaits: case
    needs_decisive: true
  administrative_case:
    title: {ru: Решение зависит от исхода дела об административном правонарушении, en: The decision depends on an administrative case}
    clause: "9.8"
    pauses: decision
    awaits: case
    needs_decisive: true
  court_case:
    title: {ru: Решение зависит от исхода судебного дела, en: The decision depends on a court case}
    clause: "9.8"
    pauses: decision
    awaits: case
    needs_decisive: true

refusals:
  late_notice:
    title: {ru: О событии сообщили с опозданием, en: The event was reported late}
    clause: "9.21"
  missing_documents:
    title: {ru: Запрошенные документы не представлены в срок, en: Requested documents were not supplied in time}
    clause: "8.2.4.6"
    after_request_expires: true
  not_covered:
    title: {ru: Событие не покрывается договором, en: The contract does not cover the event}
    clause: "3.3"
  below_deductible:
    title: {ru: Ущерб не превышает франшизу, en: The loss does not exceed the deductible}
    clause: "4.9"
  nothing_payable:
    title: {ru: По расчёту сумма возмещения равна нулю, en: The calculation leaves nothing to pay}
    clause: Civil Code 929
  exclusion:
    title: {ru: Действует исключение из страхования, en: An exclusion applies}
    clause: "8.3.8"

# 8.2.4.6 and 9.21 are left out: as exclusions they would escape the conditions of their own grounds above.
exclusions:
  "2.5":
    ru: Имущество находилось вне территории страхования
    en: The property was outside the insured territory
  "3.4.1.1":
    ru: Риск случайного повреждения не включает противоправные действия и внутреннюю поломку
    en: Accidental damage cover leaves out unlawful acts and internal breakdown
  "3.4.8.1":
    ru: Жидкость попала в помещение через открытые окна, двери или щели, при уборке или подтоплении либо из-за износа или промерзания труб
    en: Liquid got indoors through open windows, doors or gaps, or from cleaning, a flood, or worn or frozen pipes
  "3.4.9":
    ru: Природное явление не достигло силы стихийного бедствия
    en: The natural event was too weak to count as a disaster
  "3.4.10":
    ru: Энергонадзор не зафиксировал перепад в сети
    en: The power inspectorate recorded no surge
  "3.6":
    ru: Обстоятельства события исключены из страхования
    en: The circumstances of the event are excluded from cover
  "3.6.1":
    ru: Заявителю неизвестно, как имущество пропало или пострадало
    en: The claimant does not know how the property was lost or damaged
  "3.6.2":
    ru: Умысел члена семьи или представителя заявителя
    en: Intent of the claimant's family member or agent
  "3.6.3":
    ru: За ущерб отвечает третье лицо по гарантии либо по договору поставки, ремонта или монтажа
    en: A supplier, repairer, installer or warrantor is liable for the loss
  "3.6.4":
    ru: Нарушены инструкции производителя
    en: The maker's instructions were not followed
  "3.6.5":
    ru: Ущерб возник при обслуживании или ремонте
    en: The loss arose during servicing or repair
  "3.6.6":
    ru: Износ, коррозия, накипь и другие следствия эксплуатации
    en: Wear, corrosion, scale and other effects of use
  "3.6.7":
    ru: Воздействие электромагнитного излучения
    en: Electromagnetic waves
  "3.6.8":
    ru: Взрыв опасных веществ, которые изготавливал или хранил заявитель либо член его семьи (кроме баллонов с бытовым газом)
    en: Blast of explosives made or kept by the claimant or their family, other than household gas cylinders
  "3.6.9":
    ru: Постепенная порча от осадков или длительного нагрева
    en: Gradual decay from weather or prolonged heat
  "3.6.10":
    ru: Дефект возник до договора, и заявитель знал или должен был знать о нём
    en: A defect older than the contract that the claimant knew or should have known of
  "3.6.11":
    ru: Вирусы и другие вредоносные программы
    en: Viruses and other malware
  "3.7":
    ru: Ущерб или расходы такого вида не возмещаются
    en: This kind of loss or cost is not paid
  "3.7.1":
    ru: Имущество нельзя опознать, так как серийный номер утрачен или изменён
    en: The property cannot be identified because its serial number is lost or altered
  "3.7.2":
    ru: Ущерб аксессуарам
    en: Damage to accessories
  "3.7.3":
    ru: Царапины, сколы и другие повреждения, не мешающие пользоваться имуществом
    en: Scratches, chips and other damage that does not hinder use
  "3.7.4":
    ru: Потеря данных
    en: Loss of data
  "3.7.5":
    ru: Пострадали только расходные или быстро изнашиваемые части
    en: Only consumable or fast-wearing parts were harmed
  "3.7.6":
    ru: Упущенная выгода и моральный вред
    en: Lost profit and moral harm
  "3.7.7":
    ru: Доплата за срочность работ
    en: Surcharge for urgent work
  "3.7.8":
    ru: Доплата за срочную доставку запчастей и материалов
    en: Surcharge for express delivery of parts and materials
  "3.7.9":
    ru: Сверхурочные и премии работникам за ремонт
    en: Overtime and bonuses for repair staff
  "3.7.10":
    ru: Расходы на переделку или улучшение имущества
    en: Costs of altering or improving the property
  "9.5.2":
    ru: Несогласованный, временный или избыточный ремонт
    en: Repairs that were not agreed, or were temporary or excessive
  "9.17":
    ru: Умысел страхователя или выгодоприобретателя
    en: Intent of the holder or the beneficiary
  "9.18":
    ru: Радиация, война, волнения, забастовка либо изъятие или уничтожение имущества по решению властей
    en: Radiation, war, unrest, a strike, or seizure or destruction by the authorities
  "9.18.1":
    ru: Ядерный взрыв или радиация
    en: Nuclear explosion or radiation
  "9.18.2":
    ru: Военные действия или учения
    en: Military action or exercises
  "9.18.3":
    ru: Гражданская война, волнения или забастовка
    en: Civil war, unrest or a strike
  "9.18.4":
    ru: Изъятие, арест или уничтожение имущества по решению властей
    en: The authorities took, seized or destroyed the property
  "9.19":
    ru: Заявитель намеренно не пытался уменьшить ущерб
    en: The claimant deliberately failed to reduce the loss
  "9.20":
    ru: Заявитель лишил страховщика возможности взыскать ущерб с виновника
    en: The claimant left the insurer unable to recover from the person at fault

cover:
  period: "6.8"
  perils: "3.4"
  missed_instalment: {clause: "5.11"}
  warranty: {clause: "6.8", perils: [breakdown]}

settlement:
  damage:
    clause: "9.5.2"
    wear: "9.5.2"
    total_loss: {of: insured_value, clause: "9.5.1"}  # The value at the policy's start, not at the event.
  destruction: {clause: "9.5.1", wear: true}
  theft: {clause: "9.5.1", wear: true}
  # The text fixes no order; the deductible costs the claimant less before the ratio.
  order:
    - {apply: deductible, clause: "4.9"}
    - {apply: ratio, clause: "4.6"}
    - {apply: cap, clause: "9.4"}
    - {apply: recovered, clause: "9.13"}
  mitigation: {clause: "9.15"}
  expert_fees: "9.7"
  unpaid_premium: "5.8"
  currency: {clause: "5.12", rate_day: event}
  payee: "1.3"
  in_kind: "9.6"
  event_limit: "4.5"

# 8.2.4.7 and 9.20 assume the right without granting it.
subrogation: {clause: Civil Code 965}

examples:
  - title: Working days pass over Russia Day and the day off after it (8.2.4.1)
    event: 2025-06-06
    due: {notice: 2025-06-10, application: 2025-06-17}
  - title: The decision waits for the inspection, and wear comes off materials (9.8, 9.9, 9.5.2)
    event: 2025-09-01
    steps:
      - 2025-09-03: receive_documents
      - 2025-09-05: record_inspection
      - 2025-09-05: {step: assess_loss, kind: damage, materials: 100000, labour: 50000, wear_percent: 20}
      - 2025-09-10: sign_act
    due: {decision: 2025-09-26, payout: 2025-09-24}
    expect: {indemnity: 130000}
  - title: A repair in kind has its own term (9.10)
    event: 2025-09-01
    steps:
      - 2025-09-03: record_inspection
      - 2025-09-03: receive_documents
      - 2025-09-03: assess_loss 40000
      - 2025-09-10: {step: sign_act, form: repair}
    due: {repair: 2025-10-22, payout: null}
