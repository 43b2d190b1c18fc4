name: ejor/section6_2
title: "Wang, Disney and Ponte, Section 6.2: TGC's first step"
caption: >-
  Table 5's cases, by lead-time demand (LTD) and by truncated Gaussian convolution (TGC). With its first
  step, eqs. 19-20, TGC is further from the target of 0.9 than LTD wherever φ = -0.5, and nearer in the
  other 12 cases. L is the lead time, and demand has mean μ and autocorrelation φ.
model: constrained_orders
params: {constraint: capacity, capacity: 3, sd: 1, service_level: 0.9}
cases:
  - {label: LTD, method: ltd}
  - {label: TGC with the step, method: tgc, conditioned: true}
  - {label: TGC without it, method: tgc, conditioned: false}
sweep:
  lead_time: [1, 5, 10]
  mean: [1, 2]
  ar: [-0.5, 0, 0.5]
labels: {label: Method, lead_time: L, mean: μ, ar: φ, availability: the chance of no stock-out}
pivot: {rows: [label, lead_time], columns: [mean, ar], values: availability, digits: 4}
figure: {notes: false}
printed:
  derive: ejor.section6_2_claims
  table: claims
  file: section6_2.claims.csv
  explain:
    where: {claim: "TGC's best gain in service over LTD is 7.5 points"}
    verdict: replayed
    without: {output: with_step}
    reason: This needs TGC to skip its first step. With the step, the gain is 6.5 points.
    evidence: tests/papers/test_ejor.py::test_table5_needs_eqs_19_and_20_left_out
