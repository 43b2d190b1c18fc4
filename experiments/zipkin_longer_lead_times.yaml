# Too long for `make reproduce-all`: the largest case has 64 million states and needs 1.5 GB.
# One worker keeps two such cases from being in memory together.
#
#     invsim run experiments/zipkin_longer_lead_times.yaml --jobs 1 --out results/scratch
title: Zipkin's test bed at L = 5 and 6, past the published optima
caption: >-
  Lost sales. Demand has mean 5, the geometric starts at 0, and h = 1. The lead time includes the
  review period, so it is Zipkin's L + 1. Zipkin (2008) stops at L = 4.
model: optimal_ordering
params: {mean: 5, lost_sales: true, holding_cost: 1}
sweep:
  demand: [poisson, geometric]
  shortage_cost: [4, 9, 19, 39]
  lead_time: [6, 7]
labels: {shortage_cost: p, poisson: Poisson}
pivot:
  rows: [demand, shortage_cost, lead_time]
  columns: output
  values: [cost, fill_rate, bullwhip, states]
  digits: 4
