name: ejor/table5
title: "Wang, Disney and Ponte, Table 5: service achieved when LTD or TGC sets the safety stock"
caption: >-
  Capacity 3, demand sd 1 and a 90% target. Ours is the exact availability of the true system. The
  TGC rows leave out the conditioning of eqs. 19-20, since where φ is not 0 only that matches the print.
model: constrained_orders
params: {constraint: capacity, capacity: 3, sd: 1, service_level: 0.9, conditioned: false}
sweep:
  method: [ltd, tgc]
  lead_time: [1, 5, 10]
  mean: [1, 2]
  ar: [-0.5, 0, 0.5]
derive: ejor.conditioned_availability
labels: {ltd: LTD, tgc: TGC, lead_time: L, mean: μ, ar: φ, availability: Service achieved}
pivot: {rows: [method, lead_time], columns: [mean, ar], values: availability, digits: 4}
printed:
  - file: table5.printed.csv
    explain:
      - where: {method: tgc}
        verdict: replayed
        without: {output: conditioned_availability}
        reason: &skipped >-
          This matches only if TGC skips its first step, eqs. 19-20, which conditions demand on the
          last order having been free. We infer that from the fit; the text does not say it.
        evidence: &both tests/papers/test_ejor.py::test_table5_needs_eqs_19_and_20_left_out
      - where: {method: tgc, lead_time: 10, ar: 0.5}
        verdict: consistent
        within: 0.001
        reason: >-
          The print is simulated, and is within one in its last digit of our exact value, but only
          if TGC skips eqs. 19-20.
        evidence: *both
      - where: {method: ltd}
        verdict: consistent
        within: 0.001  # Even Table 4's run of 6.4 million periods would leave errors of this size.
        reason: &sampled >-
          The print is simulated, over a run whose length the paper does not give. It is within one
          in its last digit of our exact value.
        evidence: &noise tests/papers/test_ejor.py::test_table5_misses_are_no_more_than_sampling_error
      - {where: {ar: 0}, verdict: consistent, within: 0.001, reason: *sampled, evidence: *noise}
  - derive: ejor.table5_gain
    table: gain
    kind: claim
    file: table5.gain.csv
    explain: {verdict: replayed, without: {output: conditioned}, reason: *skipped, evidence: *both}
