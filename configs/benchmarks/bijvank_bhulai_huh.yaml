name: benchmarks/bijvank_bhulai_huh
title: "Bijvank, Bhulai and Huh (2015), Table 1: lost sales with a fixed cost"
caption: >-
  Poisson demand with mean 5 and a lead time of 3, which is their 2; K = 5, h = 1, p = 14. The
  printed values are second-hand.
model: optimal_ordering
params: {mean: 5, lost_sales: true, lead_time: 3, fixed_cost: 5, holding_cost: 1, shortage_cost: 14}
cases:
  - {label: optimal, policy: optimal}
  - {label: "(17, 23)", policy: s_S, reorder_point: 17, order_up_to: 23}
  - {label: "(17, 23) capped at 7", policy: s_S, reorder_point: 17, order_up_to: 23, order_cap: 7}
labels: {label: Policy}
pivot: {rows: label, columns: output, values: [cost, gap_pct], digits: 2}
printed: {file: bijvank_bhulai_huh.printed.csv, keys: label}
