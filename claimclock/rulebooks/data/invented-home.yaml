# Invented. No insurer has these rules, and the clause numbers refer to no text.
# It shows how rules are written today: one term to pay or refuse, which an inquiry lengthens, and a duty of its own.
name: invented-home
title: {ru: Вымышленные правила страхования жилья (образец), en: Invented home insurance rules (a sample)}

perils:
  fire: {title: {ru: Пожар, en: Fire}, clause: "3.1", documents: [fire_report]}
  water: {title: {ru: Залив, en: Water damage}, clause: "3.2", documents: [water_report]}
  unlawful_acts:
    title: {ru: Противоправные действия третьих лиц, en: Unlawful acts of third parties}
    clause: "3.3"
    documents: [police_report]
    theft: true

documents:
  application: {title: {ru: Заявление о страховом случае, en: Claim application}, clause: "8.1.1"}
  policy: {title: {ru: Полис, en: Policy}, clause: "8.1.2"}
  ownership: {title: {ru: Документ о праве на имущество, en: Proof of ownership}, clause: "8.1.3"}
  fire_report: {title: {ru: Справка пожарной службы, en: Fire service's report}, clause: "8.2.1", from_authority: true}
  water_report: {title: {ru: Акт о заливе, en: Building manager's report of the leak}, clause: "8.2.2", from_authority: true}
  police_report: {title: {ru: Постановление полиции, en: Police decision}, clause: "8.2.3", from_authority: true}
common_documents: [application, policy, ownership]
request_clause: "8.3"

events:
  inquiry_sent: {title: {ru: Направлен запрос в компетентный орган, en: Inquiry sent to an authority}}
  claimant_told: {title: {ru: Заявитель извещён о запросе, en: Claimant told of the inquiry}}

deadlines:
  notice: {term: 3 working days, start: discovery, clause: "7.1"}
  inspection: {term: 5 working days, start: application, clause: "7.3"}
  payout:
    term: 20 working days
    start: complete
    clause: "9.1"
    variants:
      - {when: {happened: inquiry_sent}, term: 45 working days, clause: "9.2"}
  inquiry_notice:
    title: {ru: Извещение о запросе, en: Notice of the inquiry}
    party: insurer
    term: 3 working days
    start: inquiry_sent
    ends: claimant_told
    clause: "9.3"
  refusal_letter: {term: 3 working days, start: refusal, clause: "9.4"}

inspection: {clause: "7.3"}

deferrals:
  criminal_case:
    title: {ru: Возбуждено уголовное дело, en: A criminal case is open}
    clause: "9.5"
    pauses: payout
    awaits: case

penalty: {percent_a_day: "0.05", ceiling: 10%, clause: "9.6"}

refusals:
  late_notice: {title: {ru: Несвоевременное уведомление, en: Late notice}, clause: "10.1"}
  missing_documents: {title: {ru: Не представлены документы, en: Missing documents}, clause: "10.2"}
  not_covered: {title: {ru: Событие не является страховым случаем, en: Not an insured event}, clause: "10.3"}
  below_deductible: {title: {ru: Ущерб не превышает франшизу, en: Within the deductible}, clause: "5.2"}
  nothing_payable: {title: {ru: По расчёту выплата не причитается, en: Nothing is payable}, clause: Civil Code 929}
  exclusion: {title: {ru: Исключение из страхования, en: Exclusion}, clause: "4"}
exclusions:
  "4.1": {ru: Умысел страхователя, en: The holder's intent}
  "4.2": {ru: Естественный износ, en: Wear and tear}

cover: {period: "6.1", perils: "3"}
settlement:
  damage:
    clause: "11.1"
    total_loss: {percent: 80, of: value, inclusive: true, clause: "11.2"}
  destruction: {clause: "11.2"}
  theft: {clause: "11.3"}
  order:
    - {apply: ratio, clause: "11.4"}
    - {apply: deductible, clause: "5.2"}
    - {apply: cap, clause: "5.1"}
    - {apply: recovered, clause: "11.5"}
  mitigation: {clause: "11.6"}
  payee: "9.7"
  without_documents: {clause: "8.4", percent_of_sum: 3, times: 2}
subrogation: {clause: "12.1"}

examples:
  - title: One term to pay runs from the last document, and the penalty with it (9.1, 9.6)
    event: 2025-09-01
    steps:
      - 2025-09-03: record_inspection
      - 2025-09-03: receive_documents
      - 2025-09-03: assess_loss 200000
      - 2025-10-06: sign_act
      - 2025-10-06: record_payment 200000
    due: {payout: 2025-10-01, decision: null}
    expect: {penalty: {amount: 500}}
  - title: An inquiry lengthens the term, and the claimant must be told of it (9.2, 9.3)
    event: 2025-09-01
    steps:
      - 2025-09-03: receive_documents
      - 2025-09-11: inquiry_sent
      - 2025-09-17: claimant_told
    due: {payout: 2025-11-06, inquiry_notice: 2025-09-16}
    expect: {deadlines: {inquiry_notice: {status: late}}}
  - title: A repair at 80% of the value is a total loss (11.2)
    event: 2025-09-01
    steps:
      - 2025-09-03: {step: assess_loss, kind: damage, labour: 800000, salvage: 50000}
    expect: {indemnity: 950000}
