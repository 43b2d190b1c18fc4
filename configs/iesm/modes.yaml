name: iesm/modes
title: "Wang and Disney, Section III-C: inventory is not always multi-modal"
caption: >-
  Exact densities under the order-up-to policy, with no safety stock. The two lead times are equally
  likely, and demand's noise has standard deviation 1. Panels (a), (c) and (d) are the paper's own cases.
model: order_crossover
params: {noise_sd: 1}
cases:
  - {label: ii, lead_time: {1: 0.5, 2: 0.5}, mean: 5}
  - {label: low, lead_time: {1: 0.5, 2: 0.5}, mean: 2}
  - {label: vi, lead_time: {1: 0.5, 3: 0.5}, mean: 5}
  - {label: vi_ar2, lead_time: {1: 0.5, 3: 0.5}, mean: 5, ar: [0.6, -0.9]}
labels:
  ii: Lead time 1 or 2, i.i.d., mean 5
  low: Lead time 1 or 2, i.i.d., mean 2
  vi: Lead time 1 or 3, i.i.d., mean 5
  vi_ar2: Lead time 1 or 3, AR(2), mean 5
plot:
  table: density
  where: {variable: inventory}
  x: value
  y: density
  panels: label
  xlabel: Net inventory
  xlim: [-14, 14]
layout: {columns: 2}
figure: {notes: false}  # The paper allows negative demand, which is all that the notes say.
printed:
  derive: iesm.modes_claims
  table: claims
  file: modes.claims.csv
  explain:
    verdict: erratum
    error: modes
    expect: false
    reason: Panels (b) and (d) have one mode. Modes merge when their spread is large beside mean demand.
    evidence: tests/papers/test_iesm.py::test_a_random_lead_time_can_leave_one_mode
