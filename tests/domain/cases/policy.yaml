# Cover, a policy's other claims, and what follows payment. Each case varies ../sample.yaml; the event is on 3 March.
# The expected values are model-labelled, worked out from the rules.

# Cover in force
- title: "Household 5.12.1: cover holds on the fourteenth day after a missed instalment"
  rulebook: rossiya-household
  policy: {cover: [{kind: missed_instalment, starts: 2025-02-17}]}
  after: signed
  expect: {state: paying}
- title: "Household 5.12.1: cover lapses after the grace, and a later payment does not restore it"
  rulebook: rossiya-household
  policy: {cover: [{kind: missed_instalment, starts: 2025-02-10, ends: 2025-02-25}]}
  after: signed
  expect: {refused: {code: instalment_missed, clause: 5.12.1}}
- title: "Household 5.12.1: an instalment paid within the grace keeps cover"
  rulebook: rossiya-household
  policy: {cover: [{kind: missed_instalment, starts: 2025-02-10, ends: 2025-02-24}]}
  expect: {cover: {in_force: true}}
- title: "Mortgage: cover never lapses by itself"
  rulebook: rossiya-mortgage
  policy: {cover: [{kind: missed_instalment, starts: 2024-06-01}]}
  expect: {cover: {in_force: true}}
- title: "Mortgage 6.5.2: the insurer ends the policy on notice"
  rulebook: rossiya-mortgage
  policy: {cover: [&ended {kind: termination, instalment_due: 2024-10-01, notified_on: 2025-02-03, starts: 2025-02-20}]}
  after: signed
  expect: {refused: {code: policy_ended, clause: 6.5.2}}
- title: "Mortgage 6.5.2: not before ten working days' notice"
  rulebook: rossiya-mortgage
  policy: {cover: [{<<: *ended, notified_on: 2025-02-19}]}
  expect: {cover: {in_force: true}}
- title: "Mortgage 6.5.2: not before the instalment is 90 days overdue"
  rulebook: rossiya-mortgage
  policy: {cover: [{<<: *ended, instalment_due: 2025-01-01}]}
  expect: {cover: {in_force: true}}
- title: "Mortgage 6.5.2: the insurer suspends cover on notice"
  rulebook: rossiya-mortgage
  policy: {cover: [{<<: *ended, kind: suspension}]}
  after: signed
  expect: {refused: {code: cover_suspended}}
- title: "Mortgage 6.5.2: a suspension lasts 60 days at most"
  rulebook: rossiya-mortgage
  policy: {cover: [{kind: suspension, instalment_due: 2024-09-01, notified_on: 2024-12-02, starts: 2025-01-02}]}
  expect: {cover: {in_force: true}}
- title: "Prominstrakh 7.22: an event while the works were suspended is not covered"
  rulebook: prominstrakh-2016
  steps:
    - {step: record_cover, at: 2025-03-04, kind: suspended_works, starts: 2025-03-01, ends: 2025-03-03}
    - {step: refuse, at: 2025-03-05, ground: not_covered, reason: The works stood still}
  expect: {state: refused, cover: {in_force: false, clause: 7.22}}
- title: "Maks 6.8: a breakdown under the maker's warranty is not covered"
  rulebook: maks-146.2
  policy: &warranty {cover: [{kind: warranty, ends: 2025-03-03}]}
  claim: {peril: breakdown}
  after: signed
  expect: {refused: {code: under_warranty, clause: 6.8}}
- title: "Maks 6.8: a fire under the warranty is covered"
  rulebook: maks-146.2
  policy: *warranty
  expect: {cover: {in_force: true}}

# The policy's other claims
- title: Earlier payments and other claims' acts lower what is left
  rulebook: rossiya-household
  policy: {paid_before: 300000}
  other_claims: {used: 650000, events: 1}
  after: signed
  expect: {indemnity: 50000.00, left_of_sum_insured: 0.00}
- title: "Maks 4.5: the number of events may be limited"
  rulebook: maks-146.2
  policy: {max_events: 2}
  other_claims: {used: 1000, events: 2}
  after: signed
  expect: {refused: {code: events_used_up, clause: 4.5}}
- title: "Standard 5.9: a first-risk policy ends at its first payment"
  rulebook: standard-property
  policy: {first_risk: true}
  other_claims: {used: 1000, events: 1, first_paid_on: 2025-03-02}
  after: signed
  expect: {refused: {code: policy_ended, clause: 5.9}}
- title: "Standard 5.9: an event before that payment is still covered"
  rulebook: standard-property
  policy: {first_risk: true}
  other_claims: {used: 1000, events: 1, first_paid_on: 2025-03-04}
  after: signed
  expect: {state: paying}
- title: "Yuzhuralzhaso 15.2: up to 10% of the sum insured is settled without the authorities' documents"
  rulebook: yuzhuralzhaso-2015
  steps: &shortcut
    - &loss {step: assess_loss, at: 2025-03-04, amount: 100000}
    - &settle {step: settle_without_documents, at: 2025-03-04}
  expect: {documents: [{status: outstanding}, {status: outstanding}, {status: outstanding}, {name: fire_report, status: waived}]}
- title: "Yuzhuralzhaso 15.2: not a kopeck more, even by a later assessment"
  rulebook: yuzhuralzhaso-2015
  steps:
    - *loss
    - *settle
    - {step: receive_documents, at: 2025-03-04, documents: all}
    - {step: record_inspection, at: 2025-03-04}
    - {<<: *loss, amount: 100000.01}
    - {step: sign_act, at: 2025-03-05}
  expect: {refused: {index: 5, code: without_documents_limit}}
- title: "Yuzhuralzhaso 15.2: only once for a policy"
  rulebook: yuzhuralzhaso-2015
  other_claims: {without_documents: 1}
  steps: *shortcut
  expect: {refused: {code: without_documents_used, clause: 15.2}}
- title: "Standard 11.12: for unlawful acts, up to the contract's own limit"
  rulebook: standard-property
  policy: {without_documents_limit: 99999}
  claim: &theft {peril: unlawful_acts}
  steps: *shortcut
  expect: {refused: {code: without_documents_limit, clause: 11.12}}
- title: "Standard 11.12: not for a fire"
  rulebook: standard-property
  policy: {without_documents_limit: 100000}
  steps: *shortcut
  expect: {refused: {code: not_in_rulebook}}

# After payment
- title: Subrogation waits for the payment
  rulebook: rossiya-household
  after: signed
  steps: [&liable {step: name_liable, at: 2025-03-10, liable: The neighbour}]
  expect: {refused: {code: nothing_paid}}
- title: Subrogation is never above what was paid, over all who are liable
  rulebook: rossiya-household
  after: paid
  steps:
    - *liable
    - &demand {step: demand_recovery, at: 2025-03-10, amount: 60000}
    - {<<: *liable, liable: The plumber}
    - {<<: *demand, liable: The plumber, amount: 40000.01}
  expect: {refused: {index: 8, code: amount_too_large, clause: 15.1}}
- title: A demand paid in full ends the recovery
  rulebook: rossiya-household
  after: paid
  steps: [*liable, *demand, {step: record_recovery, at: 2025-04-01, amount: 60000}]
  expect: {recoveries: [{recovered: 60000.00, outcome: recovered}], deadlines: {recovery_limitation: {status: met}}}
- title: "Yuzhuralzhaso 17.4.1: no subrogation against the family"
  rulebook: yuzhuralzhaso-2015
  after: paid
  steps: [{<<: *liable, family: true}]
  expect: {refused: {code: family, clause: 17.4.1}}
- title: "Yuzhuralzhaso: unless the harm was intentional"
  rulebook: yuzhuralzhaso-2015
  after: paid
  steps: [{<<: *liable, family: true, intentional: true}]
  expect: {recoveries: [{liable: The neighbour}]}
- title: "Prominstrakh 11.15: a payment for property found is returned within five banking days of the demand"
  rulebook: prominstrakh-2016
  claim: *theft
  after: paid
  steps: [&found {step: record_property_found, at: 2025-03-11}, {step: demand_return, at: 2025-03-13}]
  expect: {turn: claimant, deadlines: {payment_return: {due: 2025-03-20, status: overdue}}}
- title: "Maks 9.16: it is returned within 30 days of the find, less the repair"
  rulebook: maks-146.2
  claim: *theft
  after: paid
  steps: [{<<: *found, repair_costs: 15000}, {step: record_return, at: 2025-04-10, amount: 85000}]
  expect: {returns: [{owed: 85000.00}], deadlines: {payment_return: {due: 2025-04-10, status: met}}}
- title: An earlier settlement without documents may be given as a flag
  rulebook: yuzhuralzhaso-2015
  other_claims: {without_documents: true}
  steps: [{step: assess_loss, at: 2025-03-04, amount: 1000}, {step: settle_without_documents, at: 2025-03-04}]
  expect: {refused: {code: without_documents_used}}
