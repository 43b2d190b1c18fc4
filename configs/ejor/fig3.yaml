name: ejor/fig3
title: "Wang, Disney and Ponte, Figure 3: the distribution of orders"
caption: >-
  Normal demand with mean 5 and sd 5. An arrow marks the order that is placed when
  the constraint binds, with its probability. Its height is not to scale.
model: constrained_orders
params: {mean: 5, sd: 5, order_up_to: 10, moq: 2, capacity: 10}
sweep:
  constraint: [forbidden_returns, moq, capacity]
tables: atom
derive: ejor.atom_arrows
labels:
  forbidden_returns: Forbidden returns
  moq: Minimum order 2
  capacity: Capacity 10
  demand: Demand
  order: Orders
  "FR: the mode of the orders is below mean demand": With returns forbidden, the mode of the orders is below mean demand
  "FR: the orders have negative skewness": With returns forbidden, the orders have negative skewness
  CC orders are FR's reflected about mean demand: Orders under a capacity mirror those with returns forbidden
plot:
  table: density
  where: {variable: [demand, order]}
  x: value
  y: density
  series: variable
  panels: constraint
  xlabel: Units
  ylabel: Density
  xlim: [-12, 22]
  ylim: [0, 0.1]
  also:
    - {table: arrows, x: value, y: height, kind: stem, annotate: probability, label: Constrained order}
figure: {notes: false}
printed:
  derive: ejor.fig3_claims
  table: claims
  file: fig3.claims.csv
  explain:
    - where: {claim: "FR: the orders have negative skewness"}
      verdict: erratum
      error: skew
      expect: 0.667
      reason: It is the desired order whose skewness is negative, -0.15.
      evidence: tests/papers/test_ejor.py::test_fig3_skewness_by_simulation
