name: benchmarks/xin
title: "Xin (2021): the best capped base-stock policy"
caption: >-
  A case of Zipkin's: lost sales, Poisson demand with mean 5 and a lead time of 5, which is L = 4;
  h = 1, p = 4. The printed value is second-hand.
model: optimal_ordering
params: {mean: 5, lost_sales: true, lead_time: 5, holding_cost: 1, shortage_cost: 4}
sweep:
  policy: [optimal, capped, order_up_to]
labels: {order_cap: Cap, order_up_to: Order-up-to}
pivot: {rows: policy, columns: output, values: [order_up_to, order_cap, cost, gap_pct], digits: 2}
printed: {file: xin.printed.csv, keys: policy}
