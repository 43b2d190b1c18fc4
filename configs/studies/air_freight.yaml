name: studies/air_freight
title: What air freight is worth when orders cross
caption: >-
  Normal demand with mean 5 and sd 2, a holding cost of 1 and a backlog cost of 9. A regular order takes 3 or
  8 periods with equal chance, and none is negative. Air freight takes 1, costs a premium a unit, and is ordered by
  the capped dual index. The other two policies never use it. Every policy's numbers are searched on a grid.
model: simulation
params:
  mean: 5
  sd: 2
  lead_time: {3: 0.5, 8: 0.5}
  constraint: forbidden_returns
  holding_cost: 1
  shortage_cost: 9
  periods: 20000
parts:
  by_air:
    params: {policy: capped_dual_index, expedited_lead_time: 1}
    cases:
      - {label: With air freight, expedited_cost: 2, tags: {premium: 2}}
      - {label: With air freight, expedited_cost: 4, tags: {premium: 4}}
      - {label: With air freight, expedited_cost: 8, tags: {premium: 8}}
      - {label: With air freight, expedited_cost: 16, tags: {premium: 16}}
    optimise:
      minimise: cost
      over:
        order_up_to: {from: 26, to: 40, step: 1}
        expedite_up_to: {from: -6, to: 8, step: 1}
        order_cap: {from: 3, to: 8, step: 0.5}
  by_sea:
    # These pay no premium, so each is drawn as a line between the axis's two ends.
    cases:
      - {label: Order-up-to, gain: 1, tags: {premium: 2}}
      - {label: Order-up-to, gain: 1, tags: {premium: 16}}
      - {label: Proportional, tags: {premium: 2}}
      - {label: Proportional, tags: {premium: 16}}
    optimise:
      minimise: cost
      over:
        order_up_to: {from: 35, to: 39, step: 1}
        gain: {from: 0.5, to: 0.9, step: 0.1}
baseline: {label: Order-up-to, premium: 2}
labels:
  label: Policy
  premium: Premium
  cost: Cost a period
  bullwhip: Bullwhip
  cost_diff_pct: Change in cost (%)
  expedited_share: Share sent by air
pivot:
  rows: [output, label]
  columns: premium
  values: [cost, cost_diff_pct, expedited_share, bullwhip]
  digits: 3
layout: {columns: 3}
plot: {x: premium, y: [cost_diff_pct, expedited_share, bullwhip], series: label, panels: output}
