name: iesm/fig5
title: "Wang and Disney, Figure 5: the optimal λ"
caption: >-
  The policy closes a share 1 − λ of the gap in inventory position, and λ* gives the least inventory
  variance. The lead time is uniform from 1 to L⁺, and φ is demand's autoregressive coefficient. We add
  φ = 0.9, which the text quotes at L⁺ = 3.
model: order_crossover
params: {mean: 5, noise_sd: 1, gain: optimal}
cases:
  - {tags: {longest: 1}, lead_time: 1}
  - {tags: {longest: 2}, lead_time: {1: 0.5, 2: 0.5}}
  - {tags: {longest: 3}, lead_time: {1: 0.333333333333, 2: 0.333333333333, 3: 0.333333333333}}
  - {tags: {longest: 4}, lead_time: {1: 0.25, 2: 0.25, 3: 0.25, 4: 0.25}}
  - {tags: {longest: 5}, lead_time: {1: 0.2, 2: 0.2, 3: 0.2, 4: 0.2, 5: 0.2}}
  - tags: {longest: 6}
    lead_time: {1: 0.166666666667, 2: 0.166666666667, 3: 0.166666666667, 4: 0.166666666667,
                5: 0.166666666667, 6: 0.166666666667}
  - tags: {longest: 7}
    lead_time: {1: 0.142857142857, 2: 0.142857142857, 3: 0.142857142857, 4: 0.142857142857,
                5: 0.142857142857, 6: 0.142857142857, 7: 0.142857142857}
  - tags: {longest: 8}
    lead_time: {1: 0.125, 2: 0.125, 3: 0.125, 4: 0.125, 5: 0.125, 6: 0.125, 7: 0.125, 8: 0.125}
  - tags: {longest: 9}
    lead_time: {1: 0.111111111111, 2: 0.111111111111, 3: 0.111111111111, 4: 0.111111111111,
                5: 0.111111111111, 6: 0.111111111111, 7: 0.111111111111, 8: 0.111111111111,
                9: 0.111111111111}
  - tags: {longest: 10}
    lead_time: {1: 0.1, 2: 0.1, 3: 0.1, 4: 0.1, 5: 0.1, 6: 0.1, 7: 0.1, 8: 0.1, 9: 0.1, 10: 0.1}
sweep:
  ar: [0, 0.6, 0.9, -0.9, [0.6, -0.9]]
derive: [iesm.controller, iesm.demand_names]
labels: {controller: Optimal feedback parameter λ*, longest: Longest lead time L⁺}
plot: {x: longest, y: controller, series: demand, reference_lines: [{y: 0, label: Order-up-to}, {x: 3}]}
figure: {notes: false}  # The paper allows negative demand, which is all that the notes say.
printed:
  derive: [iesm.fig5_claims, iesm.statements]
  table: statements
  kind: claim
  file: fig5.claims.csv
  explain:
    where: {claim: The optimal λ is negative at φ = 0.9 and L+ = 3 (Section IV)}
    verdict: erratum
    error: sign
    expect: "0.109"
    reason: It is -0.0102 at φ = -0.9, so a minus sign is missing, perhaps only from our copy.
    evidence: tests/papers/test_iesm.py::test_fig5_negative_controller_needs_negative_correlation
