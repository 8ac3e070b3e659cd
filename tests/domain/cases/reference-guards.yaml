# Whole case files. The expected values are model-labelled: a separate implementation computed them.

- title: No act while documents are outstanding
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
    - {step: assess_loss, at: '2025-03-04', amount: '1000'}
    - {step: sign_act, at: '2025-03-05'}
  expect:
    refused: {index: 1, step: sign_act}

- title: 'Household: no act without an inspection'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '1000'}
    - {step: sign_act, at: '2025-03-05'}
  expect:
    refused: {index: 2, step: sign_act}

- title: No act for a peril that the policy does not cover
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      perils: [water]
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: sign_act, at: '2025-03-05'}
  expect:
    refused: {index: 4, step: sign_act}

- title: No act while the decision is deferred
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
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: defer, at: '2025-03-05', ground: criminal_case, reference: '12501'}
    - {step: sign_act, at: '2025-03-06'}
  expect:
    refused: {index: 5, step: sign_act}

- title: No payment before the act
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: record_payment, at: '2025-03-05', amount: '200000'}
  expect:
    refused: {index: 4, step: record_payment}

- title: No payment above the act
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: sign_act, at: '2025-03-05'}
    - {step: record_payment, at: '2025-03-06', amount: '200000.01'}
  expect:
    refused: {index: 5, step: record_payment}

- title: Household has no criminal-case deferral
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: defer, at: '2025-03-05', ground: criminal_case, reference: '12501'}
  expect:
    refused: {index: 4, step: defer}

- title: Maks defers only for a decisive case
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
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: defer, at: '2025-03-05', ground: criminal_case, reference: '12501'}
  expect:
    refused: {index: 4, step: defer}

- title: No deferral once the decision is overdue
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
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: defer, at: '2025-03-12', ground: criminal_case, reference: '12501'}
  expect:
    refused: {index: 4, step: defer}

- title: 'Standard: with the insured accused, a suspended case does not end the deferral'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: standard-property
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      terms: {application: 3 working days, decision: 10 working days, payout: 5 working days}
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: defer, at: '2025-03-05', ground: criminal_case, reference: '12501', insured_accused: true}
    - {step: resume, at: '2025-06-02', outcome: suspended}
  expect:
    refused: {index: 5, step: resume}

- title: No refusal for late notice when it was on time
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
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: refuse, at: '2025-03-05', ground: late_notice, reason: Уведомление с опозданием, prejudice: Следы пожара убраны до осмотра}
  expect:
    refused: {index: 4, step: refuse}

- title: Late notice alone is no ground
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: maks-146.2
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-20T10:00'}
    steps:
    - {step: refuse, at: '2025-03-21', ground: late_notice, reason: Уведомление с опозданием}
  expect:
    refused: {index: 0, step: refuse}

- title: Late notice that did harm is a ground
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: maks-146.2
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-20T10:00'}
    steps:
    - {step: refuse, at: '2025-03-21', ground: late_notice, reason: Уведомление с опозданием, prejudice: Следы пожара убраны до осмотра}
  expect: {refused: null}

- title: 'Maks: no refusal for documents on the thirtieth day'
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
    - step: request_documents
      at: '2025-03-05'
      documents: [Справка о стоимости остатков]
    - {step: refuse, at: '2025-04-04', ground: missing_documents, reason: Документы не представлены}
  expect:
    refused: {index: 2, step: refuse}

- title: 'Maks: refusal for documents after thirty days'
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
    - step: request_documents
      at: '2025-03-05'
      documents: [Справка о стоимости остатков]
    - {step: refuse, at: '2025-04-07', ground: missing_documents, reason: Документы не представлены}
  expect: {refused: null}

- title: No closing while indemnity is owed
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: sign_act, at: '2025-03-05'}
    - {step: close, at: '2025-03-06'}
  expect:
    refused: {index: 5, step: close}
