# Each case varies ../sample.yaml, whose sum insured is 1 000 000. `working` is each line's clause and amount.
# The expected values are model-labelled, worked out from the rules.

# The loss
- title: "Standard 11.7.3: wear comes off materials"
  rulebook: standard-property
  loss: &repair {kind: damage, materials: 100000, labour: 50000, other: 5000, wear_percent: 20}
  expect: {indemnity: 135000.00, working: ["11.7.3: 155000.00", "11.7.3: -20000.00"]}
- title: "Yuzhuralzhaso 15.5.2: wear comes off materials"
  rulebook: yuzhuralzhaso-2015
  loss: *repair
  expect: {working: ["15.5.2: 155000.00", "15.5.2: -20000.00"]}
- title: "Maks 9.5.2: wear comes off a repair paid in money"
  rulebook: maks-146.2
  loss: *repair
  expect: {working: ["9.5.2: 155000.00", "9.5.2: -20000.00"]}
- title: "Maks 9.6: a repair in kind bears no wear, and is met by the repair"
  rulebook: maks-146.2
  loss: *repair
  steps: [{step: sign_act, at: 2025-03-05, form: repair}, {step: record_repair, at: 2025-04-17}]
  expect:
    {state: paid, indemnity: 155000.00, penalty: {amount: 0.00}, deadlines: {repair: {due: 2025-04-16, status: late}, payout: null}}
- title: "Household: no wear comes off a repair"
  rulebook: rossiya-household
  loss: *repair
  expect: {indemnity: 155000.00}
- title: "Prominstrakh 11.4, 11.5: a repair dearer than the value is a destruction"
  rulebook: prominstrakh-2016
  loss: &ruin {kind: damage, materials: 900000, labour: 100001, wear_percent: 10, salvage: 50000}
  expect: {working: ["11.4: 0.00", "11.5: 950000.00"]}
- title: "Prominstrakh 11.4: a repair equal to the value is still a repair"
  rulebook: prominstrakh-2016
  loss: {kind: damage, materials: 1000000, salvage: 50000}
  expect: {indemnity: 1000000.00}
- title: "Maks 9.5.1: such a destruction is the value less wear and salvage"
  rulebook: maks-146.2
  loss: *ruin
  expect: {working: ["9.5.1: 0.00", "9.5.1: 850000.00"]}
- title: "Mortgage 8.1.2.2: such a destruction is the whole sum insured"
  rulebook: rossiya-mortgage
  loss: *ruin
  expect: {working: ["8.1.2.2: 0.00", "8.1.2.2: 1000000.00"]}
- title: "Prominstrakh 11.3: a theft is the value"
  rulebook: prominstrakh-2016
  loss: {kind: theft, wear_percent: 10}
  expect: {working: ["11.3: 1000000.00"]}
- title: "Standard 11.7: a destruction is the value less wear and salvage"
  rulebook: standard-property
  loss: &destroyed {kind: destruction, wear_percent: 10, salvage: 50000}
  expect: {working: ["11.7.2: 850000.00"]}
- title: "Yuzhuralzhaso 15.5.1: a destruction is the value less salvage"
  rulebook: yuzhuralzhaso-2015
  loss: *destroyed
  expect: {working: ["15.5.1: 950000.00"]}
- title: "Household 13.2.1, 12.5: destroyed contents are the value less salvage, and take the ratio"
  rulebook: rossiya-household
  policy: {property: contents, insured_value: 1250000}
  loss: *destroyed
  expect: {indemnity: 960000.00, working: ["13.2.1: 1200000.00", "12.5.3: -240000.00"]}
- title: "Household 13.1.1: a destroyed flat is the sum insured, with no ratio"
  rulebook: rossiya-household
  policy: {property: flat, insured_value: 1250000}
  loss: {kind: destruction}
  expect: {working: ["13.1.1: 1000000.00"]}
- title: "Household 13.3.1, 13.3.2: a destroyed building is the sum insured less salvage, with no ratio"
  rulebook: rossiya-household
  policy: {property: building, insured_value: 1250000}
  loss: *destroyed
  expect: {working: ["13.3.1: 950000.00"]}
- title: "Mortgage 8.1.3: a lost share of the title is that share of the sum insured"
  rulebook: rossiya-mortgage
  claim: {peril: title}
  loss: {kind: title, lost_share: 25}
  expect: {working: ["8.1.3: 250000.00"]}
- title: "Civil Code 951: the sum insured is void above the value"
  rulebook: rossiya-household
  policy: {insured_value: 800000, deductible: {percent: 1}}
  loss: {amount: 900000}  # Less 8 000, then capped.
  expect: {working: ["13.5: 900000.00", "12.5.5: -8000.00", "5.1: -92000.00"]}

# Caps on parts
- title: "Yuzhuralzhaso 9.4: items of one element share its weight"
  rulebook: yuzhuralzhaso-2015
  loss:
    items: [{element: roof, amount: 50000}, {element: roof, amount: 30000}, {element: walls, amount: 100000}]
  expect: {indemnity: 160000.00}  # The roof is 6%.
- title: "Yuzhuralzhaso 9.5, 9.6: the contract's own weights replace the table's"
  rulebook: yuzhuralzhaso-2015
  policy: {weights: {roof: 7}}
  loss: {element: roof, amount: 80000}
  expect: {indemnity: 70000.00}
- title: "Yuzhuralzhaso: an element that the table lacks is named"
  rulebook: yuzhuralzhaso-2015
  loss: {items: [{element: chimney, amount: 1}]}
  expect: {refused: {field: "items[0].element"}}
- title: "Household 5.5: finishes are capped at 15%"
  rulebook: rossiya-household
  loss: {element: finishes, amount: 200000}
  expect: {working: ["13.5: 200000.00", "5.5: -50000.00"]}
- title: "Household 5.5: finishes with a sum of their own are not capped"
  rulebook: rossiya-household
  policy: {itemised: true}
  loss: {element: finishes, amount: 200000}
  expect: {indemnity: 200000.00}
- title: "Prominstrakh 7.5: expediting is at most 10% of the loss"
  rulebook: prominstrakh-2016
  policy: {covers_expediting: true}
  loss: {amount: 100000, expediting: 50000}
  expect: {working: ["11.4: 100000.00", "7.5: 10000.00"]}
- title: "Prominstrakh 7.5: expediting is at most 2% of the sum insured"
  rulebook: prominstrakh-2016
  policy: {covers_expediting: true}
  loss: {amount: 400000, expediting: 50000}
  expect: {indemnity: 420000.00}

# The order
- title: "Standard 11.4, 11.11, 7.4: ratio, deductible, cap, recovered"
  rulebook: standard-property
  policy: &all {insured_value: 1250000, deductible: {amount: 10000}, limit_per_event: 200000}
  loss: &part {amount: 300000, recovered: 5000}
  expect: {working: ["11.7.3: 300000.00", "11.4: -60000.00", "11.11: -10000.00", "11.11: -30000.00", "3.5.3: -5000.00"]}
- title: "Maks 4.9, 4.6: deductible, ratio, cap, recovered"
  rulebook: maks-146.2
  policy: *all
  loss: *part
  expect: {working: ["9.5.2: 300000.00", "4.9: -10000.00", "4.6: -58000.00", "9.4: -32000.00", "9.13: -5000.00"]}
- title: "Yuzhuralzhaso 9.14, 9.10: deductible, ratio, cap, recovered"
  rulebook: yuzhuralzhaso-2015
  policy: *all
  loss: *part
  expect: {working: ["15.5.2: 300000.00", "9.14: -10000.00", "9.10: -58000.00", "9.1: -32000.00", "15.14: -5000.00"]}
- title: "Prominstrakh 11.8–11.12: deductible, ratio, share, recovered, cap"
  rulebook: prominstrakh-2016
  policy: {<<: *all, other_sums_insured: [1000000], limit_per_event: 100000}
  loss: *part
  expect:
    working: ["11.4: 300000.00", "11.8: -10000.00", "11.9: -58000.00", "11.10: -116000.00", "11.11: -5000.00", "11.12: -11000.00"]
- title: "Prominstrakh 11.10: the share applies on first-risk terms, with no double insurance"
  rulebook: prominstrakh-2016
  policy: {first_risk: true, insured_value: 5000000, other_sums_insured: [250000]}
  loss: {amount: 100000}
  expect: {indemnity: 80000.00}
- title: "Mortgage 8.1.2.3, 8.7: no ratio, then deductible, cap, recovered"
  rulebook: rossiya-mortgage
  policy: *all
  loss: *part
  expect: {working: ["8.1.2.3: 300000.00", "8.1.2.3: 0.00", "contract: -10000.00", "8.2: -90000.00", "8.7: -5000.00"]}
- title: "Civil Code 951(4): double insurance is shared under the mortgage too"
  rulebook: rossiya-mortgage
  policy: {other_sums_insured: [1500000]}
  loss: {amount: 100000}
  expect: {working: ["8.1.2.3: 100000.00", "Civil Code 951(4): -60000.00"]}
- title: A conditional deductible is compared with the loss before the ratio
  rulebook: rossiya-household
  policy: {insured_value: 2000000, deductible: {kind: conditional, amount: 10000}}
  loss: {amount: 12000}
  expect: {indemnity: 6000.00}

# Costs and set-off
- title: "Standard 11.15: mitigation is paid at the ratio even when the deductible left nothing"
  rulebook: standard-property
  policy: {insured_value: 1250000, deductible: {amount: 50000}}
  loss: &saved {amount: 10000, mitigation: 5000}
  expect: {working: ["11.7.3: 10000.00", "11.4: -2000.00", "11.11: -8000.00", "11.15: 4000.00"]}
- title: "Prominstrakh 11.14: mitigation is added"
  rulebook: prominstrakh-2016
  loss: *saved
  expect: {working: ["11.4: 10000.00", "11.14: 5000.00"]}
- title: "Maks 9.15, 9.7, 5.8: mitigation and expert fees are added, and the premium is set off last"
  rulebook: maks-146.2
  policy: {unpaid_premium: 700}
  loss: {<<: *saved, expert_fees: 3000}
  expect: {working: ["9.5.2: 10000.00", "9.15: 5000.00", "9.7: 3000.00", "5.8: -700.00"]}
- title: "Household 11.1.1, 11.4: mitigation is at most 20% of what was saved; ordered costs and expert fees are paid in full"
  rulebook: rossiya-household
  loss: {amount: 10000, mitigation: 30000, saved_value: 100000, mitigation_ordered: 7000, expert_fees: 3000}
  expect: {working: ["13.5: 10000.00", "11.1.1: 20000.00", "11.1.1: 7000.00", "11.4: 3000.00"]}
- title: "Household 11.1.1: if underinsured, mitigation is at most 20% of the sum insured"
  rulebook: rossiya-household
  policy: {insured_value: 1250000}
  loss: {amount: 10000, mitigation: 300000}  # 8 000 + min(240 000; 200 000)
  expect: {indemnity: 208000.00}
- title: "Yuzhuralzhaso 15.6, 15.8.6: mitigation is inside the loss, and document fees bear no ratio"
  rulebook: yuzhuralzhaso-2015
  policy: {insured_value: 1250000}
  loss: {<<: *saved, document_fees: 1000}
  expect: {working: ["15.5.2: 10000.00", "15.6: 5000.00", "9.10: -3000.00", "15.8.6: 1000.00"]}
- title: "Yuzhuralzhaso 15.8.6: document fees stay within the sum insured"
  rulebook: yuzhuralzhaso-2015
  loss: {amount: 999600, document_fees: 1000}
  expect: {working: ["15.5.2: 999600.00", "15.8.6: 1000.00", "9.1: -600.00"]}
- title: "Mortgage 8.1.2.3, 6.5.3: mitigation stays within the sum insured, and the premium is set off"
  rulebook: rossiya-mortgage
  policy: {unpaid_premium: 700}
  loss: {amount: 999000, mitigation: 5000}
  expect: {working: ["8.1.2.3: 999000.00", "8.1.2.3: 5000.00", "8.2: -4000.00", "6.5.3: -700.00"]}
- title: "Standard 11.14: premium set off on another claim is not set off again"
  rulebook: standard-property
  policy: {unpaid_premium: 700}
  other_claims: {premium_set_off: 500}
  loss: {amount: 10000}
  expect: {working: ["11.7.3: 10000.00", "11.14: -200.00"]}

# Currency
- title: "Standard 11.23: a loss in dollars is paid at the rate entered"
  rulebook: standard-property
  policy: &dollars {currency: USD, sum_insured: 10000, deductible: {amount: 100}}
  loss: &thousand {amount: 1000, currency: USD, exchange_rate: 90}
  expect: {working: ["11.23: 0.00", "11.7.3: 90000.00", "11.11: -9000.00"]}
- title: "Maks 5.12: the rate of the event's day is never revalued"
  rulebook: maks-146.2
  policy: *dollars
  loss: *thousand
  steps: [&act {step: sign_act, at: 2025-03-05}, {step: revalue_act, at: 2025-03-06, exchange_rate: 95}]
  expect: {refused: {code: rate_is_fixed}}
- title: "Household 8.8: the rate is capped at the premium's plus 1% for each month begun"
  rulebook: rossiya-household
  policy: &capped {<<: *dollars, premium_paid_on: 2025-01-10, premium_rate: 80}
  loss: *thousand
  steps: [*act]
  expect: {indemnity: 73440.00}  # 900 × 80 × 102%
- title: "Household 8.8: the act is revalued on the day of payment, under that day's cap"
  rulebook: rossiya-household
  policy: *capped
  loss: *thousand
  steps: [*act, {step: revalue_act, at: 2025-03-11, exchange_rate: 95}]
  expect: {outstanding: 74160.00}  # 900 × 80 × 103%

# Payees and supplements
- title: "Mortgage 8.3–8.5: a part payment goes to the lender first, and its purpose names the loan"
  rulebook: rossiya-mortgage
  policy: {lender: {name: Банк-пример, loan_number: К-7, loan_date: 2024-05-06}}
  loss: &loan {amount: 300000, lender_debt: 250000}
  steps: [*act, {step: record_payment, at: 2025-03-06, amount: 260000}]
  expect:
    payees:
      - role: lender
        outstanding: 0.00
        purpose: Indemnity under policy П-1 of 1 Jan 2025, towards the debt under loan К-7 of 6 May 2024
      - {role: holder, amount: 50000.00, outstanding: 40000.00}
- title: "Mortgage 8.3: the holder is not paid before the lender"
  rulebook: rossiya-mortgage
  loss: *loan
  steps: [*act, {step: record_payment, at: 2025-03-06, amount: 1, payee: holder}]
  expect: {refused: {code: lender_first, clause: 8.3}}
- title: A beneficiary is paid in place of the holder
  rulebook: maks-146.2
  policy: {beneficiary: {name: Борис Примеров}}
  after: assessed
  expect: {payees: [{role: beneficiary, amount: 100000.00}]}
- title: A supplementary act pays the difference, bears no second deductible, and has its own term
  rulebook: rossiya-household
  policy: {deductible: {amount: 5000}}
  after: signed
  steps:
    - {step: record_payment, at: 2025-03-06, amount: 95000}
    - {step: assess_loss, at: 2025-04-01, amount: 130000}
    - {step: sign_act, at: 2025-04-01}
  expect:
    acts: [{indemnity: 95000.00}, {indemnity: 30000.00}]
    deadlines: {payout: {due: 2025-04-11, status: overdue}}
    penalty: {days: 19, amount: 57.00}
    left_of_sum_insured: 875000.00

# Reserve and exposure
- title: The reserve follows the estimate, the assessment and the payments
  rulebook: rossiya-household
  claim: {estimate: 150000}
  after: signed
  steps:
    - {step: record_payment, at: 2025-03-06, amount: 40000}
    - {step: set_reserve, at: 2025-03-07, amount: 70000, reason: Hidden damage is likely}
    - {step: record_payment, at: 2025-03-10, amount: 60000}
  expect: {reserves: [150000.00, 100000.00, 60000.00, 70000.00, 0.00]}
- title: "Consumer law 28(5), 13(6): 3% of the premium a day, and half of all that is awarded"
  rulebook: rossiya-household
  as_of: 2025-03-27  # Ten days late.
  policy: {premium: 6000}
  after: signed
  expect: {estimates: {consumer_penalty: 1800.00, court_fine: 50950.00}}  # (100 000 + 100 + 1 800) / 2
- title: "Consumer law 28(5): the consumer's penalty is at most the premium"
  rulebook: rossiya-household
  policy: {premium: 6000}
  after: signed
  expect: {estimates: {consumer_penalty: 6000.00}}
- title: A late act is priced as if signed when due, and a company has no consumer's claims
  rulebook: rossiya-mortgage
  policy: {premium: 6000, holder: {name: ООО «Пример», kind: company}}
  after: assessed  # The act was due on 7 March, and so the payout on the 18th.
  steps: [{step: sign_act, at: 2025-03-27}, {step: record_payment, at: 2025-03-28, amount: 100000}]
  expect: {penalty: {amount: 0.00}, estimates: {late_act: 1000.00, consumer_penalty: null, court_fine: null}}
