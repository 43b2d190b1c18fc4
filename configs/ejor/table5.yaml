name: ejor/table5
title: "Wang, Disney and Ponte, Table 5: service achieved when LTD or TGC sets the safety stock"
caption: >-
  Capacity 3, demand sd 1 and a 90% target. Ours is the exact availability of the true system. The
  TGC rows match the print only without the conditioning of eqs. 19-20, which the paper does not say.
model: constrained_orders
params: {constraint: capacity, capacity: 3, sd: 1, service_level: 0.9, conditioned: false}
sweep:
  method: [ltd, tgc]
  lead_time: [1, 5, 10]
  mean: [1, 2]
  ar: [-0.5, 0, 0.5]
labels: {ltd: LTD, tgc: TGC, lead_time: L, mean: μ, ar: φ}
pivot: {rows: [method, lead_time], columns: [mean, ar], values: availability, digits: 4}
printed:
  - file: table5.printed.csv
    explain:
      verdict: consistent
      reason: >-
        The print is simulated, over a run whose length the paper does not give. It is within 0.001
        of the exact value.
      evidence: tests/papers/test_ejor.py::test_table5_is_within_a_thousandth_of_the_print
  - {derive: ejor.table5_claims, table: claims, file: table5.claims.csv}
