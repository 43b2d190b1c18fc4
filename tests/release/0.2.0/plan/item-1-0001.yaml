# Fitted by 'invsim plan' with the method blend led by smoothing 0.2, own season.
# Here the demand stays as it is today: its season and its drift are left out.
title: "Item 0001"
caption: The plan's order_up_to is 247.
model: simulation
params:
  demand: negative_binomial
  mean: 55.5943662
  sd: 26.8511691
  lead_time: {2: 0.514285714, 3: 0.471428571, 4: 0.0142857143}
  constraint: moq
  moq: 50
  holding_cost: 1
  shortage_cost: 19
sweep:
  order_up_to: [197, 207, 217, 227, 237, 247, 257, 267, 277, 287, 297]
plot: {x: order_up_to, y: [availability, fill_rate, cost], panels: output}
# invsim rewrites this file only until you edit it, which it tells by this checksum: 0bd5dc46fda54cd8
