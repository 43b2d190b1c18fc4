name: iesm/fig3
title: "Wang and Disney, Figure 3: inventory variance and bullwhip in case vi"
caption: The lead time is 1 or 3 with equal chances, and demand is i.i.d. with mean 5 and sd 1.
model: order_crossover
params: {mean: 5, noise_sd: 1, lead_time: {1: 0.5, 3: 0.5}}
sweep:
  gain: {from: 0.5, to: 1.2, step: 0.005}
derive: iesm.controller
labels: {controller: λ = 1 − gain}
plot:
  - {x: controller, y: inventory_var}
  - {x: controller, y: bullwhip}
printed:
  derive: iesm.fig3_claims
  table: claims
  file: fig3.claims.csv
  explain:
    where: {claim: It exceeds that of OUT beyond this λ}
    verdict: erratum
    reason: The variance returns to that of OUT at λ = 0.268, which rounds to 0.27.
    evidence: tests/papers/test_iesm.py::test_fig3_variance_returns_to_that_of_out
