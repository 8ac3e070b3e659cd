# Whole case files. The expected values are model-labelled: a separate implementation computed them.

- title: 'Household: the ratio, then the deductible'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      insured_value: '1250000'
      deductible: {amount: '10000'}
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '300000'}
  expect: {indemnity: '230000.00'}

- title: 'Prominstrakh: the deductible, then the ratio'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: prominstrakh-2016
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      insured_value: '1250000'
      deductible: {amount: '10000'}
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '300000'}
  expect: {indemnity: '232000.00'}

- title: 'Mortgage: no ratio, and the lender first'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      insured_value: '1250000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '300000', lender_debt: '250000'}
  expect:
    indemnity: '300000.00'
    payees:
    - {role: lender, amount: '250000.00'}
    - {role: holder, amount: '50000.00'}

- title: 'First risk: no ratio, up to the sum insured'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: maks-146.2
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      insured_value: '2000000'
      first_risk: true
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '1100000'}
  expect: {indemnity: '1000000.00'}

- title: A conditional deductible pays nothing at its own size
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      deductible: {kind: conditional, percent: '1'}
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '10000'}
  expect: {indemnity: '0.00'}

- title: A conditional deductible is ignored a kopeck above
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      deductible: {kind: conditional, percent: '1'}
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '10000.01'}
  expect: {indemnity: '10000.01'}

- title: Wear comes off materials only
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: maks-146.2
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', kind: damage, materials: '80000', labour: '30000', other: '2500', wear_percent: '12.5'}
  expect: {indemnity: '102500.00'}

- title: Prominstrakh deducts no wear
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: prominstrakh-2016
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', kind: damage, materials: '80000', labour: '30000', wear_percent: '40'}
  expect: {indemnity: '110000.00'}

- title: Without wear
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      without_wear: true
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', kind: damage, materials: '80000', labour: '30000', wear_percent: '40'}
  expect: {indemnity: '110000.00'}

- title: 'Standard: the limit stands on top of the deductible'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: standard-property
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      deductible: {amount: '20000'}
      limit_per_event: '300000'
      terms: {application: 3 working days, decision: 10 working days, payout: 5 working days}
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '400000'}
  expect: {indemnity: '300000.00'}

- title: Double insurance is shared
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      other_sums_insured: ['500000']
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '300000'}
  expect: {indemnity: '200000.00'}

- title: 'Prominstrakh: what was recovered comes off before the cap'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: prominstrakh-2016
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      paid_before: '700000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '500000', recovered: '100000'}
  expect: {indemnity: '300000.00'}

- title: 'Household: what was recovered comes off after the cap'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      paid_before: '700000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '500000', recovered: '100000'}
  expect: {indemnity: '200000.00'}

- title: 'Prominstrakh: mitigation may exceed the sum insured'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: prominstrakh-2016
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      insured_value: '1250000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '1250000', mitigation: '50000'}
  expect: {indemnity: '1040000.00'}

- title: 'Yuzhuralzhaso: mitigation stays inside it'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '990000', mitigation: '50000'}
  expect: {indemnity: '1000000.00'}

- title: 'Maks: unpaid premium is set off'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: maks-146.2
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      unpaid_premium: '3200'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '45000'}
  expect: {indemnity: '41800.00'}

- title: Only the final figure is rounded
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: standard-property
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      insured_value: '3000000'
      terms: {application: 3 working days, decision: 10 working days, payout: 5 working days}
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '100000.01'}
  expect: {indemnity: '33333.34'}

- title: No act when nothing is payable
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: prominstrakh-2016
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      deductible: {amount: '200000'}
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: sign_act, at: '2025-03-05'}
  expect:
    refused: {index: 4, step: sign_act}
