# Payees
- title: Shares that do not add up are refused
  rulebook: maks-146.2
  policy: {beneficiaries: [{name: Первый, share: 1/3}, {name: Второй, share: 50%}]}
  expect: {bad_input: [policy.beneficiaries]}
- title: A payment names a co-owner, and an heir takes only that one's unpaid share
  rulebook: maks-146.2
  policy: &owners {beneficiaries: [{name: Первый}, {name: Второй}, {name: Третий}]}
  after: signed
  steps:
    - {step: record_payment, at: 2025-03-06, amount: 3333.33, payee: второй}
    - {step: change_payee, at: 2025-03-07, cause: inheritance, reference: "1", replaces: Второй, payees: [{name: Наследник}]}
  expect:
    payees:
      Первый: {amount: "33333.34"}
      Второй: {amount: "3333.33", outstanding: "0.00"}
      Наследник: {amount: "30000.00", outstanding: "30000.00"}
    payee_changes: [{was_name: Второй, name: Наследник, confirmed: "false"}]
    deadlines: {payout: {due: 2025-03-19}}
- title: Among co-owners, a change of payee says whose
  rulebook: maks-146.2
  policy: *owners
  steps: [&heir {step: change_payee, at: 2025-03-04, cause: assignment, reference: "1", payees: [{name: Цессионарий}]}]
  expect: {refused: {index: 0, field: replaces}}
- title: A change of payee is not voided under an act made out to the successor
  rulebook: maks-146.2
  after: assessed
  steps: [*heir, {step: sign_act, at: 2025-03-05}, {step: correct, at: 2025-03-06, index: 3, reason: Подделка}]
  expect: {refused: {index: 5, code: conflicts_with_journal}}

# Bounces and advances
- title: A payment that comes back by the insurer's mistake is as if unpaid, on a closed claim too
  rulebook: rossiya-household
  after: paid
  steps: [{step: close, at: 2025-03-07}, {step: record_bounce, at: 2025-03-10, amount: 100000, fault: insurer}]
  expect: {state: paying, paid: "0.00", penalty: {days: 44}, payments: [{amount: "100000.00"}], bounces: [{paid_at: 2025-03-06}]}
- title: A late payment that bounces by the claimant's mistake keeps its penalty, and adds none while details are awaited
  rulebook: rossiya-household
  after: signed
  steps:
    - {step: record_payment, at: 2025-03-20, amount: 100000}
    - {step: record_bounce, at: 2025-03-24, amount: 100000, fault: claimant}
  expect: {state: payout_deferred, penalty: {days: 3, next_day: "0.00"}}
- title: An advance above the act is overpaid
  rulebook: maks-146.2
  after: assessed
  steps: [&advance {step: record_advance, at: 2025-03-05, amount: 120000}, {step: sign_act, at: 2025-03-06}]
  expect: {state: paid, overpaid: "20000.00", outstanding: "0.00", left_of_sum_insured: "880000.00"}
- title: So is all of it after a refusal, until it is returned
  rulebook: rossiya-household
  after: assessed
  steps:
    - *advance
    - &refusal {step: refuse, at: 2025-03-06, ground: exclusion, clause: "12.10", reason: Нарушение}
    - {step: record_return, at: 2025-03-10, amount: 20000}
  expect: {state: refused, overpaid: "100000.00"}
- title: A late repair stays a breach when money replaces it
  rulebook: maks-146.2
  after: assessed
  steps: [{step: sign_act, at: 2025-03-05, form: repair}, {step: change_form, at: 2025-04-28, form: money, reason: Нет деталей}]
  expect: {deadlines: {repair: {status: void, missed: "true"}, payout: {start: 2025-04-28, status: running}}, lifted_breaches: []}
- title: An excluded item cites one of the rulebook's clauses
  rulebook: maks-146.2
  loss: {amount: 100, excluded: {clause: "99", reason: Исключение}}
  expect: {refused: {index: 2, field: excluded.clause}}

# Inspections
- title: "Household: after a missed inspection the decision waits for the next one"
  rulebook: rossiya-household
  steps: [{step: receive_documents, at: 2025-03-04, documents: all}, {step: record_missed_inspection, at: 2025-03-05}]
  expect: {state: collecting, turn: claimant, deadlines: {inspection: {status: met}, decision: null}}
- title: No inspection comes before the event
  rulebook: maks-146.2
  steps: [{step: record_inspection, at: 2025-03-02}]
  expect: {refused: {index: 0, code: before_event}}

# Disputes and awards
- title: An award takes in what the act still owed, and only its indemnity lowers the sum insured
  rulebook: rossiya-household
  after: signed
  steps: [{step: record_award, at: 2025-04-16, by: court, reference: 2-1, due: 2025-05-16, indemnity: 130000, penalty: 300, fine: 65000}]
  expect: {outstanding: "195300.00", indemnity: "130000.00", left_of_sum_insured: "870000.00", penalty: {owed: "0.00"}}
- title: An award of costs alone leaves the refusal standing, and is paid
  rulebook: rossiya-household
  after: assessed
  steps:
    - *refusal
    - {step: record_award, at: 2025-04-16, by: ombudsman, reference: У-1, due: 2025-04-30, costs: 900}
    - {step: record_payment, at: 2025-04-17, amount: 900}
  expect: {state: refused, outstanding: "0.00", deadlines: {award: {status: met}}}
- title: A claim is not closed while its dispute is open
  rulebook: rossiya-household
  after: paid
  steps: [{step: record_dispute, at: 2025-04-01, forum: court, reference: 2-1}, {step: close, at: 2025-04-02}]
  expect: {refused: {index: 6, code: dispute_open}}

# Cancelling
- title: A cancelled claim has no deadlines, and gives back what its act took
  rulebook: maks-146.2
  after: signed
  steps: [&cancel {step: cancel, at: 2025-03-06, duplicate_of: У-1}]
  expect: {state: closed, all_deadlines: [], reserve: "0.00", left_of_sum_insured: "1000000.00", cancelled: {duplicate_of: У-1}}
- title: A cancelled claim is not reopened
  rulebook: maks-146.2
  steps: [*cancel, {step: reopen, at: 2025-03-07}]
  expect: {refused: {index: 1, code: cancelled}}
- title: A paid claim is not cancelled
  rulebook: maks-146.2
  after: paid
  steps: [*cancel]
  expect: {refused: {index: 5, code: something_paid}}

# Corrections that would get round a limit
- title: An advance is not raised by a correction
  rulebook: maks-146.2
  steps: [*advance, {step: correct, at: 2025-03-06, index: 0, reason: Сумма, replacement: {step: record_advance, amount: 900000}}]
  expect: {refused: {index: 1, field: replacement}}
- title: An award's date is corrected, and its sums are not
  rulebook: maks-146.2
  steps:
    - {step: record_award, at: 2025-04-16, by: court, reference: 2-1, due: 2025-04-30, fine: 900}
    - {step: correct, at: 2025-04-17, index: 0, reason: Срок, replacement: {step: record_award, by: court, reference: 2-1, due: 2025-05-05, fine: 900}}
    - {step: correct, at: 2025-04-17, index: 0, reason: Сумма, replacement: {step: record_award, by: court, reference: 2-1, due: 2025-05-05, fine: 9000}}
  expect: {refused: {index: 2, field: replacement}}
