# Sample data: the claim that every list in cases/ starts from. A case states only what differs.
# In March 2025 every Monday to Friday is a working day. The event is on Monday the 3rd.
as_of: 2025-04-30
policy:
  number: П-1
  holder: {name: Анна Примерова, kind: person}
  starts: 2025-01-01
  ends: 2025-12-31
  sum_insured: 1000000
claim: {peril: fire, occurred_at: 2025-03-03T08:00, notified_at: 2025-03-03T10:00}

# The blanks of standard-property.
blanks: {application: 5 working days, decision: 10 working days, payout: 5 working days}

# `after` names the steps that come before a case's own. `loss` stands for `after: ready` and an assessment on the 4th.
after:
  ready:
    - &documents {step: receive_documents, at: 2025-03-04, documents: all}
    - &inspection {step: record_inspection, at: 2025-03-04}
  assessed: [*documents, *inspection, &loss {step: assess_loss, at: 2025-03-04, amount: 100000}]
  signed: [*documents, *inspection, *loss, &act {step: sign_act, at: 2025-03-05}]
  paid: [*documents, *inspection, *loss, *act, {step: record_payment, at: 2025-03-06, amount: 100000}]
