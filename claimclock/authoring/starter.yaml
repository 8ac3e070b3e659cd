# Put your own words, terms and clause numbers in place of these; then: claimclock rulebook check THIS_FILE
# Every title has Russian and English. Put quotes around words that hold a comma or a colon.
name: NAME
title: {ru: Правила страхования имущества, en: Property insurance rules}

# What is insured against, and the documents that each peril needs on top of the common ones.
perils:
  fire: {title: {ru: Пожар, en: Fire}, clause: "3.1", documents: [authority_report]}
  water: {title: {ru: Залив, en: Water damage}, clause: "3.2", documents: [authority_report]}
documents:
  application: {title: {ru: Заявление, en: Application}, clause: "8.1"}
  policy: {title: {ru: Полис, en: Policy}, clause: "8.2"}
  authority_report: {title: {ru: Справка компетентного органа, en: Authority's report}, clause: "8.3", from_authority: true}
common_documents: [application, policy]
request_clause: "8.4"  # The insurer's right to ask for more.

# A term is a number and a unit: working days, days, days without holidays, weeks, months, hours.
# It starts from event, discovery, notice, application, inspection, complete (the last document), act or refusal.
deadlines:
  notice: {term: 3 working days, start: discovery, clause: "7.1"}
  # For one term to pay or refuse, remove `decision`, and write `start: complete` in `payout`.
  decision: {term: 10 working days, start: complete, clause: "9.1"}
  payout: {term: 5 working days, start: act, clause: "9.2"}
  refusal_letter: {term: 3 working days, start: refusal, clause: "9.3"}

# With no penalty of the rules' own, a late payout bears interest under Civil Code 395.
# penalty: {percent_a_day: "0.1", clause: "9.4"}

# Keep these names: a refusal on each is checked against the claim's facts.
refusals:
  late_notice: {title: {ru: Несвоевременное уведомление, en: Late notice}, clause: "10.1"}
  missing_documents: {title: {ru: Не представлены документы, en: Missing documents}, clause: "10.2"}
  not_covered: {title: {ru: Событие не является страховым случаем, en: Not an insured event}, clause: "10.3"}
  below_deductible: {title: {ru: Ущерб не превышает франшизу, en: Within the deductible}, clause: "5.1"}
  nothing_payable: {title: {ru: По расчёту выплата не причитается, en: Nothing is payable}, clause: Civil Code 929}
  exclusion: {title: {ru: Исключение из страхования, en: Exclusion}, clause: "4"}
exclusions:
  "4.1": {ru: Умысел страхователя, en: The holder's intent}

# The clauses that a calculation and a refusal cite.
cover: {period: "6.1", perils: "3"}
settlement:
  damage: {clause: "11.1"}
  destruction: {clause: "11.2"}
  theft: {clause: "11.3"}
  order:  # From the loss to the indemnity.
    - {apply: ratio, clause: "11.4"}
    - {apply: deductible, clause: "5.1"}
    - {apply: cap, clause: "11.5"}
    - {apply: recovered, clause: "11.6"}
  mitigation: {clause: "11.7"}
  payee: "9.5"
subrogation: {clause: "12.1"}

# Dates that you have counted by hand. `check` fails if the rules above give others.
examples:
  - title: The decision and the payout
    event: 2025-09-01
    steps:
      - 2025-09-03: receive_documents
      - 2025-09-03: assess_loss 200000
      - 2025-09-10: sign_act
    due: {notice: 2025-09-04, decision: 2025-09-17, payout: 2025-09-17}
    expect: {indemnity: 200000}
