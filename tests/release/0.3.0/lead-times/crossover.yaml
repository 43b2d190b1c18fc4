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
    2: 0.50944692545517
    3: 0.47612504294057023
    4: 0.014428031604259761
sweep:
  gain: [1, optimal]
