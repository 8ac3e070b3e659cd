# Sample data. A refusal under an exclusion. The written refusal is still owed.
#   claimclock assess examples/refusal.yaml --as-of 2025-09-22
policy:
  number: ТХ-2025/1902
  rulebook: maks-146.2
  holder: {name: Дарья Примерова, kind: person}
  starts: 2025-02-01
  ends: 2026-01-31
  sum_insured: 90000
claim:
  peril: impact
  occurred_at: 2025-09-01
  notified_at: 2025-09-02
steps:
  - {step: receive_documents, at: 2025-09-05, documents: all}
  - {step: record_inspection, at: 2025-09-09}
  - {step: refuse, at: 2025-09-15, ground: exclusion, clause: 3.7.3, reason: Царапина на корпусе не мешает работе ноутбука}
