# Sample claims. The expected values are model-labelled.
- title: 'Mortgage: a door that costs more to mend than it is worth is a repair, not the whole home'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '5000000'
      lender: {name: Банк «Пример»}
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', kind: damage, name: Дверь, materials: '30000', labour: '15000', value: '40000', lender_debt: '4000000'}
  expect: {indemnity: '45000.00'}

- title: 'Mortgage: the whole home still pays the sum insured'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '5000000'
    claim: {peril: fire, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', kind: destruction, name: Дом, value: '4800000'}
  expect: {indemnity: '5000000.00'}

- title: 'Mortgage: loss of title is no part of a water claim'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', kind: title}
  expect:
    refused: {index: 2}

- title: 'Mortgage: no act while a named lender''s debt is unknown'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
      lender: {name: Банк «Пример»}
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: sign_act, at: '2026-03-05'}
  expect:
    refused: {index: 3}

- title: 'Household: the 15% for finishes caps the indemnity, after the ratio'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
      insured_value: '2000000'
      property: flat
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000', element: finishes}
  expect: {indemnity: '150000.00'}

- title: 'Household: parts of a flat take the ratio'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
      insured_value: '2000000'
      property: flat
    claim: {peril: fire, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - step: assess_loss
      at: '2026-03-04'
      items:
      - {name: Котёл, kind: destruction, value: '100000'}
      - {name: Дверь, kind: destruction, value: '50000'}
  expect: {indemnity: '75000.00'}

- title: 'Maks: a total loss is tested against the value at the policy''s start'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: maks-146.2
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '100000'
    claim: {peril: impact, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', kind: damage, materials: '50000', labour: '20000', value: '60000', wear_percent: '30', salvage: '5000'}
  expect: {indemnity: '55000.00'}

- title: No refusal as below the deductible while ordered costs are owed
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
      deductible: {amount: '50000'}
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '10000', mitigation_ordered: '200000'}
    - {step: refuse, at: '2026-03-05', ground: below_deductible, reason: Мал ущерб}
  expect:
    refused: {index: 3}

- title: No refusal for missing documents while the claimant still has time
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: refuse, at: '2026-03-03', ground: missing_documents, reason: Нет документов}
  expect:
    refused: {index: 0}

- title: No closing while a supplement is unsigned
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '1000'}
    - {step: sign_act, at: '2026-03-10'}
    - {step: record_payment, at: '2026-03-11', amount: '1000'}
    - {step: assess_loss, at: '2026-03-12', amount: '300000'}
    - {step: close, at: '2026-03-13'}
  expect:
    refused: {index: 6}

- title: What the person at fault later pays is overpaid, and can be returned
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: sign_act, at: '2026-03-10'}
    - {step: record_payment, at: '2026-03-11', amount: '300000'}
    - {step: assess_loss, at: '2026-04-01', amount: '300000', recovered: '100000'}
    - {step: record_return, at: '2026-04-06', amount: '40000'}
  expect: {overpaid: '60000.00'}

- title: One payment order is not counted twice
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: sign_act, at: '2026-03-10'}
    - {step: record_payment, at: '2026-03-11', amount: '50000', reference: '771'}
    - {step: record_payment, at: '2026-03-11', amount: '50000', reference: '771'}
  expect:
    refused: {index: 5}

- title: Asking again for a document already held stops nothing
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - step: request_documents
      at: '2026-03-12'
      documents: [policy]
  expect:
    deadlines:
      decision: {due: '2026-03-12', status: overdue}

- title: A request waived on the same day buys no time
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - step: request_documents
      at: '2026-03-12'
      documents: [Справка]
    - {step: waive_documents, at: '2026-03-12', documents: all, reason: Не нужна}
    - {step: sign_act, at: '2026-03-19'}
  expect:
    deadlines:
      decision: {due: '2026-03-12', status: late}

- title: 'Prominstrakh: a faulty document holds the decision for 30 days at most'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: prominstrakh-2016
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: reject_document, at: '2026-04-02', document: cause_report, reason: Нет печати}
  expect:
    deadlines:
      decision: {due: '2026-05-04', status: overdue}

- title: 'Household: an insurer that never inspects still owes its decision'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
  expect:
    deadlines:
      decision: {due: '2026-03-30', status: overdue}

- title: 'Maks: the same'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: maks-146.2
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
  expect:
    deadlines:
      decision: {due: '2026-03-26', status: overdue}

- title: Withdrawing and reopening does not cure an overdue decision
  as_of: '2026-09-02'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: withdraw, at: '2026-09-01'}
    - {step: reopen, at: '2026-09-01'}
  expect:
    deadlines:
      decision: {due: '2026-03-12', status: overdue}

- title: An amended term lifts a breach in plain sight
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: sign_act, at: '2026-03-10'}
    - {step: record_payment, at: '2026-09-02', amount: '300000'}
    - step: amend
      at: '2026-09-03'
      reason: Опечатка
      policy:
        terms: {payout: 1 year}
  expect:
    lifted_breaches:
    - {deadline: payout, due: '2026-03-17'}

- title: So does a corrected date
  as_of: '2026-09-03'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: sign_act, at: '2026-09-01'}
    - step: correct
      at: '2026-09-02'
      index: 1
      reason: Опечатка
      replacement: {step: receive_documents, at: '2026-08-31', documents: all}
  expect:
    lifted_breaches:
    - {deadline: decision, due: '2026-03-12'}

- title: An ordinary late payment lifts nothing
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: sign_act, at: '2026-03-10'}
    - {step: record_payment, at: '2026-09-02', amount: '300000'}
  expect:
    lifted_breaches: []
    penalty: {amount: '20097.95'}

- title: A refusal that is taken back costs interest from when payment would have been due
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: refuse, at: '2026-03-12', ground: exclusion, clause: '4.2', reason: Исключение}
    - {step: send_refusal, at: '2026-03-12'}
    - {step: revoke_refusal, at: '2026-10-01', reason: Пересмотр}
    - {step: sign_act, at: '2026-10-02'}
    - {step: record_payment, at: '2026-10-05', amount: '300000'}
  expect:
    exposure:
      wrong_refusal: {amount: '23640.41'}

- title: So does an underpayment made good with no new document
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '1000'}
    - {step: sign_act, at: '2026-03-10'}
    - {step: record_payment, at: '2026-03-11', amount: '1000'}
    - {step: assess_loss, at: '2026-10-01', amount: '300000'}
    - {step: sign_act, at: '2026-10-01'}
    - {step: record_payment, at: '2026-10-02', amount: '299000'}
  expect:
    exposure:
      underpayment: {amount: '23471.50'}

- title: Interest for a late act can be paid
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: sign_act, at: '2026-09-01'}
    - {step: record_payment, at: '2026-09-02', amount: '300000'}
    - {step: pay_penalty, at: '2026-09-02', amount: '19843.15'}
  expect:
    penalty: {paid: '19843.15'}

- title: Limitation runs from the refusal
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: refuse, at: '2026-03-12', ground: exclusion, clause: '4.2', reason: Исключение}
    - {step: send_refusal, at: '2026-03-12'}
  expect:
    milestones:
      limitation: {'on': '2028-03-13'}
