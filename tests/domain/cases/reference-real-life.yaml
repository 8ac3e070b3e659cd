# Whole case files. The expected values are model-labelled.

- title: Co-owners are paid by their shares
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
      beneficiaries:
      - {name: Первый Примеров, share: 1/2}
      - {name: Вторая Примерова, share: 1/3}
      - {name: Третий Примеров, share: 1/6}
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
  expect:
    payees:
    - {name: Первый Примеров, amount: '150000.00'}
    - {name: Вторая Примерова, amount: '100000.00'}
    - {name: Третий Примеров, amount: '50000.00'}

- title: An heir steps in after the act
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
    - step: change_payee
      at: '2026-03-12'
      cause: inheritance
      reference: '1'
      payees:
      - {name: Иван Примеров}
    - {step: record_payment, at: '2026-03-13', amount: '300000'}
  expect:
    state: paid
    payees:
      Иван Примеров: {amount: '300000.00'}

- title: No interest while the claimant gives no bank details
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
    - {step: defer, at: '2026-03-11', ground: bank_details, reference: '1'}
    - {step: resume, at: '2026-06-01', outcome: answered}
    - {step: record_payment, at: '2026-06-03', amount: '300000'}
  expect:
    penalty: {amount: '0.00'}
    deadlines:
      payout: {due: '2026-06-05', status: met}

- title: A payment comes back through the claimant's mistake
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
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: sign_act, at: '2026-03-10'}
    - {step: record_payment, at: '2026-03-12', amount: '300000'}
    - {step: record_bounce, at: '2026-03-16', amount: '300000', fault: claimant}
    - {step: resume, at: '2026-06-18', outcome: answered}
    - {step: record_payment, at: '2026-06-19', amount: '300000'}
  expect:
    state: paid
    penalty: {amount: '0.00'}

- title: The claimant is not at home for the inspection
  as_of: '2026-04-01'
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
    - {step: schedule_inspection, at: '2026-03-02T13:00', scheduled_for: '2026-03-03T10:00'}
    - {step: record_missed_inspection, at: '2026-03-03T10:00'}
  expect:
    overdue: false
    turn: claimant
    deadlines:
      inspection: {status: met}

- title: An advance comes off the act
  as_of: '2026-03-11'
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
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: record_advance, at: '2026-03-05', amount: '50000'}
    - {step: sign_act, at: '2026-03-10'}
  expect: {indemnity: '300000.00', paid: '50000.00', outstanding: '250000.00'}

- title: One item is refused and the rest is paid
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
    - step: assess_loss
      at: '2026-03-04'
      items:
      - {name: Пол, amount: '80000'}
      - name: Крыша
        amount: '50000'
        excluded: {clause: '4.2', reason: Исключение}
  expect: {indemnity: '80000.00'}

- title: Money replaces a repair that failed
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: maks-146.2
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: impact, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '70000'}
    - {step: sign_act, at: '2026-03-05', form: repair}
    - {step: change_form, at: '2026-05-05', form: money, reason: Нет деталей}
    - {step: record_payment, at: '2026-05-06', amount: '70000'}
  expect: {state: paid, paid: '70000.00'}

- title: The insurer inspects before any notice
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-04T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-03'}
  expect:
    deadlines:
      inspection: {status: met}

- title: A court's award is owed whatever the guards say
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: Анна Примерова}
      starts: '2025-01-01'
      ends: '2026-12-31'
      sum_insured: '1000000'
      perils: [fire]
    claim: {peril: water, occurred_at: '2026-03-02T10:00', notified_at: '2026-03-02T12:00'}
    steps:
    - {step: record_inspection, at: '2026-03-04'}
    - {step: receive_documents, at: '2026-03-04', documents: all}
    - {step: assess_loss, at: '2026-03-04', amount: '300000'}
    - {step: refuse, at: '2026-03-12', ground: not_covered, reason: Риск не застрахован}
    - {step: record_award, at: '2026-09-01', by: court, reference: 2-1/2026, indemnity: '300000', fine: '150000', costs: '20000', due: '2026-10-01'}
  expect:
    outstanding: '470000.00'
    deadlines:
      award: {due: '2026-10-01', status: overdue}

- title: A company's complaint has the statute's 15 working days
  as_of: '2026-10-30'
  case:
    policy:
      number: П-1
      rulebook: yuzhuralzhaso-2015
      holder: {name: ООО «Пример», kind: company}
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
    - {step: receive_complaint, at: '2026-04-01'}
  expect:
    deadlines:
      complaint_reply: {due: '2026-04-22', status: overdue}

- title: So has a person's that is not about money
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
    - {step: receive_complaint, at: '2026-04-01', about_money: false}
  expect:
    deadlines:
      complaint_reply: {due: '2026-04-22', status: overdue}
