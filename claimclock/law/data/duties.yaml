# What each standard deadline means. A rulebook, a contract or a statute gives it its term.
# `per` says what it is owed for; the moments that each subject has are in states/occasions.py.

notice:
  title: {ru: Сообщение о событии, en: Notice of the loss}
  party: claimant
  per: claim
  start: discovery
  ends: notice
application:
  title: {ru: Письменное заявление, en: Written application}
  party: claimant
  per: claim
  start: discovery
  ends: application_received
  lapses: [application_waived, decision, withdrawal]
inventory:
  title: {ru: Опись имущества, en: Inventory}
  party: claimant
  per: claim
  start: discovery
  ends: inventory_received
  lapses: [inventory_waived, decision, withdrawal]
inspection:
  title: {ru: Осмотр, en: Inspection}
  party: insurer
  per: claim
  start: notice
  ends: [inspection, record_missed_inspection]
  lapses: [decision, withdrawal]
documents:
  title: {ru: Документы по запросу, en: Requested documents}
  party: claimant
  per: request
  start: request
  ends: request_met
  lapses: [request_waived, decision, withdrawal]
missing_documents_notice:
  title: {ru: Сообщение о недостающих документах, en: Notice of missing documents}
  party: insurer
  per: claim
  start: application
  ends: request_documents
  lapses: [complete, decision, withdrawal]
decision:
  title: {ru: Решение о выплате, en: Decision}
  party: insurer
  per: decision
  start: complete
  ends: decision
  lapses: withdrawal
refusal_notice:
  title: {ru: Сообщение об отказе, en: Notice of the refusal}
  party: insurer
  per: refusal
  start: refusal
  ends: refusal_told
  lapses: refusal_revoked
refusal_letter:
  title: {ru: Письменный отказ, en: Written refusal}
  party: insurer
  per: refusal
  start: refusal
  ends: refusal_sent
  lapses: refusal_revoked
payout:
  title: {ru: Выплата, en: Payout}
  party: insurer
  per: payout
  start: act
  ends: [paid, refusal]
  lapses: [withdrawal, granted_otherwise]
repair:
  title: {ru: Ремонт или замена, en: Repair or replacement}
  party: insurer
  per: repair
  start: act
  ends: repaired
  lapses: changed_to_money
complaint_reply:
  title: {ru: Ответ на претензию, en: Reply to the complaint}
  party: insurer
  per: complaint
  start: complaint
  ends: answered
expert:
  title: {ru: Назначение эксперта, en: Appointing an expert}
  party: insurer  # The claimant, where it is the insurer that demands one.
  per: expert
  start: demand
  ends: appointed
  lapses: closing
payment_return:
  title: {ru: Возврат выплаты, en: Return of the payment}
  party: claimant
  per: find
  start: demand
  ends: returned
recovery_limitation:
  title: {ru: Исковая давность по суброгации, en: Limitation of the recovery}
  party: insurer
  per: recovery
  start: event
  ends: recovered_or_sued
  lapses: written_off
  binds: false
  agreeable: false

# These three have a date that a court or the ombudsman has set, and no term.
award:
  title: {ru: Исполнение решения по спору, en: Payment of the award}
  party: insurer
  per: award
  start: award
  ends: paid
  agreeable: false
hearing:
  title: {ru: Заседание по спору, en: Hearing}
  party: insurer
  per: hearing
  start: dispute
  ends: day_passed
  lapses: dispute_ended
  binds: false
  agreeable: false
dispute_reply:
  title: {ru: Отзыв по спору, en: Reply in the dispute}
  party: insurer
  per: reply
  start: dispute
  ends: day_passed
  lapses: dispute_ended
  binds: false
  agreeable: false
