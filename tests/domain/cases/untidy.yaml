# The whole and its parts
- title: "Mortgage: a stolen part is worth its value"
  rulebook: rossiya-mortgage
  claim: {peril: unlawful_acts}
  loss: {kind: theft, name: Котёл, value: 60000}
  expect: {indemnity: "60000.00", warnings: []}
- title: "Mortgage: a part that is said to be one is a part at any value"
  rulebook: rossiya-mortgage
  loss: {kind: destruction, whole: false, value: 700000}
  expect: {indemnity: "700000.00"}
- title: A part that is lost needs a value
  rulebook: rossiya-mortgage
  loss: {kind: destruction, whole: false}
  expect: {refused: {index: 2, field: value}}
- title: So does an element, where no weight measures it
  rulebook: rossiya-mortgage
  loss: {kind: destruction, element: roof}
  expect: {refused: {index: 2, field: value}}
- title: A part of the title needs its share
  rulebook: rossiya-mortgage
  claim: {peril: title}
  loss: {kind: title, whole: false}
  expect: {refused: {index: 2, field: lost_share}}
- title: A title claim is not paid as a destruction
  rulebook: rossiya-mortgage
  claim: {peril: title}
  loss: {kind: destruction}
  expect: {refused: {index: 2, field: kind}}
- title: An element is never the whole
  rulebook: yuzhuralzhaso-2015
  loss: {kind: destruction, element: roof, whole: true}
  expect: {bad_input: ["steps[2].whole"]}
- title: A named item with no value is the whole, with a warning
  rulebook: maks-146.2
  claim: {peril: theft}
  loss: {kind: theft, name: Ноутбук}
  expect:
    indemnity: "1000000.00"
    warnings: ["'Ноутбук' is taken as the whole insured property. If it is a part, say so and give its value."]
- title: "Mortgage: no act for the whole sum on an unnamed item of small value"
  rulebook: rossiya-mortgage
  loss: {kind: damage, labour: 45000, value: 40000}
  steps: [{step: sign_act, at: 2025-03-05}]
  expect: {refused: {index: 3, code: whole_or_part}}
- title: "Mortgage: unless it is said to be the whole"
  rulebook: rossiya-mortgage
  loss: {kind: damage, labour: 45000, value: 40000, whole: true}
  steps: [{step: sign_act, at: 2025-03-05}]
  expect: {indemnity: "1000000.00"}
- title: "Mortgage: a debt of zero will do"
  rulebook: rossiya-mortgage
  policy: {lender: {name: Банк «Пример»}}
  loss: {amount: 1000, lender_debt: 0}
  steps: [{step: sign_act, at: 2025-03-05}]
  expect: {payees: [{role: holder, amount: "1000.00"}]}
- title: "Prominstrakh: the whole is tested against the insured value"
  rulebook: prominstrakh-2016
  loss: {kind: damage, whole: true, labour: 700000, value: 600000}
  expect: {indemnity: "700000.00"}
- title: "Household: a building's repair is paid up to its value"
  rulebook: rossiya-household
  policy: {property: building}
  loss: {kind: damage, whole: true, labour: 900000, value: 700000}
  expect: {indemnity: "700000.00", working: ["13.5: 900000.00", "13.3.3: -200000.00"]}
- title: "Yuzhuralzhaso: salvage comes off a destroyed element's weight"
  rulebook: yuzhuralzhaso-2015
  loss: {kind: destruction, element: roof, salvage: 20000}
  expect: {indemnity: "40000.00"}

# Caps on an indemnity
- title: "Household: the deductible comes off before the cap on finishes"
  rulebook: rossiya-household
  policy: {deductible: {amount: 20000}}
  loss: {items: [{amount: 300000, element: finishes}, {amount: 100000}]}
  expect: {indemnity: "250000.00"}
- title: "Household: and decides where it is the lower of the two"
  rulebook: rossiya-household
  policy: {deductible: {amount: 20000}}
  loss: {amount: 160000, element: finishes}
  expect: {indemnity: "140000.00"}
- title: "Yuzhuralzhaso: the 15% of 9.4.3 caps the indemnity too"
  rulebook: yuzhuralzhaso-2015
  policy: {insured_value: 2000000, weights_table: structure_and_finishes}
  loss: {amount: 400000, element: finishes}
  expect: {indemnity: "150000.00"}
- title: "Household: wear is not used, and the result says so"
  rulebook: rossiya-household
  loss: {kind: damage, materials: 10000, wear_percent: 30}
  expect: {indemnity: "10000.00", warnings: ["Not used in the calculation: wear (clause 13.5)."]}

# Refusals
- title: "Maks: asking again for a document that is held gives no ground to refuse"
  rulebook: maks-146.2
  steps:
    - {step: receive_application, at: 2025-03-04}
    - {step: request_documents, at: 2025-03-04, documents: [application]}
    - {step: refuse, at: 2025-04-20, ground: missing_documents, reason: Нет документов}
  expect: {refused: {index: 2, code: request_not_expired}}
- title: A request with no term of its own leaves the claimant a week
  rulebook: yuzhuralzhaso-2015
  after: assessed
  steps:
    - {step: request_documents, at: 2025-03-20, documents: [Справка]}
    - {step: refuse, at: 2025-03-27, ground: missing_documents, reason: Нет справки}
  expect: {refused: {index: 4, code: claimant_has_time, clause: Civil Code 314(2)}}

# A second assessment, and payments
- title: Closing waits for no supplement once the higher assessment is voided
  rulebook: maks-146.2
  after: paid
  steps:
    - {step: assess_loss, at: 2025-03-07, amount: 300000}
    - {step: correct, at: 2025-03-10, index: 5, reason: Не то дело}
    - {step: close, at: 2025-03-10}
  expect: {state: closed}
- title: No more is returned than was overpaid
  rulebook: maks-146.2
  after: paid
  steps: [{step: assess_loss, at: 2025-03-07, amount: 70000}, {step: record_return, at: 2025-03-10, amount: 30000.01}]
  expect: {refused: {index: 6, code: amount_too_large}}
- title: What is returned goes back to the sum insured, and is owed again if the loss proves larger
  rulebook: maks-146.2
  after: paid
  steps:
    - {step: assess_loss, at: 2025-03-07, amount: 70000}
    - {step: record_return, at: 2025-03-10, amount: 30000}
    - {step: assess_loss, at: 2025-03-11, amount: 90000}
  expect: {overpaid: "0.00", supplement: {amount: "20000.00"}, left_of_sum_insured: "930000.00"}
- title: A lower assessment warns before the act is paid
  rulebook: maks-146.2
  after: signed
  steps: [{step: assess_loss, at: 2025-03-06, amount: 70000}]
  expect:
    overpaid: "0.00"
    warnings:
      - "The new assessment gives 70,000.00\u00a0₽, but the acts come to 100,000.00\u00a0₽. Void the act or that assessment before you pay."
- title: One order is the same however its number is written
  rulebook: maks-146.2
  after: signed
  steps:
    - {step: record_payment, at: 2025-03-06, amount: 500, reference: п/п № 0771}
    - {step: record_payment, at: 2025-03-06, amount: 500, reference: "771"}
  expect: {refused: {index: 5, code: repeated_payment}}
- title: Two orders of one day and sum are two payments
  rulebook: maks-146.2
  after: signed
  steps:
    - {step: record_payment, at: 2025-03-06, amount: 500, reference: "771"}
    - {step: record_payment, at: 2025-03-06, amount: 500, reference: "772"}
  expect: {paid: "1000.00", warnings: []}

# The decision's clock
- title: A repeated request does not hold the term's start either
  rulebook: yuzhuralzhaso-2015
  steps:
    - {step: receive_application, at: 2025-03-04}
    - {step: request_documents, at: 2025-03-04, documents: [application]}
    - {step: receive_documents, at: 2025-03-05, documents: all}
    - {step: request_documents, at: 2025-03-06, documents: [application]}
    - {step: receive_application, at: 2025-03-11}
  expect: {deadlines: {decision: {due: 2025-03-12}}}
- title: A request that is waived pauses the term for the days it was open
  rulebook: yuzhuralzhaso-2015
  after: assessed
  steps:
    - {step: request_documents, at: 2025-03-10, documents: [Справка]}
    - {step: waive_documents, at: 2025-03-13, documents: all, reason: Не нужна}
  expect: {deadlines: {decision: {start: 2025-03-04, due: 2025-03-14}}}
- title: "Prominstrakh: a rejected document that is replaced only pauses the term"
  rulebook: prominstrakh-2016
  after: assessed
  steps:
    - {step: reject_document, at: 2025-03-10, document: application, reason: Нет подписи}
    - {step: receive_application, at: 2025-03-12}
  expect: {deadlines: {decision: {start: 2025-03-04, due: 2025-04-03}}, deferrals: [{outcome: answered}]}
- title: "Prominstrakh: waiving it and asking again gives no fresh term"
  rulebook: prominstrakh-2016
  after: assessed
  steps:
    - {step: reject_document, at: 2025-03-10, document: application, reason: Нет подписи}
    - {step: waive_documents, at: 2025-03-10, documents: all, reason: Не нужно}
    - {step: request_documents, at: 2025-03-10, documents: [application]}
    - {step: receive_application, at: 2025-03-12}
  expect: {deadlines: {decision: {start: 2025-03-04, due: 2025-04-03}}}
- title: "Prominstrakh: meanwhile it is the claimant's turn"
  rulebook: prominstrakh-2016
  as_of: 2025-03-11
  after: assessed
  steps: [{step: reject_document, at: 2025-03-10, document: application, reason: Нет подписи}]
  expect: {state: deferred, turn: claimant}
- title: "Household: while the inspection is not yet due, the decision's term waits"
  rulebook: rossiya-household
  as_of: 2025-03-17
  steps: [{step: receive_documents, at: 2025-03-04, documents: all}]
  expect: {state: collecting, deadlines: {decision: null, inspection: {status: running}}}
- title: "Household: a late inspection moves nothing"
  rulebook: rossiya-household
  steps: [{step: receive_documents, at: 2025-03-04, documents: all}, {step: record_inspection, at: 2025-04-21}]
  expect: {state: deciding, deadlines: {decision: {start: 2025-03-17, due: 2025-03-31}}, lifted_breaches: []}
- title: "Maks: a waived inspection moves nothing"
  rulebook: maks-146.2
  steps: [{step: receive_documents, at: 2025-03-04, documents: all}, {step: waive_inspection, at: 2025-03-20, reason: Нет}]
  expect: {deadlines: {decision: {due: 2025-03-25}}}

# Lifted breaches
- title: "Maks: an inspection held after the decision fell due lifts the breach"
  rulebook: maks-146.2
  steps: [{step: receive_documents, at: 2025-03-04, documents: all}, {step: record_inspection, at: 2025-04-21}]
  expect: {lifted_breaches: [{deadline: decision, due: 2025-03-25, by: 1, confirmed: "false"}]}
- title: A backdated payment lifts the penalty of the days that it takes off, and can be confirmed
  rulebook: rossiya-household
  after: signed
  steps:
    - {step: note, at: 2025-03-27, text: Ждём банк}
    - {step: record_payment, at: 2025-03-20, amount: 100000}
    - {step: confirm, at: 2025-03-28, index: 5}
  expect: {lifted_breaches: [{deadline: payout, due: 2025-03-17, penalty: "70.00", by: 5, confirmed: "true"}]}
- title: A step that lifted nothing is not confirmed
  rulebook: rossiya-household
  after: paid
  steps: [{step: confirm, at: 2025-03-28, index: 4}]
  expect: {refused: {index: 5, code: nothing_to_confirm}}
- title: Voiding an amendment that lifted a breach brings the breach back
  rulebook: rossiya-household
  after: signed
  steps:
    - {step: amend, at: 2025-03-27, reason: Опечатка, policy: {terms: {payout: 1 year}}}
    - {step: correct, at: 2025-03-28, index: 4, reason: В договоре иначе}
  expect: {lifted_breaches: [], deadlines: {payout: {due: 2025-03-17, status: overdue}}}
- title: So does voiding a correction
  rulebook: rossiya-household
  after: signed
  steps:
    - {step: record_payment, at: 2025-03-27, amount: 100000}
    - {step: correct, at: 2025-03-28, index: 4, reason: Дата, replacement: {step: record_payment, at: 2025-03-06, amount: 100000}}
    - {step: correct, at: 2025-03-31, index: 5, reason: По выписке 27 марта}
  expect: {lifted_breaches: [], penalty: {amount: "100.00"}}
- title: A breach that a second step goes on hiding stays listed when the first is voided
  rulebook: rossiya-household
  after: signed
  steps:
    - {step: note, at: 2025-03-27, text: Просрочка}
    - {step: agree_term, at: 2025-03-10, deadline: payout, term: 1 year}
    - {step: agree_term, at: 2025-03-11, deadline: payout, term: 1 year}
    - {step: correct, at: 2025-03-28, index: 5, reason: Повтор}
  expect: {lifted_breaches: [{deadline: payout, due: 2025-03-17, by: 7, confirmed: "false"}]}
- title: An account changed after the act waits for a supervisor
  rulebook: rossiya-household
  after: signed
  steps: [{step: amend, at: 2025-03-06, reason: Новый счёт, policy: {holder: {account: "40817"}}}]
  expect: {payee_changes: [{role: holder, was_account: null, account: "40817", by: 4, confirmed: "false"}]}

# What delay costs
- title: A supplement on a new document is no underpayment
  rulebook: rossiya-household
  after: paid
  steps:
    - {step: receive_documents, at: 2025-04-21, documents: [ownership]}
    - {step: assess_loss, at: 2025-04-21, amount: 300000}
    - {step: sign_act, at: 2025-04-21}
  expect: {exposure: []}
- title: A late refusal that is revoked costs interest from the day the decision was due
  rulebook: rossiya-household
  policy: {holder: {name: ООО «Пример», kind: company}}
  after: assessed
  steps:
    - {step: refuse, at: 2025-03-25, ground: exclusion, clause: "12.10", reason: Нарушение}
    - {step: revoke_refusal, at: 2025-04-07, reason: Пересмотр}
    - {step: sign_act, at: 2025-04-07}
    - {step: record_payment, at: 2025-04-07, amount: 100000}
    - {step: pay_penalty, at: 2025-04-08, amount: 100.01}
  expect: {refused: {index: 7, remedy: "Give at most 100.00\u00a0₽."}}
- title: Limitation runs from the last day to pay
  rulebook: rossiya-household
  after: paid
  expect: {milestones: {limitation: {on: 2027-03-17, clause: Civil Code 966, earliest: "false"}}}
