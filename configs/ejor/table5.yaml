name: ejor/table5
title: "Wang, Disney and Ponte, Table 5: service under a capacity"
caption: >-
  The target is 0.9. Safety stock is set from lead-time demand (LTD), or by the paper's truncated
  Gaussian convolution (TGC) without its first step. L is the lead time, and the capacity is 3. Demand
  has mean μ, autocorrelation φ and standard deviation 1.
model: constrained_orders
params: {constraint: capacity, capacity: 3, sd: 1, service_level: 0.9, conditioned: false}
sweep:
  method: [ltd, tgc]
  lead_time: [1, 5, 10]
  mean: [1, 2]
  ar: [-0.5, 0, 0.5]
derive: [ejor.conditioned_availability, ejor.tgc_no_worse]
labels:
  ltd: LTD
  tgc: TGC
  lead_time: L
  mean: μ
  ar: φ
  availability: the chance of no stock-out
  tgc_no_worse: TGC is no further from the target than LTD
pivot:
  rows: [method, lead_time]
  columns: [mean, ar]
  values: availability
  digits: 3
  bold_if: tgc_no_worse
figure: {notes: false}
printed:
  file: table5.printed.csv
  explain:
    - where: {method: tgc}
      verdict: replayed
      without: {output: conditioned_availability}
      reason: Matches only if TGC skips its first step (eqs. 19-20), which the text does not say.
      evidence: tests/papers/test_ejor.py::test_table5_needs_eqs_19_and_20_left_out
    - &sampled
      where: {method: ltd}
      verdict: consistent
      within: 0.001  # Even Table 4's run of 6.4 million periods would leave errors of this size.
      reason: The print is simulated, and within 0.001 of ours, which is exact.
      evidence: tests/papers/test_ejor.py::test_table5_misses_are_no_more_than_sampling_error
    - {<<: *sampled, where: {method: tgc, ar: 0}}
    - {<<: *sampled, where: {method: tgc, lead_time: 10, ar: 0.5}}
