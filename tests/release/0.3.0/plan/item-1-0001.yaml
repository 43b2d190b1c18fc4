# Fitted by 'invsim plan' with the method blend led by smoothing 0.2, own season.
# Here the demand stays as it is today: its season, drift and empirical tail are left out.
title: "Item 0001"
caption: The plan's order_up_to is 274.
model: simulation
params:
  demand: negative_binomial
  mean: 63.9024017
  sd: 28.5575769
  lead_time: {2: 0.509446926, 3: 0.476125043, 4: 0.0144280316}
  constraint: moq
  moq: 50
  holding_cost: 1
  shortage_cost: 19
sweep:
  order_up_to: [174, 194, 214, 234, 254, 274, 294, 314, 334, 354, 374]
plot: {x: order_up_to, y: [availability, fill_rate, cost], panels: output}
