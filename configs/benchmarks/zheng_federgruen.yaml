name: benchmarks/zheng_federgruen
title: "Zheng and Federgruen (1991): optimal (s, S) policies"
caption: >-
  Poisson demand, backlog and a lead time of 1, which is their 0; K = 64, h = 1, p = 9. An order is
  placed when the position is at most s. The printed values are second-hand.
model: optimal_ordering
params: {policy: s_S, fixed_cost: 64, holding_cost: 1, shortage_cost: 9}
sweep:
  mean: [10, 15, 20, 21, 22, 23, 24, 25, 30, 35, 40, 45, 50, 51, 52, 55, 59, 60, 61, 63, 64, 65, 70, 75]
labels: {reorder_point: s, order_up_to: S}
pivot: {rows: mean, columns: output, values: [reorder_point, order_up_to, cost], digits: 3}
printed: {file: zheng_federgruen.printed.csv, keys: mean}
