# What statutes add to every rulebook. docs/statutes.md says how sure each entry is.

# Terms, in a rulebook's form, for the duties in duties.yaml. Where a rulebook has one too, the earlier governs.
# `in_force` and `through` are held against the day a term starts. One with a `switch` is off until it is turned on.
deadlines:
  - duty: complaint_reply
    in_force: 2019-11-28
    covers: money_claims
    term: 30 days
    clause: Law 123-FZ 16
    variants:
      - {when: {happened: recent_on_standard_form}, term: 15 working days}
  - duty: complaint_reply
    in_force: 2024-07-01
    covers: other_complaints
    term: 15 working days
    clause: Law 4015-1 6.2
    variants:
      - {when: {happened: extended}, term: 25 working days}
  # The insurer takes over the claimant's own action against the person at fault, and with it the general limitation.
  - duty: recovery_limitation
    term: 3 years
    clause: Civil Code 196
  - duty: missing_documents_notice
    switch: basic_standards
    in_force: 2019-05-07
    covers: consumers
    term: 15 working days
    clause: Basic standards
  - duty: refusal_letter
    switch: basic_standards
    in_force: 2019-05-07
    covers: consumers
    term: 3 working days
    clause: Basic standards

deferrals:
  bank_details:
    title: {ru: Получатель не сообщил верных банковских реквизитов, en: The payee has not given correct bank details}
    clause: Civil Code 406
    pauses: payout
    awaits: claimant

moratorium: {switch: moratorium_2022, in_force: 2022-04-01, through: 2022-10-01, clause: Decree 497}

# A complaint on the standard form has the shorter term if it is made within so many days of the breach.
standard_form_within_days: 180

# A duty with no term of its own, such as a requested document. Until then it is no ground for a refusal.
on_demand: {term: 7 days, clause: Civil Code 314(2)}

# An action under a property-insurance contract.
limitation: {term: 2 years, clause: Civil Code 966}

# Estimates of what a court might award a person on top of the indemnity.
consumer_penalty: {percent: 3, clause: Consumer Law 28(5)}  # of the premium a day, up to the premium
court_fine: {percent: 50, clause: Consumer Law 13(6)}  # of the sums awarded
