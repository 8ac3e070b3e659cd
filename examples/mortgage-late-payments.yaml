# Sample data. The lender is paid first. Both payments are late, so the penalty has two periods.
#   claimclock assess examples/mortgage-late-payments.yaml --as-of 2025-08-01
policy:
  number: ИП-2025/0078
  rulebook: rossiya-mortgage
  holder: {name: Вера Примерова, kind: person}
  lender: {name: АО «Банк-пример», loan_number: К-4471, loan_date: 2021-09-14}
  starts: 2025-01-01
  ends: 2025-12-31
  sum_insured: 4000000
  premium: 12000
claim:
  peril: fire
  occurred_at: 2025-06-09T22:10
  notified_at: 2025-06-10T09:00
steps:
  - {step: receive_application, at: 2025-06-11}
  - {step: record_inspection, at: 2025-06-16}
  - {step: receive_documents, at: 2025-06-24, documents: all}
  - {step: assess_loss, at: 2025-06-25, amount: 900000, lender_debt: 650000}
  - {step: sign_act, at: 2025-06-27}  # The payout is due on 8 July.
  - {step: record_payment, at: 2025-07-11, amount: 650000}
  - {step: record_payment, at: 2025-07-21, amount: 250000}
