# Figures that come from statutes and hold under every rulebook.

complaint:
  clause: Law 123-FZ 16
  term: 30 days
  standard_form_term: 15 working days
  standard_form_within_days: 180

# A duty with no term of its own, such as a requested document. Until then it is no ground for a refusal.
on_demand: {term: 7 days, clause: Civil Code 314(2)}

# An action under a property-insurance contract.
limitation: {term: 2 years, clause: Civil Code 966}

# The insurer takes over the claimant's own action against the person at fault, and with it the general limitation.
recovery_limitation: {term: 3 years, clause: Civil Code 196}

# Estimates of what a court might award a person on top of the indemnity.
consumer_penalty: {percent: 3, clause: Consumer Law 28(5)}  # of the premium a day, up to the premium
court_fine: {percent: 50, clause: Consumer Law 13(6)}  # of the sums awarded
