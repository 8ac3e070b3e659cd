# Sample data. A storm-damaged house, item by item. The roof is capped at its weight, 6% of the sum insured.
#   claimclock assess examples/itemised-loss.yaml --as-of 2025-07-25
policy:
  number: СК-2025/0544
  rulebook: yuzhuralzhaso-2015
  holder: {name: Глеб Примеров, kind: person}
  starts: 2025-01-01
  ends: 2025-12-31
  sum_insured: 1500000
  insured_value: 2000000
  deductible: {percent: 0.5}
claim:
  peril: natural_disaster
  occurred_at: 2025-07-14T17:00
  notified_at: 2025-07-15T10:00
steps:
  - {step: record_inspection, at: 2025-07-16T12:00}
  - {step: receive_documents, at: 2025-07-22, documents: all}
  - step: assess_loss
    at: 2025-07-23
    items:
      - {name: Кровля, element: roof, kind: damage, materials: 95000, labour: 40000, wear_percent: 20}
      - {name: Два окна, element: openings, kind: destruction, value: 48000, salvage: 3000}
      - {name: Потолок, element: finishes, amount: 22000}
    mitigation: 6000
