# Sample data. A flooded flat as it is first reported; the README takes it from here to its payment.
policy:
  number: ИФ-2026/0031
  rulebook: rossiya-household
  holder: {name: Анна Примерова, email: anna@example.org}
  starts: 2026-01-01
  ends: 2026-12-31
  sum_insured: 1000000
  insured_value: 1250000
  deductible: {amount: 5000}
claim:
  number: У-1
  peril: water
  occurred_at: 2026-03-02T10:00
  notified_at: 2026-03-02T12:00
