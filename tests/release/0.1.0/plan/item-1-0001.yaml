# Fitted by 'invsim plan' with the method smoothing 0.1, pooled season.
# Here the demand stays as it is today: its season and its drift are left out.
title: "Item 0001"
caption: The plan's order_up_to is 243.
model: simulation
params:
  demand: negative_binomial
  mean: 61.7515853
  sd: 18.5538479
  lead_time: {2: 0.514285714, 3: 0.471428571, 4: 0.0142857143}
  constraint: moq
  moq: 50
  holding_cost: 1
  shortage_cost: 19
sweep:
  order_up_to: [193, 203, 213, 223, 233, 243, 253, 263, 273, 283, 293]
plot: {x: order_up_to, y: [availability, fill_rate, cost], panels: output}
