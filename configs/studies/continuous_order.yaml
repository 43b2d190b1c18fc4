name: studies/continuous_order
title: When the stock levels at which to order are not one interval
caption: >-
  (a) to (c): the optimal first order in the smallest counterexample that we found in three classes. Each has
  three periods, and orders at a stock above one at which it waits. (d): what the best policy that orders on
  one interval loses from its worst opening stock. B is the capacity.
model: lot_sizing
params: {holding_cost: 1}
derive: capacitated.counterexamples
labels:
  level: Opening stock
  order: Optimal order
  loss_pct: Loss (% of optimal cost)
  class: Class of problem
  Stationary: Stationary demand
  Never above B: Demand at most B
  Unimodal: Unimodal demand
pivot: {rows: class, columns: role, values: loss_pct, digits: 2}
layout: {columns: 2}
figure: {notes: false}
plot:
  - table: curves
    where: {role: smallest, class: [Stationary, Never above B, Unimodal]}
    kind: stem
    x: level
    y: order
    panels: class
    share_y: false
  - {where: {role: costliest}, kind: bar, x: class, y: loss_pct, title: The costliest found in each class}
# experiments/search_counterexamples.py writes all that follows.
cases:
- tags: {class: Appendix D, role: costliest}
  capacity: 48
  fixed_cost: 215
  unit_cost: 0
  shortage_cost: 10
  pmfs:
  - {34: 0.04, 146: 0.02, 165: 0.83, 282: 0.11}
  - {9: 0.09, 197: 0.05, 274: 0.86}
  - {37: 0.23, 54: 0.66, 202: 0.05, 283: 0.06}
- tags: {class: Two values, role: costliest}
  capacity: 16
  fixed_cost: 95
  unit_cost: 0
  shortage_cost: 15
  pmfs:
  - {31: 0.91, 64: 0.09}
  - {6: 0.32, 64: 0.68}
  - {16: 0.98, 33: 0.02}
- tags: {class: Two values, role: smallest}
  capacity: 3
  fixed_cost: 7
  unit_cost: 0
  shortage_cost: 5
  pmfs:
  - {2: 0.8, 7: 0.2}
  - {3: 0.2, 7: 0.8}
  - {3: 0.9, 6: 0.1}
- tags: {class: Three values, role: costliest}
  capacity: 16
  fixed_cost: 64
  unit_cost: 0
  shortage_cost: 27
  pmfs:
  - {14: 0.19, 27: 0.76, 54: 0.05}
  - {1: 0.16, 30: 0.07, 48: 0.77}
  - {13: 0.39, 14: 0.58, 19: 0.03}
- tags: {class: Three values, role: smallest}
  capacity: 3
  fixed_cost: 5
  unit_cost: 0
  shortage_cost: 20
  pmfs:
  - {0: 0.9, 1: 0.08, 5: 0.02}
  - {2: 0.4, 3: 0.6}
  - {2: 0.1, 3: 0.9}
- tags: {class: Stationary, role: costliest}
  capacity: 19
  fixed_cost: 19
  unit_cost: 0
  shortage_cost: 17
  pmfs:
  - {18: 0.82, 57: 0.18}
  - {18: 0.82, 57: 0.18}
  - {18: 0.82, 57: 0.18}
- tags: {class: Stationary, role: smallest}
  capacity: 3
  fixed_cost: 2
  unit_cost: 0
  shortage_cost: 13
  pmfs:
  - {2: 0.8, 8: 0.2}
  - {2: 0.8, 8: 0.2}
  - {2: 0.8, 8: 0.2}
- tags: {class: With a unit cost, role: costliest}
  capacity: 8
  fixed_cost: 41
  unit_cost: 6
  shortage_cost: 20
  pmfs:
  - {4: 0.91, 32: 0.09}
  - {22: 0.22, 23: 0.78}
  - {14: 0.12, 31: 0.88}
  - {7: 0.94, 15: 0.06}
- tags: {class: With a unit cost, role: smallest}
  capacity: 3
  fixed_cost: 6
  unit_cost: 1
  shortage_cost: 5
  pmfs:
  - {0: 0.8, 5: 0.2}
  - {3: 0.2, 7: 0.8}
  - {3: 0.6, 6: 0.4}
- tags: {class: Never above B, role: costliest}
  capacity: 12
  fixed_cost: 15
  unit_cost: 0
  shortage_cost: 8
  pmfs:
  - {1: 0.81, 11: 0.19}
  - {2: 1.0}
  - {3: 0.34, 12: 0.66}
  - {1: 0.43, 9: 0.57}
- tags: {class: Never above B, role: smallest}
  capacity: 6
  fixed_cost: 27
  unit_cost: 0
  shortage_cost: 20
  pmfs:
  - {2: 0.9, 6: 0.1}
  - {2: 1.0}
  - {5: 0.1, 6: 0.9}
- tags: {class: Unimodal, role: costliest}
  capacity: 18
  fixed_cost: 87
  unit_cost: 0
  shortage_cost: 20
  pmfs:
  - {0: 0.941111111111, 1: 0.001111111111, 2: 0.001111111111, 3: 0.001111111111, 4: 0.001111111111, 5: 0.001111111111,
    6: 0.001111111111, 7: 0.001111111111, 8: 0.001111111111, 9: 0.001111111111, 10: 0.001111111111, 11: 0.001111111111,
    12: 0.001111111111, 13: 0.001111111111, 14: 0.001111111111, 15: 0.001111111111, 16: 0.001111111111,
    17: 0.001111111111, 18: 0.001111111111, 19: 0.001111111111, 20: 0.001111111111, 21: 0.001111111111,
    22: 0.001111111111, 23: 0.001111111111, 24: 0.001111111111, 25: 0.001111111111, 26: 0.001111111111,
    27: 0.001111111111, 28: 0.001111111111, 29: 0.001111111111, 30: 0.001111111111, 31: 0.001111111111,
    32: 0.001111111111, 33: 0.001111111111, 34: 0.001111111111, 35: 0.001111111111, 36: 0.001111111111,
    37: 0.001111111111, 38: 0.001111111111, 39: 0.001111111111, 40: 0.001111111111, 41: 0.001111111111,
    42: 0.001111111111, 43: 0.001111111111, 44: 0.001111111111, 45: 0.001111111111, 46: 0.001111111111,
    47: 0.001111111111, 48: 0.001111111111, 49: 0.001111111111, 50: 0.001111111111, 51: 0.001111111111,
    52: 0.001111111111, 53: 0.001111111111}
  - {54: 0.67, 55: 0.33}
  - {20: 0.943, 21: 0.003, 22: 0.003, 23: 0.003, 24: 0.003, 25: 0.003, 26: 0.003, 27: 0.003, 28: 0.003,
    29: 0.003, 30: 0.003, 31: 0.003, 32: 0.003, 33: 0.003, 34: 0.003, 35: 0.003, 36: 0.003, 37: 0.003,
    38: 0.003, 39: 0.003}
- tags: {class: Unimodal, role: smallest}
  capacity: 3
  fixed_cost: 10
  unit_cost: 0
  shortage_cost: 6
  pmfs:
  - {2: 0.795555555556, 3: 0.025555555556, 4: 0.025555555556, 5: 0.025555555556, 6: 0.025555555556, 7: 0.025555555556,
    8: 0.025555555556, 9: 0.025555555556, 10: 0.025555555556}
  - {10: 1.0}
  - {3: 0.916666666667, 4: 0.016666666667, 5: 0.016666666667, 6: 0.016666666667, 7: 0.016666666667, 8: 0.016666666667}
