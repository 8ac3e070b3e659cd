# The mortgage contract appended to the Rossiya household rulebook. Clause numbers are the contract's own.
# The readings chosen are explained in docs/rulebooks/rossiya-mortgage.md.

name: rossiya-mortgage
title:
  ru: ОСАО «Россия». Договор страхования предмета ипотеки
  en: Rossiya mortgaged property insurance contract

perils:
  fire:
    title:
      ru: Пожар
      en: Fire
    clause: "3.1.1"
    documents: [ownership, loss_evidence, fire_report]
  explosion:
    title:
      ru: Взрыв
      en: Explosion
    clause: "3.1.1"
    documents: [ownership, loss_evidence, emergency_report]
  water:  # `emergency_report` is requested only where a pipe or system failed.
    title:
      ru: Залив
      en: Water damage
    clause: "3.1.3"
    documents: [ownership, loss_evidence, utility_report]
  natural_disaster:
    title:
      ru: Стихийное бедствие
      en: Natural disaster
    clause: "3.1.2"
    documents: [ownership, loss_evidence, weather_report]
  impact:  # Joins 3.1.5 and 3.1.6. `traffic_police_report` is requested only for a vehicle.
    title:
      ru: Наезд транспорта или падение летательного аппарата
      en: Impact of a vehicle or an aircraft
    clause: "3.1"
    documents: [ownership, loss_evidence]
  unlawful_acts:
    title:
      ru: Противоправные действия третьих лиц
      en: Unlawful acts of third parties
    clause: "3.1.7"
    documents: [ownership, loss_evidence, police_report]
    theft: true
  structural_defects:
    title:
      ru: Конструктивные дефекты здания
      en: Structural defects of the building
    clause: "3.1.4"
    documents: [ownership, loss_evidence]
  title:
    title:
      ru: Утрата права собственности
      en: Loss of title
    clause: "3.2"
    documents: [identity, statement_of_claim, court_decision, power_of_attorney]

documents:
  application:
    title:
      ru: Заявление о страховой выплате по форме страховщика
      en: Application for payment on the insurer's form
    clause: "8.6"

  # Loss of or damage to the property.
  ownership:
    title:
      ru: Документы о праве на имущество
      en: Proof of the right to the property
    clause: "8.6.1"
  loss_evidence:
    title:
      ru: Смета ремонта, справка о стоимости или иное подтверждение размера ущерба
      en: Repair estimate, valuation or other proof of the amount of the loss
    clause: "8.6.1"
  fire_report:
    title:
      ru: Заключение пожарного надзора
      en: Fire inspectorate's report
    clause: "8.6.1"
    from_authority: true
  emergency_report:
    title:
      ru: Заключение аварийной службы
      en: Emergency service's report
    clause: "8.6.1"
    from_authority: true
  utility_report:
    title:
      ru: Акт комиссии коммунальных служб о заливе
      en: Utility commission's report on the water damage
    clause: "8.6.1"
    from_authority: true
  weather_report:
    title:
      ru: Справка гидрометеослужбы или природоохранного органа о стихийном бедствии
      en: Weather or environmental authority's report on the disaster
    clause: "8.6.1"
    from_authority: true
  traffic_police_report:
    title:
      ru: Заключение ГИБДД о наезде
      en: Traffic police report on the collision
    clause: "8.6.1"
    from_authority: true
  police_report:
    title:
      ru: Сообщение о возбуждении уголовного дела, об отказе в возбуждении или решение по делу
      en: Notice that a criminal case was opened or declined, or the decision in the case
    clause: "8.6.1"
    from_authority: true

  # Loss of title.
  identity:
    title:
      ru: Паспорт или иное удостоверение личности заявителя
      en: Claimant's passport or other identity document
    clause: "8.6.2"
  statement_of_claim:
    title:
      ru: Исковое заявление по спору о праве собственности
      en: Statement of claim in the dispute over title
    clause: "8.6.2"
  court_decision:
    title:
      ru: Копия решения суда
      en: Copy of the court's decision
    clause: "8.6.2"
    from_authority: true
  power_of_attorney:
    title:
      ru: Доверенность представителю страховщика на обжалование решения суда
      en: Power of attorney for the insurer's representative to appeal the court's decision
    clause: "8.6.2"

common_documents: [application]
request_clause: "8.6.3"

deadlines:
  # One day "from the day" of discovery, days off not counted: the whole of the next working day.
  notice:
    term: 1 working day
    start: discovery
    clause: "7.1.5.1"
    for_peril: {title: null}
  # The application stands for the written confirmation of a notice, and for the written notice of a title dispute.
  application:
    term: 5 days
    start: notice
    clause: "7.1.5.1"
    for_peril:
      title: {term: 5 working days, start: discovery, clause: "7.1.5.2"}
  # The act needs an inspection, but this term does not wait for it.
  decision: {term: 3 working days, start: complete, clause: "7.3.1"}
  payout: {term: 7 working days, start: act, clause: "7.3.2"}
  refusal_notice: {term: 1 working day, start: refusal, clause: "7.3.4"}
  # From the refusal itself, not from the first notice of it.
  refusal_letter: {term: 3 working days, start: refusal, clause: "7.3.4"}

inspection: {clause: "8.1.2.1", except_perils: [title]}
agreed_terms: "10.1"  # In writing, and with the lender's consent.
penalty: {percent_a_day: "0.1", clause: "9.3", on_demand: true}

refusals:
  late_notice:
    title:
      ru: Несвоевременное сообщение о событии
      en: The event was reported late
    clause: "7.4.5"
  missing_documents:  # No clause names it; 9.2 allows a refusal for a breach of duty, here of 8.6.
    title:
      ru: Не представлены необходимые документы
      en: Required documents were not provided
    clause: "9.2"
  not_covered:  # Section 3 holds both the property perils and title.
    title:
      ru: Событие не покрывается договором страхования
      en: The policy does not cover the event
    clause: "3"
  below_deductible:  # The form has no deductible, so one can come only from the policy's own terms.
    title:
      ru: Ущерб не превышает франшизу
      en: The loss does not exceed the deductible
    clause: contract
  nothing_payable:
    title: {ru: По расчёту сумма возмещения равна нулю, en: The calculation leaves nothing to pay}
    clause: Civil Code 929
  exclusion:
    title:
      ru: Действует исключение из страхового покрытия
      en: An exclusion from cover applies
    clause: "5"

exclusions:
  # Loss of or damage to the property.
  "2.1.1":
    ru: Отделка, межкомнатные двери или оборудование не включены в договор
    en: Finishes, interior doors or equipment that the contract leaves out
  "3.1.4":
    ru: Дефект здания вызван износом или был известен при заключении договора
    en: The building's defect comes from wear or was known when the contract was made
  "5.1":
    ru: Причина ущерба исключена из страхового покрытия
    en: The cause of the loss is excluded from cover
  "5.1.1":
    ru: Ядерный взрыв или радиация
    en: Nuclear explosion or radiation
  "5.1.2":
    ru: Война, мятеж, волнения с угрозой восстания, захват власти или чрезвычайное положение
    en: War, rebellion, unrest that threatens an uprising, seizure of power or a state of emergency
  "5.1.3":
    ru: Изъятие, арест или уничтожение имущества по решению властей
    en: Seizure or destruction by order of the authorities
  "5.1.4":
    ru: Умысел страхователя, выгодоприобретателя или лиц, действовавших по их поручению
    en: Intent of the policyholder, the beneficiary or their agents
  "5.1.5":
    ru: Ущерб вызван использованием имущества не по назначению
    en: The loss was caused by using the property for an unintended purpose
  "5.1.6":
    ru: Осадки попали через окна или двери, не закрытые по вине страхователя
    en: Rain or snow came in through windows or doors left open by the policyholder's fault
  "5.1.7":
    ru: Ущерб вызван неправильным хранением горючих жидкостей или взрывчатых веществ
    en: The loss was caused by improper storage of flammable liquids or explosives

  # Loss of title.
  "5.2":
    ru: Суд признал страхователя недобросовестным приобретателем либо причина утраты права исключена из покрытия
    en: A court found that the policyholder acquired in bad faith, or the cause of the loss of title is excluded
  "5.2.1":
    ru: Страхователь сам продал, подарил или иначе передал жильё
    en: The policyholder sold, gave away or otherwise transferred the home
  "5.2.2":
    ru: Залогодержатель обратил взыскание на жильё
    en: The lender foreclosed on the home
  "5.2.3":
    ru: Право утрачено из-за войны или подобных событий
    en: Title was lost through war or similar events
  "5.2.4":
    ru: Не уплачены налоги или сборы при оформлении права собственности
    en: Taxes or fees for registering the title were not paid
  "5.2.5":
    ru: Право прекращено актом властей или из-за изъятия участка для публичных нужд
    en: Title was ended by the authorities or by the taking of the land for public needs
  "5.2.6":
    ru: Имущество изъято по п. 4 ст. 252, п. 2 ст. 272, ст. 285 или ст. 293 ГК РФ
    en: The property was taken under Civil Code articles 252(4), 272(2), 285 or 293
  "5.2.7":
    ru: Страхователь отказался от права собственности
    en: The policyholder renounced the title
  "5.2.8":
    ru: Право утрачено из-за преступления страхователя
    en: Title was lost through the policyholder's crime

  # The claimant's conduct. The other half of 7.4.5 is the refusal `late_notice`.
  "7.4.4":
    ru: Заведомо ложные сведения о здоровье и профессиональном риске либо умышленное причинение ущерба
    en: Knowingly false statements about health and occupational risk, or a deliberately caused event
  "7.4.5":
    ru: Несвоевременное сообщение о событии компетентным органам
    en: The event was reported late to the authorities
  "9.2":
    ru: Страхователь не исполнил обязанности по договору
    en: The policyholder failed in a duty under the contract

cover:
  period: "6.1"
  perils: "3"
  on_notice:
    clause: "6.5.2"
    overdue_days: 90
    suspension_days: 60
    monthly_overdue_days: 30
    monthly_suspension_days: 30
    notice: 10 working days

settlement:
  damage: {clause: "8.1.2.3", total_loss_above_value: "8.1.2.2"}
  destruction: {basis: whole_sum, clause: "8.1.2.2"}
  theft: {basis: whole_sum, clause: "8.1.2.2"}  # The loss of the whole property; stolen parts are damage.
  title: "8.1.3"
  order:
    - {apply: ratio, clause: "8.1.2.3"}  # 1, except under double insurance.
    - {apply: deductible, clause: contract}
    - {apply: cap, clause: "8.2"}
    - {apply: recovered, clause: "8.7"}
  always_first_risk: "8.1.2.3"
  mitigation: {clause: "8.1.2.3", inside_loss: true}
  unpaid_premium: "6.5.3"
  payee: "8.4"
  lender_first: "8.3"

subrogation: {clause: Civil Code 965}  # The contract is silent.

examples:
  - title: A payout five days late (7.3.1, 7.3.2, 9.3)
    event: 2025-09-01
    steps:
      - 2025-09-03: record_inspection
      - 2025-09-03: receive_documents
      - 2025-09-03: assess_loss 200000
      - 2025-09-08: sign_act
      - 2025-09-22: record_payment 200000
    due: {decision: 2025-09-08, payout: 2025-09-17}
    expect: {penalty: {amount: 1000}}
  - title: A refusal on a Friday (7.3.4)
    event: 2025-09-01
    policy: {perils: [water]}
    steps:
      - 2025-09-05: {step: refuse, ground: not_covered, reason: Fire is not insured.}
    due: {refusal_notice: 2025-09-08, refusal_letter: 2025-09-10}
  - title: The lender is paid first, and there is no ratio (8.3, 8.1.2.3)
    event: 2025-09-01
    policy: {insured_value: 2000000, lender: {name: Sample bank}}
    steps:
      - 2025-09-03: {step: assess_loss, amount: 200000, lender_debt: 150000}
    expect: {payees: {lender: {amount: 150000}, holder: {amount: 50000}}}
