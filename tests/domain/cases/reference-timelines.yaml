# Whole case files. The expected values are model-labelled: a separate implementation computed them.

- title: 'Household: Friday evening''s loss may be reported until Monday evening'
  as_of: '2025-04-22'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2025-04-18T19:30', notified_at: '2025-04-21T10:00'}
    steps: []
  expect:
    deadlines:
      notice: {due: '2025-04-21T19:30:00+03:00', status: met}
      application: {due: '2025-04-28', status: running}
      inventory: {due: '2025-04-28', status: running}
      inspection: {due: '2025-05-05', status: running}

- title: 'Prominstrakh: its 24 hours run through the weekend'
  as_of: '2025-04-22'
  case:
    policy:
      number: П-1
      rulebook: prominstrakh-2016
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-04-18T19:30', notified_at: '2025-04-21T10:00'}
    steps: []
  expect:
    deadlines:
      notice: {due: '2025-04-19T19:30:00+03:00', status: late}
      application: {due: '2025-04-23', status: running}

- title: 'Yuzhuralzhaso: 48 working hours skip the May holidays, in the policy''s zone'
  as_of: '2025-05-05'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      timezone: Asia/Yekaterinburg
    claim: {peril: fire, occurred_at: '2025-04-30T09:00', notified_at: '2025-04-30T14:00'}
    steps: []
  expect:
    deadlines:
      notice: {due: '2025-05-05', status: met}
      inspection: {due: '2025-05-06T14:00:00+05:00', status: running}

- title: 'Mortgage: a worked Saturday is a working day'
  as_of: '2025-11-05'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-10-31T12:00', notified_at: '2025-11-05T09:00'}
    steps: []
  expect:
    deadlines:
      notice: {due: '2025-11-01', status: late}
      application: {due: '2025-11-10', status: running}

- title: 'Mortgage: a title claim has five working days in writing'
  as_of: '2025-06-17'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: title, occurred_at: '2025-06-10T12:00', notified_at: '2025-06-16T09:00'}
    steps: []
  expect:
    deadlines:
      application: {due: '2025-06-19', status: running}

- title: 'Standard: a month from 31 January ends with February'
  as_of: '2025-02-03'
  case:
    policy:
      number: П-1
      rulebook: standard-property
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      terms: {application: 3 working days, decision: 10 working days, payout: 5 working days}
    claim: {peril: fire, occurred_at: '2025-01-31T12:00', notified_at: '2025-01-31T13:00'}
    steps: []
  expect:
    deadlines:
      application: {due: '2025-02-05', status: running}
      inventory: {due: '2025-02-28', status: running}

- title: 'Prominstrakh: twenty working days across the New Year'
  as_of: '2026-01-20'
  case:
    policy:
      number: П-1
      rulebook: prominstrakh-2016
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-12-15T08:00', notified_at: '2025-12-15T09:00'}
    steps:
    - {step: receive_application, at: '2025-12-17'}
    - {step: record_inspection, at: '2025-12-17T15:00'}
    - {step: receive_documents, at: '2025-12-17', documents: all}
    - {step: assess_loss, at: '2025-12-17', amount: '200000'}
  expect:
    deadlines:
      notice: {due: '2025-12-16T08:00:00+03:00', status: met}
      application: {due: '2025-12-18', status: met}
      decision: {due: '2026-01-26', status: running}
    indemnity: '200000.00'

- title: 'Maks: the decision waits for the inspection as well as the documents'
  as_of: '2025-03-31'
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
    - {step: receive_documents, at: '2025-03-05', documents: all}
    - {step: record_inspection, at: '2025-03-20T11:00'}
  expect:
    deadlines:
      notice: {due: '2025-03-05', status: met}
      application: {due: '2025-03-10', status: met}
      decision: {due: '2025-04-10', status: running}

- title: 'Household: paid on the last day, no penalty'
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
    - {step: sign_act, at: '2025-03-11'}
    - {step: record_payment, at: '2025-03-21', amount: '200000'}
  expect:
    deadlines:
      notice: {due: '2025-03-04T08:00:00+03:00', status: met}
      application: {due: '2025-03-13', status: met}
      inventory: {due: '2025-03-13', status: met}
      inspection: {due: '2025-03-17', status: met}
      decision: {due: '2025-03-18', status: met}
      payout: {due: '2025-03-21', status: met}
    indemnity: '200000.00'
    outstanding: '0.00'
    penalty: {kind: contract, days: 0, amount: '0.00'}

- title: 'Household: ten days that end on a holiday move to the next working day'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-household
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2025-04-14T08:00', notified_at: '2025-04-14T10:00'}
    steps:
    - {step: receive_application, at: '2025-04-15'}
    - {step: record_inspection, at: '2025-04-15T15:00'}
    - {step: receive_documents, at: '2025-04-15', documents: all}
    - {step: assess_loss, at: '2025-04-15', amount: '200000'}
    - {step: sign_act, at: '2025-04-21'}
    - {step: record_payment, at: '2025-05-06', amount: '200000'}
  expect:
    deadlines:
      notice: {due: '2025-04-15T08:00:00+03:00', status: met}
      application: {due: '2025-04-24', status: met}
      inventory: {due: '2025-04-24', status: met}
      inspection: {due: '2025-04-28', status: met}
      decision: {due: '2025-04-29', status: met}
      payout: {due: '2025-05-05', status: late}
    indemnity: '200000.00'
    outstanding: '0.00'
    penalty: {kind: contract, days: 1, amount: '20.00'}

- title: 'Mortgage: a part payment lowers the base from the next day'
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
    - {step: sign_act, at: '2025-03-06'}
    - {step: record_payment, at: '2025-03-20', amount: '50000'}
    - {step: record_payment, at: '2025-03-31', amount: '150000'}
  expect:
    deadlines:
      notice: {due: '2025-03-04', status: met}
      application: {due: '2025-03-10', status: met}
      decision: {due: '2025-03-07', status: met}
      payout: {due: '2025-03-17', status: late}
    indemnity: '200000.00'
    outstanding: '0.00'
    penalty: {kind: contract, days: 14, amount: '2250.00'}

- title: 'Mortgage: an unpaid act keeps accruing'
  as_of: '2025-04-30'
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
    - {step: sign_act, at: '2025-03-06'}
  expect:
    deadlines:
      notice: {due: '2025-03-04', status: met}
      application: {due: '2025-03-10', status: met}
      decision: {due: '2025-03-07', status: met}
      payout: {due: '2025-03-17', status: overdue}
    indemnity: '200000.00'
    outstanding: '200000.00'
    penalty: {kind: contract, days: 44, amount: '8800.00'}

- title: 'Maks: no contract penalty, so key-rate interest over a leap year''s end and three rates'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: maks-146.2
      holder: {name: Анна Примерова, kind: person}
      starts: '2024-01-01'
      ends: '2024-12-31'
      sum_insured: '1000000'
    claim: {peril: fire, occurred_at: '2024-09-02T08:00', notified_at: '2024-09-02T10:00'}
    steps:
    - {step: receive_application, at: '2024-09-03'}
    - {step: record_inspection, at: '2024-09-03T15:00'}
    - {step: receive_documents, at: '2024-09-03', documents: all}
    - {step: assess_loss, at: '2024-09-03', amount: '200000'}
    - {step: sign_act, at: '2024-09-10'}
    - {step: record_payment, at: '2025-06-20', amount: '200000'}
  expect:
    deadlines:
      notice: {due: '2024-09-04', status: met}
      application: {due: '2024-09-09', status: met}
      decision: {due: '2024-09-24', status: met}
      payout: {due: '2024-09-24', status: late}
    indemnity: '200000.00'
    outstanding: '0.00'
    penalty: {kind: article_395, days: 269, amount: '30496.21'}

- title: A contract's own terms replace the rulebook's
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова, kind: person}
      starts: '2025-01-01'
      ends: '2025-12-31'
      sum_insured: '1000000'
      terms: {payout: 3 days, penalty: 0.5% a day}
    claim: {peril: fire, occurred_at: '2025-03-03T08:00', notified_at: '2025-03-03T10:00'}
    steps:
    - {step: receive_application, at: '2025-03-04'}
    - {step: record_inspection, at: '2025-03-04T15:00'}
    - {step: receive_documents, at: '2025-03-04', documents: all}
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: sign_act, at: '2025-03-11'}
    - {step: record_payment, at: '2025-04-01', amount: '200000'}
  expect:
    deadlines:
      notice: {due: '2025-03-06', status: met}
      inspection: {due: '2025-03-05T10:00:00+03:00', status: met}
      decision: {due: '2025-03-11', status: met}
      payout: {due: '2025-03-14', status: late}
    indemnity: '200000.00'
    outstanding: '0.00'
    penalty: {kind: contract, days: 18, amount: '18000.00'}

- title: A late act is a breach, and the payout runs from its signing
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
    - {step: sign_act, at: '2025-03-25'}
    - {step: record_payment, at: '2025-03-28', amount: '200000'}
  expect:
    deadlines:
      notice: {due: '2025-03-06', status: met}
      inspection: {due: '2025-03-05T10:00:00+03:00', status: met}
      decision: {due: '2025-03-11', status: late}
      payout: {due: '2025-04-01', status: met}
    indemnity: '200000.00'
    outstanding: '0.00'
    penalty: {kind: article_395, days: 0, amount: '0.00'}

- title: 'Yuzhuralzhaso: a criminal case pauses the decision'
  as_of: '2025-08-01'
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
    - {step: defer, at: '2025-03-07', ground: criminal_case, reference: '12501'}
  expect:
    deadlines:
      notice: {due: '2025-03-06', status: met}
      inspection: {due: '2025-03-05T10:00:00+03:00', status: met}
      decision: {due: null, status: paused}
    indemnity: '200000.00'

- title: 'Yuzhuralzhaso: the decision resumes with the days it had left'
  as_of: '2025-09-11'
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
    - {step: defer, at: '2025-03-07', ground: criminal_case, reference: '12501'}
    - {step: resume, at: '2025-09-10', outcome: terminated}
  expect:
    deadlines:
      notice: {due: '2025-03-06', status: met}
      inspection: {due: '2025-03-05T10:00:00+03:00', status: met}
      decision: {due: '2025-09-12', status: running}
    indemnity: '200000.00'

- title: A deferral on the last day leaves that day
  as_of: '2025-06-03'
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
    - {step: defer, at: '2025-03-11', ground: criminal_case, reference: '12501'}
    - {step: resume, at: '2025-06-02', outcome: verdict}
    - {step: sign_act, at: '2025-06-02'}
  expect:
    deadlines:
      notice: {due: '2025-03-06', status: met}
      inspection: {due: '2025-03-05T10:00:00+03:00', status: met}
      decision: {due: '2025-06-02', status: met}
      payout: {due: '2025-06-09', status: running}
    indemnity: '200000.00'
    outstanding: '200000.00'
    penalty: {kind: article_395, days: 0, amount: '0.00'}

- title: 'Prominstrakh: a criminal case pauses the payout, and no interest runs'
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
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: sign_act, at: '2025-03-20'}
    - {step: defer, at: '2025-03-24', ground: criminal_case, reference: '12501'}
    - {step: resume, at: '2025-07-01', outcome: verdict}
    - {step: record_payment, at: '2025-07-03', amount: '200000'}
  expect:
    deadlines:
      notice: {due: '2025-03-04T08:00:00+03:00', status: met}
      application: {due: '2025-03-06', status: met}
      decision: {due: '2025-04-01', status: met}
      payout: {due: '2025-07-04', status: met}
    indemnity: '200000.00'
    outstanding: '0.00'
    penalty: {kind: article_395, days: 0, amount: '0.00'}

- title: 'Prominstrakh: a deferral for documents ends by itself after 30 days'
  as_of: '2025-04-20'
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
    - {step: assess_loss, at: '2025-03-04', amount: '200000'}
    - {step: defer, at: '2025-03-10', ground: deficient_documents, reference: исх. 41}
  expect:
    deadlines:
      notice: {due: '2025-03-04T08:00:00+03:00', status: met}
      application: {due: '2025-03-06', status: met}
      decision: {due: '2025-05-05', status: running}
    indemnity: '200000.00'

- title: 'Standard: an inquiry extends the act''s term'
  as_of: '2025-03-25'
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
    - {step: defer, at: '2025-03-10', ground: inquiry, reference: исх. 7}
    - {step: resume, at: '2025-03-24', outcome: answered}
  expect:
    deadlines:
      application: {due: '2025-03-06', status: met}
      inventory: {due: '2025-04-03', status: met}
      decision: {due: '2025-04-01', status: running}
    indemnity: '200000.00'

- title: A timely request for more documents restarts the decision
  as_of: '2025-04-03'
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
    - step: request_documents
      at: '2025-03-12'
      documents: [Справка о стоимости остатков]
    - {step: receive_documents, at: '2025-04-02', documents: all}
  expect:
    deadlines:
      notice: {due: '2025-03-05', status: met}
      application: {due: '2025-03-10', status: met}
      decision: {due: '2025-04-23', status: running}
    indemnity: '200000.00'

- title: A late request does not erase the breach
  as_of: '2025-03-20'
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
    - step: request_documents
      at: '2025-03-17'
      documents: [Справка о стоимости остатков]
    - {step: receive_documents, at: '2025-03-19', documents: all}
  expect:
    deadlines:
      notice: {due: '2025-03-06', status: met}
      inspection: {due: '2025-03-05T10:00:00+03:00', status: met}
      decision: {due: '2025-03-11', status: overdue}
    indemnity: '200000.00'

- title: 'Mortgage: a refusal is told in one working day and written in three'
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: rossiya-mortgage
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
    - {step: refuse, at: '2025-03-06', ground: not_covered, reason: Риск не застрахован}
    - {step: notify_refusal, at: '2025-03-07'}
    - {step: send_refusal, at: '2025-03-12'}
  expect:
    deadlines:
      notice: {due: '2025-03-04', status: met}
      application: {due: '2025-03-10', status: met}
      decision: {due: '2025-03-07', status: met}
      refusal_notice: {due: '2025-03-07', status: met}
      refusal_letter: {due: '2025-03-11', status: late}

- title: 'Prominstrakh: the refusal letter counts from the end of the decision''s term'
  as_of: '2025-04-03'
  case:
    policy:
      number: П-1
      rulebook: prominstrakh-2016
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
    - {step: refuse, at: '2025-03-06', ground: not_covered, reason: Риск не застрахован}
  expect:
    deadlines:
      notice: {due: '2025-03-04T08:00:00+03:00', status: met}
      application: {due: '2025-03-06', status: met}
      decision: {due: '2025-04-01', status: met}
      refusal_letter: {due: '2025-04-08', status: running}

- title: 'Maks: repair in kind has thirty working days'
  as_of: '2025-04-01'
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
    - {step: sign_act, at: '2025-03-20', form: repair}
  expect:
    deadlines:
      notice: {due: '2025-03-05', status: met}
      application: {due: '2025-03-10', status: met}
      decision: {due: '2025-03-25', status: met}
      repair: {due: '2025-05-05', status: running}

- title: 'Maks: a complaint is answered in ten working days'
  as_of: '2025-05-20'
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
    - {step: sign_act, at: '2025-03-20'}
    - {step: record_payment, at: '2025-03-21', amount: '200000'}
    - {step: receive_complaint, at: '2025-04-28'}
  expect:
    deadlines:
      notice: {due: '2025-03-05', status: met}
      application: {due: '2025-03-10', status: met}
      decision: {due: '2025-03-25', status: met}
      complaint_reply: {due: '2025-05-16', status: overdue}
      payout: {due: '2025-04-03', status: met}
    indemnity: '200000.00'
    outstanding: '0.00'
    penalty: {kind: article_395, days: 0, amount: '0.00'}
