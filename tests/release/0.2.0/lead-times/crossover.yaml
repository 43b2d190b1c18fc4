# The gain that keeps inventory steadiest under these lead times, beside the plain order-up-to
# policy, whose gain is 1. Run it with: invsim run crossover.yaml
title: The best gain for the lead times of 70 shipments
model: order_crossover
params:
  # Placeholders: put in your own demand per month. The best gain depends only on ar.
  mean: 100
  sd: 20
  ar: 0
  lead_time:  # months, review period included: probability
    2: 0.5142857142857142
    3: 0.4714285714285714
    4: 0.014285714285714285
sweep:
  gain: [1, optimal]
# invsim rewrites this file only until you edit it, which it tells by this checksum: fd19e88c3a8c8385
