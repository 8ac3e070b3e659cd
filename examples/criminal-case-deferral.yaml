# Sample data. A burglary: a criminal case pauses the decision, which then goes on with the days it had left.
#   claimclock assess examples/criminal-case-deferral.yaml --as-of 2025-05-21
policy:
  number: СК-2025/0312
  rulebook: yuzhuralzhaso-2015
  holder: {name: Борис Примеров, kind: person}
  timezone: Asia/Yekaterinburg
  starts: 2025-01-01
  ends: 2025-12-31
  sum_insured: 2000000
claim:
  peril: unlawful_acts
  occurred_at: 2025-03-01T03:00
  discovered_at: 2025-03-02T11:00
  notified_at: 2025-03-03T09:30
steps:
  - {step: record_inspection, at: 2025-03-04T14:00}
  - {step: receive_documents, at: 2025-03-11, documents: all}
  - {step: assess_loss, at: 2025-03-12, kind: damage, materials: 60000, labour: 25000, wear_percent: 15}
  - {step: defer, at: 2025-03-14, ground: criminal_case, reference: Дело № 12501}  # Two of five days are used.
  - {step: resume, at: 2025-05-20, outcome: suspended}
