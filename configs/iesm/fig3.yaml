name: iesm/fig3
title: "Wang and Disney, Figure 3: inventory variance and bullwhip in case vi"
caption: >-
  The policy closes a share 1 − λ of the gap in inventory position, so λ = 0 is order-up-to. The lead
  time is 1 or 3 with equal chances, and demand is i.i.d. with mean 5 and standard deviation 1. The
  vertical lines are the values of λ that the paper quotes.
model: order_crossover
params: {mean: 5, noise_sd: 1, lead_time: {1: 0.5, 3: 0.5}}
sweep:
  gain: {from: 0.5, to: 1.2, step: 0.005}
derive: iesm.controller
labels: {controller: Feedback parameter λ}
plot:
  - x: controller
    y: inventory_var
    reference_lines:
      - {y: 14.5, label: Order-up-to}
      - &least {x: 0.13, label: "0.13"}
      - &even {x: 0.26, label: "0.26"}
  - {x: controller, y: bullwhip, reference_lines: [*least, *even]}
printed:
  derive: [iesm.fig3_claims, iesm.statements]
  table: statements
  kind: claim
  file: fig3.claims.csv
  explain:
    where:
      claim: In case vi, inventory variance exceeds the order-up-to policy's beyond this λ (Section IV)
    verdict: rounding
    expect: 0.265  # The crossing must lie between 0.26 and 0.27.
    within: 0.005
    reason: The two variances are equal at λ = 0.268, so the statement is exact for λ in steps of 0.01.
    evidence: tests/papers/test_iesm.py::test_fig3_threshold_is_exact_in_steps_of_a_hundredth
