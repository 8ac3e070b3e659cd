# Each case varies ../sample.yaml. The expected values are model-labelled, worked out from the rules.

# Any step
- title: No step is dated before the notice
  rulebook: maks-146.2
  steps: [{step: receive_application, at: "2025-03-03T09:59"}]
  expect: {refused: {code: before_notice}}
- title: A bare date on the day of the notice is not before it
  rulebook: maks-146.2
  steps: [{step: receive_application, at: 2025-03-03}]
  expect: {deadlines: {application: {status: met}}}
- title: No act is dated before the assessment that it rests on
  rulebook: maks-146.2
  after: assessed
  steps: [{step: sign_act, at: 2025-03-03}]
  expect: {refused: {code: before_dependency}}
- title: No payment is dated before its act
  rulebook: maks-146.2
  after: signed
  steps: [{step: record_payment, at: 2025-03-04, amount: 1}]
  expect: {refused: {code: before_dependency}}
- title: No refusal after an act
  rulebook: maks-146.2
  after: signed
  steps: [{step: refuse, at: 2025-03-06, ground: exclusion, clause: 3.6.4, reason: Misuse}]
  expect: {refused: {code: wrong_state}}

# The act
- title: No act before the loss is assessed
  rulebook: prominstrakh-2016
  after: ready
  steps: [&act {step: sign_act, at: 2025-03-05}]
  expect: {refused: {code: loss_not_assessed}}
- title: "Maks: no act without an inspection"
  rulebook: maks-146.2
  steps: &uninspected
    - {step: receive_documents, at: 2025-03-04, documents: all}
    - {step: assess_loss, at: 2025-03-04, amount: 1000}
    - *act
  expect: {refused: {code: not_inspected, clause: 9.8}}
- title: "Yuzhuralzhaso: no act without an inspection"
  rulebook: yuzhuralzhaso-2015
  steps: *uninspected
  expect: {refused: {code: not_inspected}}
- title: "Mortgage: no act for a fire without an inspection"
  rulebook: rossiya-mortgage
  steps: *uninspected
  expect: {refused: {code: not_inspected}}
- title: "Mortgage: a title claim needs no inspection"
  rulebook: rossiya-mortgage
  claim: {peril: title}
  steps: *uninspected
  expect: {state: paying, deadlines: {notice: null}}
- title: "Standard: the act needs no inspection"
  rulebook: standard-property
  steps: *uninspected
  expect: {state: paying}
- title: No act for an event after the policy ended
  rulebook: rossiya-household
  policy: {ends: 2025-03-02}
  after: signed
  expect: {refused: {code: outside_period}}
- title: The policy's last day is judged in its own zone
  rulebook: rossiya-household
  policy: {ends: 2025-03-02, timezone: Asia/Vladivostok}
  claim: {occurred_at: "2025-03-02T18:00+03:00"}
  after: signed
  expect: {refused: {code: outside_period}}
- title: Only maks repairs in kind
  rulebook: rossiya-household
  after: assessed
  steps: [{step: sign_act, at: 2025-03-05, form: repair}]
  expect: {refused: {code: not_in_rulebook, field: form}}
- title: No second act without a new assessment
  rulebook: maks-146.2
  after: signed
  steps: [*act]
  expect: {refused: {index: 4, code: nothing_payable}}

# The refusal
- title: No refusal while the decision is deferred
  rulebook: yuzhuralzhaso-2015
  steps:
    - {step: defer, at: 2025-03-04, ground: criminal_case, reference: 12501}
    - {step: refuse, at: 2025-03-05, ground: exclusion, clause: 4.2.1, reason: Arson}
  expect: {refused: {code: decision_deferred, clause: 15.16}}
- title: No refusal on a ground that the rulebook lacks
  rulebook: maks-146.2
  steps: [{step: refuse, at: 2025-03-05, ground: suspicion, reason: Doubts}]
  expect: {refused: {code: not_in_rulebook, field: ground}}
- title: An application that never came supports a refusal for late notice
  rulebook: prominstrakh-2016
  steps: [{step: refuse, at: 2025-03-07, ground: late_notice, reason: None came, prejudice: The scene was cleared}]
  expect: {state: refused}
- title: No refusal for documents when none is outstanding
  rulebook: rossiya-household
  after: ready
  steps: [&documents {step: refuse, at: 2025-04-20, ground: missing_documents, reason: None came}]
  expect: {refused: {code: nothing_outstanding}}
- title: "Maks: no refusal for documents that were never requested in writing"
  rulebook: maks-146.2
  steps: [*documents]
  expect: {refused: {code: request_not_expired, clause: 8.2.4.6}}
- title: No refusal as not covered when the event is covered
  rulebook: rossiya-household
  steps: [&uncovered {step: refuse, at: 2025-03-05, ground: not_covered, reason: Not insured}]
  expect: {refused: {code: event_is_covered}}
- title: A peril left out of the policy is refused as not covered, and the claimant's duties fall away
  rulebook: rossiya-household
  policy: {perils: [water]}
  steps: [*uncovered]
  expect: {state: refused, deadlines: {application: {status: void}, inspection: {status: void}, decision: null}}
- title: A loss equal to the deductible may be refused
  rulebook: rossiya-household
  policy: {deductible: {amount: 5000}}
  loss: {amount: 5000}
  steps: [&small {step: refuse, at: 2025-03-05, ground: below_deductible, reason: Too small}]
  expect: {state: refused}
- title: A loss a kopeck above the deductible may not
  rulebook: rossiya-household
  policy: {deductible: {amount: 5000}}
  loss: {amount: 5000.01}
  steps: [*small]
  expect: {refused: {code: above_deductible}}
- title: A loss that the ratio brings below the deductible is refused as nothing payable
  rulebook: rossiya-household
  policy: {insured_value: 2000000, deductible: {amount: 5000}}
  loss: {amount: 8000}  # 8 000 × 1/2 − 5 000 < 0
  steps: [&nothing {step: refuse, at: 2025-03-05, ground: nothing_payable, reason: Nothing is left}]
  expect: {state: refused}
- title: No refusal as nothing payable while something is
  rulebook: maks-146.2
  after: assessed
  steps: [*nothing]
  expect: {refused: {code: something_payable}}
- title: An exclusion must be one of the rulebook's
  rulebook: rossiya-household
  steps: [{step: refuse, at: 2025-03-05, ground: exclusion, clause: 12.8, reason: Excluded}]
  expect: {refused: {code: not_an_exclusion, field: clause}}

# Deferrals
- title: "Prominstrakh: no deferral for documents once the 30 days are used"
  rulebook: prominstrakh-2016
  after: ready
  steps:
    - {step: defer, at: 2025-03-05, ground: deficient_documents, reference: Letter 1}
    - {step: resume, at: 2025-04-04, outcome: answered}  # Exactly 30 days.
    - {step: defer, at: 2025-04-07, ground: unpaid_premium, reference: Letter 2}
  expect: {refused: {index: 4, code: deferral_used_up, clause: 10.3.4}}
- title: "Prominstrakh: an overdue payout cannot be deferred, and the refusal cites the ground asked for"
  rulebook: prominstrakh-2016
  after: signed
  steps: [{step: defer, at: 2025-03-13, ground: criminal_case, reference: 12501}]
  expect: {refused: {code: term_fallen_due, clause: 10.3.5}}
- title: "Standard: the decision cannot be deferred once it is made"
  rulebook: standard-property
  after: signed
  steps: [{step: defer, at: 2025-03-06, ground: inquiry, reference: Letter 1}]
  expect: {refused: {code: already_decided}}
- title: "Maks: no deferral on another rulebook's ground"
  rulebook: maks-146.2
  steps: [{step: defer, at: 2025-03-06, ground: inquiry, reference: Letter 1}]
  expect: {refused: {code: not_in_rulebook}}
- title: Nothing is resumed that was not deferred
  rulebook: maks-146.2
  steps: [{step: resume, at: 2025-03-06, outcome: lifted}]
  expect: {refused: {code: not_deferred}}
- title: An agreement cannot erase a breach
  rulebook: rossiya-household
  after: signed
  steps: [{step: agree_term, at: 2025-03-18, deadline: payout, term: 30 days}]
  expect: {refused: {code: term_fallen_due, clause: 12.9}}

# Payment and closing
- title: No payment while the payout is deferred
  rulebook: standard-property
  after: signed
  steps:
    - {step: defer, at: 2025-03-06, ground: authenticity, reference: Letter 1}
    - {step: record_payment, at: 2025-03-07, amount: 100000}
  expect: {refused: {code: payout_deferred, clause: 11.18}}
- title: No payment of nothing
  rulebook: maks-146.2
  after: signed
  steps: [{step: record_payment, at: 2025-03-06, amount: 0}]
  expect: {refused: {code: not_positive}}
- title: No negative payment
  rulebook: maks-146.2
  after: signed
  steps: [{step: record_payment, at: 2025-03-06, amount: -5}]
  expect: {refused: {code: not_positive}}
- title: "Mortgage: no closing while the penalty is owed, though nobody demanded it"
  rulebook: rossiya-mortgage
  after: signed
  steps: [{step: record_payment, at: 2025-03-17, amount: 100000}, &close {step: close, at: 2025-03-20}]
  expect: {refused: {code: penalty_owed, clause: 9.3}}
- title: "Standard: no closing before the refusal is written, though it has no term"
  rulebook: standard-property
  policy: {perils: [water]}
  steps: [*uncovered, {step: notify_refusal, at: 2025-03-05}, *close]
  expect: {refused: {code: refusal_letter_owed, clause: 10.6.5}}
- title: No closing before a complaint is answered
  rulebook: rossiya-household
  after: paid
  steps: [{step: receive_complaint, at: 2025-03-10}, *close]
  expect: {refused: {code: reply_owed}}
- title: A closed claim takes no new assessment until it is reopened
  rulebook: rossiya-household
  after: paid
  steps: [*close, {step: assess_loss, at: 2025-03-21, amount: 200000}]
  expect: {refused: {code: wrong_state}}

# Bad figures
- title: "Standard: the policy must fill the blanks"
  rulebook: standard-property
  policy: {terms: {decision: 10 working days}}
  expect: {bad_input: [policy.terms]}
- title: A sum insured of nothing is named
  rulebook: maks-146.2
  policy: {sum_insured: 0}
  expect: {bad_input: [policy.sum_insured]}
- title: A misspelt field is named
  rulebook: maks-146.2
  policy: {insured_vaule: 5}
  expect: {bad_input: [policy.insured_vaule]}
- title: A field left blank takes its default
  rulebook: maks-146.2
  policy: {first_risk: null, paid_before: null, other_sums_insured: null}
  loss: {amount: 1000, mitigation: null}
  expect: {indemnity: 1000.00}
- title: A notice before the event is named
  rulebook: maks-146.2
  claim: {notified_at: 2025-03-02}
  expect: {bad_input: [claim.notified_at]}
- title: A negative cost, a third decimal and wear above 100% are each named
  rulebook: maks-146.2
  loss: {kind: damage, materials: -1, labour: 1000.005, wear_percent: 101}
  expect: {bad_input: ["steps[2].materials", "steps[2].labour", "steps[2].wear_percent"]}
- title: Salvage above the value is named
  rulebook: maks-146.2
  loss: {kind: destruction, salvage: 1000001}
  expect: {refused: {code: bad_value, field: salvage}}
- title: A policy in dollars needs a rate
  rulebook: maks-146.2
  policy: {currency: USD}
  loss: {amount: 1000}
  expect: {refused: {field: exchange_rate}}
- title: A waiver needs a reason
  rulebook: maks-146.2
  steps: [{step: waive_inspection, at: 2025-03-04}]
  expect: {bad_input: ["steps[0].reason"]}
