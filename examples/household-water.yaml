# Sample data. A flooded flat: the act is signed on 13 May and not paid.
#   claimclock assess examples/household-water.yaml --as-of 2025-06-02
policy:
  number: ИФ-2025/0147
  rulebook: rossiya-household
  holder: {name: Анна Примерова, kind: person, email: anna@example.org}
  starts: 2025-01-01
  ends: 2025-12-31
  sum_insured: 1000000
  insured_value: 1250000
  premium: 6000
  perils: [fire, water]
  deductible: {kind: unconditional, amount: 5000}
claim:
  number: У-118/25
  peril: water
  occurred_at: 2025-04-18T18:00
  discovered_at: 2025-04-18T19:30
  notified_at: 2025-04-21T10:00
steps:
  - {step: receive_application, at: 2025-04-22}
  - {step: record_inspection, at: 2025-04-24T11:00}
  - {step: receive_documents, at: 2025-04-28, documents: all}
  - {step: assess_loss, at: 2025-04-29, amount: 184300.50}
  - {step: sign_act, at: 2025-05-13}
