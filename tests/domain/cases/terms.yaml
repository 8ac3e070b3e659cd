# Each case varies ../sample.yaml. The expected values are model-labelled, worked out from the rules.

# Hours and bare dates
- title: "Household: working hours from Saturday noon end as Monday does"
  rulebook: rossiya-household
  claim: {occurred_at: "2025-03-01T12:00", notified_at: "2025-03-04T00:01"}
  expect: {deadlines: {notice: {due: "2025-03-04T00:00:00+03:00", status: late}}}
- title: A bare date starts the claimant's hours at the end of that day
  rulebook: prominstrakh-2016
  claim: {occurred_at: 2025-03-03, notified_at: "2025-03-04T23:00"}
  expect: {deadlines: {notice: {due: "2025-03-05T00:00:00+03:00", status: met}}}
- title: A bare date starts the insurer's hours at the start of that day
  rulebook: yuzhuralzhaso-2015
  claim: {notified_at: 2025-03-03}
  expect: {deadlines: {inspection: {due: "2025-03-05T00:00:00+03:00", status: overdue}}}
- title: A step with a bare date meets a term in hours on its due day
  rulebook: yuzhuralzhaso-2015
  steps: [{step: record_inspection, at: 2025-03-05}]
  expect: {deadlines: {inspection: {due: "2025-03-05T10:00:00+03:00", status: met}}}
- title: A request after a term in hours has passed does not erase the breach
  rulebook: prominstrakh-2016
  policy: {terms: {decision: 24 hours}}
  steps:
    - {step: receive_documents, at: "2025-03-04T10:00", documents: all}
    - {step: request_documents, at: "2025-03-05T15:00", documents: [Invoice]}
  expect: {deadlines: {decision: {status: overdue}}}

# Deferrals
- title: A deferral over a weekend adds only its working days
  rulebook: yuzhuralzhaso-2015
  after: ready  # Due Tuesday 11 March; Friday the 7th is not counted.
  steps:
    - {step: defer, at: 2025-03-07, ground: criminal_case, reference: 12501}
    - {step: resume, at: 2025-03-10, outcome: terminated}
  expect: {deadlines: {decision: {due: 2025-03-12}}}
- title: A deferral that begins before its term leaves the whole term
  rulebook: yuzhuralzhaso-2015
  steps:
    - {step: defer, at: 2025-03-03, ground: criminal_case, reference: 12501}
    - {step: receive_documents, at: 2025-03-04, documents: all}
    - {step: resume, at: 2025-03-17, outcome: suspended}  # 17, 18, 19, 20, 21
  expect: {deadlines: {decision: {due: 2025-03-21}}}
- title: Days on which two deferrals overlap are left out once
  rulebook: standard-property
  after: ready  # Ten working days: 5 March, then nine from the 17th.
  steps:
    - {step: defer, at: 2025-03-06, ground: criminal_case, reference: 12501}
    - {step: defer, at: 2025-03-10, ground: inquiry, reference: Letter 1}
    - {step: resume, at: 2025-03-12, outcome: verdict}
    - {step: resume, at: 2025-03-17, outcome: answered}
  expect: {deadlines: {decision: {due: 2025-03-27}}}
- title: "Prominstrakh: a second deferral gets what is left of the 30 days"
  rulebook: prominstrakh-2016
  after: ready  # Counted: 25 and 26 March, then eighteen working days from 7 April.
  steps:
    - {step: defer, at: 2025-03-05, ground: deficient_documents, reference: Letter 1}
    - {step: resume, at: 2025-03-25, outcome: answered}
    - {step: defer, at: 2025-03-27, ground: unpaid_premium, reference: Letter 2}
  expect:
    deferrals: [{ends: 2025-03-25}, {ends: 2025-04-06, outcome: expired}]
    deadlines: {decision: {due: 2025-04-30, status: running}}
- title: "Prominstrakh: under a criminal case the act is still due, and its payout starts paused"
  rulebook: prominstrakh-2016
  after: assessed
  steps: [{step: defer, at: 2025-03-05, ground: criminal_case, reference: 12501}, {step: sign_act, at: 2025-04-02}]
  expect: {deadlines: {decision: {due: 2025-04-01, status: late}, payout: {due: null, status: paused}}, penalty: {days: 0}}
- title: "Standard: the insurer may lift a deferral even with the insured accused"
  rulebook: standard-property
  after: ready
  steps:
    - {step: defer, at: 2025-03-05, ground: criminal_case, reference: 12501, insured_accused: true}
    - {step: resume, at: 2025-03-06, outcome: lifted}
  expect: {state: deciding, deadlines: {decision: {due: 2025-03-19}}}

# Documents, inspection, refusal
- title: "Household: a waived inspection counts as held on the day of the waiver"
  rulebook: rossiya-household
  steps: [{step: receive_documents, at: 2025-03-04, documents: all}, {step: waive_inspection, at: 2025-03-10, reason: Photos}]
  expect: {deadlines: {inspection: {due: 2025-03-17, status: met}, decision: {due: 2025-03-24}}}
- title: "Maks: of two requests, the one still open is shown"
  rulebook: maks-146.2
  steps:
    - {step: request_documents, at: 2025-03-04, documents: [Invoice]}
    - {step: request_documents, at: 2025-03-11, documents: [Photos]}
    - {step: receive_documents, at: 2025-03-12, documents: [Invoice]}
  expect: {deadlines: {documents: {due: 2025-04-10, status: overdue}}}
- title: A rejected document stops the decision's term
  rulebook: maks-146.2
  after: ready
  steps: [{step: reject_document, at: 2025-03-10, document: ownership, reason: Unreadable}]
  expect: {state: collecting, deadlines: {decision: {due: null, status: paused}}}
- title: "Yuzhuralzhaso: the refusal letter is due with the decision"
  rulebook: yuzhuralzhaso-2015
  after: ready
  steps: [&refusal {step: refuse, at: 2025-03-06, ground: exclusion, clause: 4.2.10, reason: Meltwater}]
  expect: {deadlines: {refusal_letter: {due: 2025-03-11}}}
- title: "Yuzhuralzhaso: with no decision term running, the letter has five working days"
  rulebook: yuzhuralzhaso-2015
  steps: [*refusal]
  expect: {deadlines: {refusal_letter: {due: 2025-03-13}}}
- title: A revoked refusal starts the decision afresh
  rulebook: yuzhuralzhaso-2015
  after: ready
  steps: [*refusal, {step: revoke_refusal, at: 2025-03-10, reason: New evidence}]
  expect: {deadlines: {decision: {due: 2025-03-17}, refusal_letter: {status: void}}}

# Agreed terms
- title: "Household: an agreed term replaces the rulebook's"
  rulebook: rossiya-household
  after: signed
  steps: [{step: agree_term, at: 2025-03-10, deadline: payout, term: 30 days}]
  expect: {deadlines: {payout: {due: 2025-04-04, set_by: agreement}}}
- title: An agreed term leaves a payment already made as it was
  rulebook: rossiya-household
  after: signed
  steps:
    - {step: record_payment, at: 2025-03-19, amount: 100000}  # Two days late: 20.00.
    - {step: assess_loss, at: 2025-03-20, amount: 150000}
    - {step: sign_act, at: 2025-03-20}
    - {step: agree_term, at: 2025-03-21, deadline: payout, term: 60 days}
  expect: {deadlines: {payout: {due: 2025-05-19, status: running}}, penalty: {days: 2, amount: 20.00}}

# Out of order, corrections, amendments
- title: An application recorded after the other documents counts from its own date
  rulebook: prominstrakh-2016
  steps: [{step: receive_documents, at: 2025-03-10, documents: all}, {step: receive_application, at: 2025-03-05}]
  expect: {deadlines: {application: {status: met}, decision: {due: 2025-04-07}}}
- title: A backdated step may not upset a later one
  rulebook: yuzhuralzhaso-2015
  after: signed
  steps: [{step: defer, at: 2025-03-04, ground: criminal_case, reference: 12501}]
  expect: {refused: {code: conflicts_with_journal}}
- title: A corrected date moves the deadlines that run from it
  rulebook: rossiya-household
  after: signed
  steps: [{step: correct, index: 3, reason: Typing slip, replacement: {step: sign_act, at: 2025-03-11}}]
  expect: {deadlines: {payout: {due: 2025-03-21}}}
- title: A voided payment is owed again
  rulebook: rossiya-household
  after: paid
  steps: [{step: correct, index: 4, reason: The bank returned it}]
  expect: {state: paying, outstanding: 100000.00}
- title: An act that was paid cannot be voided before its payment
  rulebook: rossiya-household
  after: paid
  steps: [{step: correct, index: 3, reason: Wrong claim}]
  expect: {refused: {code: conflicts_with_journal}}
- title: An amended discovery moves the notice's term
  rulebook: prominstrakh-2016
  claim: {occurred_at: "2025-03-01T08:00"}
  steps: [{step: amend, reason: Found on Monday, claim: {discovered_at: "2025-03-03T08:00"}}]
  expect: {deadlines: {notice: {status: met}}}
- title: A signed act keeps its figures when the policy is amended
  rulebook: rossiya-household
  after: signed
  steps: [{step: amend, reason: Left out, policy: {deductible: {amount: 5000}}}]
  expect: {indemnity: 100000.00}

# Penalty
- title: Interest is rounded apart for each calendar year, even where both have 365 days
  rulebook: prominstrakh-2016
  as_of: 2026-01-31
  after: assessed
  steps: [{step: sign_act, at: 2025-12-23}, {step: record_payment, at: 2026-01-01, amount: 100000}]
  # Due 30 December. 100 000 × 16% / 365 = 43.8356 for each of two days; as one period it would be 87.67.
  expect: {penalty: {days: 2, amount: 87.68, periods: [{amount: 43.84}, {amount: 43.84}]}}
- title: Interest past the confirmed key rate is provisional
  rulebook: prominstrakh-2016
  as_of: 2035-01-01
  after: signed
  expect: {penalty: {kind: article_395, provisional: true}}
- title: A year with no calendar gives a provisional date, and so a provisional penalty
  rulebook: rossiya-mortgage
  as_of: 2035-01-31
  after: assessed
  steps: [{step: sign_act, at: 2034-12-29}]  # A Friday; 1 to 8 January are holidays.
  expect: {deadlines: {payout: {due: 2035-01-17, provisional: true}}, penalty: {amount: 1400.00, provisional: true}}
- title: A penalty is paid in part and waived for the rest, and the claim closes
  rulebook: rossiya-mortgage
  after: signed
  steps:
    - {step: record_payment, at: 2025-03-17, amount: 100000}  # 3 days × 0.1%
    - {step: pay_penalty, at: 2025-03-18, amount: 200}
    - {step: waive_penalty, at: 2025-03-18, reason: Agreed with the claimant}
    - {step: close, at: 2025-03-18}
  expect: {state: closed, penalty: {amount: 300.00, paid: 200.00, waived: 100.00, owed: 0.00}}
- title: No more penalty is paid than has accrued
  rulebook: rossiya-mortgage
  after: signed
  steps: [{step: pay_penalty, at: 2025-03-17, amount: 300.01}]
  expect: {refused: {code: amount_too_large}}

# Complaints and later duties
- title: A person's complaint has 30 days by statute
  rulebook: rossiya-household
  steps: [&complaint {step: receive_complaint, at: 2025-03-06}]  # 5 April is a Saturday.
  expect: {deadlines: {complaint_reply: {due: 2025-04-07, clause: Law 123-FZ 16}}}
- title: On the standard form, 180 days after the breach, it has 15 working days
  rulebook: rossiya-household
  as_of: 2025-09-30
  steps: [{step: receive_complaint, at: 2025-09-01, standard_form: true, breach_on: 2025-03-05}]
  expect: {deadlines: {complaint_reply: {due: 2025-09-22}}}
- title: On the standard form, 181 days after the breach, it has 30 days
  rulebook: rossiya-household
  as_of: 2025-09-30
  steps: [{step: receive_complaint, at: 2025-09-01, standard_form: true, breach_on: 2025-03-04}]
  expect: {deadlines: {complaint_reply: {due: 2025-10-01}}}
- title: "Prominstrakh: its own ten working days are earlier than the statute's, and govern"
  rulebook: prominstrakh-2016
  steps: [*complaint]
  expect: {deadlines: {complaint_reply: {due: 2025-03-20, clause: 14.5}}}
- title: A company's complaint has the term of law 4015-1
  rulebook: rossiya-household
  policy: {holder: {name: ООО «Пример», kind: company}}
  steps: [*complaint]
  expect: {deadlines: {complaint_reply: {due: 2025-03-27, clause: Law 4015-1 6.2}}}
- title: "Prominstrakh: an expert is appointed within two weeks of the demand"
  rulebook: prominstrakh-2016
  steps: [{step: demand_expert, at: 2025-03-06}, {step: appoint_expert, at: 2025-03-21}]
  expect: {deadlines: {expert: {due: 2025-03-20, status: late, clause: 14.2}}}
- title: "Household: the scene may be cleared after two weeks, and the claimant has two years to sue"
  rulebook: rossiya-household
  expect: {milestones: {scene: {on: 2025-03-18, clause: 11.1.6}, limitation: {on: 2027-03-03, clause: 17.1}}}

# Turn and stalls
- title: With documents outstanding it is the claimant's turn, and ten working days are not yet a stall
  rulebook: prominstrakh-2016
  as_of: 2025-03-17
  expect: {turn: claimant, stalled: false}
- title: The claimant's eleventh day is a stall
  rulebook: prominstrakh-2016
  as_of: 2025-03-18
  expect: {turn: claimant, stalled: true}
- title: The insurer stalls after five working days, and a change of handler is no progress
  rulebook: prominstrakh-2016
  as_of: 2025-03-12
  after: ready
  steps: [{step: assign, at: 2025-03-11, handler: second}]
  expect: {turn: insurer, stalled: true, overdue: false, idle_since: 2025-03-04}
- title: A deferral stalls after 30 days with no note
  rulebook: yuzhuralzhaso-2015
  after: ready
  steps: [&case {step: defer, at: 2025-03-05, ground: criminal_case, reference: 12501}]
  expect: {turn: third_party, stalled: true}
- title: A note keeps a deferral from stalling
  rulebook: yuzhuralzhaso-2015
  after: ready
  steps: [*case, {step: note, at: 2025-04-01, text: Rang the investigator}]
  expect: {turn: third_party, stalled: false}
- title: A closed claim is nobody's turn
  rulebook: maks-146.2
  after: paid
  steps: [{step: close, at: 2025-03-06}]
  expect: {turn: null, stalled: false}
