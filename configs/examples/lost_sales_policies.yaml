name: examples/lost_sales_policies
title: The order-up-to policy's cost and bullwhip under lost sales, as the lead time grows
caption: >-
  Poisson demand with mean 5 and h = 1. Each policy is at its best numbers, and every value is exact.
  Disney, Ponte and Wang study the order-up-to policy at a lead time of 1, where it is optimal. At a
  lead time of 6 it costs 11.6% more than the optimum for p = 4, and 4.8% more for p = 19. Its
  bullwhip hardly moves with the lead time: it stays within 0.65 to 0.71 for p = 4, and within 0.89
  to 0.91 for p = 19. The optimal policy's falls at every step, to 0.08 and 0.27. A cap on each order
  recovers most of both differences: at a lead time of 6, the capped policy costs 2.6% and 1.3% more
  than the optimum, and its bullwhip is 0.21 and 0.42. Service differs little: the widest spread
  of the three fill rates is 1.5 percentage points.
model: optimal_ordering
params: {mean: 5, lost_sales: true, holding_cost: 1}
sweep:
  shortage_cost: [4, 19]
  lead_time: {from: 1, to: 6}
  policy: [optimal, capped, order_up_to]
labels: {shortage_cost: p, order_up_to: order-up-to}
plot: {x: lead_time, y: [gap_pct, bullwhip], series: policy, panels: [output, shortage_cost]}
pivot:
  rows: [output, shortage_cost, policy]
  columns: lead_time
  values: [gap_pct, bullwhip, fill_rate]
  digits: 3
