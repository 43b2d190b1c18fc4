name: examples/fixed_cost
title: An (s, S) policy with a fixed order cost
caption: >-
  Negative binomial demand with mean 12 and sd 6, lead time 3, and costs of 80 an order, 1 to hold
  and 9 to backlog. The reorder point s is S less the minimum order.
model: simulation
seed: 1
params:
  demand: negative_binomial
  mean: 12
  sd: 6
  lead_time: 3
  constraint: moq
  fixed_cost: 80
  holding_cost: 1
  shortage_cost: 9
sweep:
  moq: [20, 40, 60]
  order_up_to: {from: 55, to: 100, step: 5}
best: {minimise: cost, over: [moq, order_up_to]}
labels: {moq: S - s}
plot: {x: order_up_to, y: [cost, availability], series: moq, panels: output}
pivot: {rows: order_up_to, columns: moq, values: cost}
