name: capacitated/appendix_d
title: "Rossi, Chen and Tarim, Appendix D: counterexamples from the paper's random problems"
caption: >-
  The first five of the 18 that we found in a million four-period problems, drawn as the appendix
  describes. Each is cut to start in the period that breaks the continuous order property. The holding
  cost is 1.
model: lot_sizing
params: {holding_cost: 1}
labels:
  label: Problem
  capacity: Capacity
  fixed_cost: Fixed cost
  shortage_cost: Shortage cost
  optimal_cost: Optimal cost from no stock
  continuous_order: The levels that order are one interval
pivot:
  rows: [label, capacity, fixed_cost, shortage_cost]
  values: [optimal_cost, continuous_order]
  digits: 1
figure: {notes: false}
printed:
  derive: capacitated.appendix_d_claims
  table: claims
  file: appendix_d.claims.csv
# experiments/search_counterexamples.py writes all that follows.
cases:
- label: 1
  capacity: 139
  fixed_cost: 497
  unit_cost: 0
  shortage_cost: 25
  pmfs:
  - {70: 0.14, 162: 0.48, 288: 0.32, 300: 0.06}
  - {72: 0.02, 198: 0.78, 260: 0.1, 281: 0.1}
  - {1: 0.02, 207: 0.06, 209: 0.36, 212: 0.56}
  - {131: 0.04, 151: 0.94, 152: 0.01, 199: 0.01}
- label: 2
  capacity: 118
  fixed_cost: 464
  unit_cost: 0
  shortage_cost: 21
  pmfs:
  - {77: 0.86, 119: 0.05, 245: 0.01, 272: 0.08}
  - {57: 0.21, 174: 0.35, 218: 0.44}
  - {85: 0.03, 181: 0.14, 218: 0.3, 224: 0.53}
- label: 3
  capacity: 82
  fixed_cost: 274
  unit_cost: 0
  shortage_cost: 26
  pmfs:
  - {22: 0.06, 118: 0.57, 131: 0.14, 237: 0.23}
  - {79: 0.5, 126: 0.09, 195: 0.2, 207: 0.21}
  - {63: 0.16, 228: 0.35, 230: 0.42, 280: 0.07}
  - {44: 0.02, 238: 0.1, 243: 0.02, 255: 0.86}
- label: 4
  capacity: 158
  fixed_cost: 495
  unit_cost: 0
  shortage_cost: 27
  pmfs:
  - {44: 0.66, 169: 0.18, 178: 0.05, 283: 0.11}
  - {75: 0.24, 213: 0.5, 281: 0.23, 295: 0.03}
  - {39: 0.01, 221: 0.66, 226: 0.28, 258: 0.05}
  - {88: 0.35, 189: 0.01, 254: 0.37, 300: 0.27}
- label: 5
  capacity: 50
  fixed_cost: 73
  unit_cost: 0
  shortage_cost: 13
  pmfs:
  - {3: 0.05, 168: 0.45, 184: 0.27, 280: 0.23}
  - {46: 0.26, 260: 0.12, 270: 0.25, 291: 0.37}
  - {16: 0.05, 64: 0.04, 270: 0.91}
