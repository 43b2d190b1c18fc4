name: ejor/fig3
title: "Wang, Disney and Ponte, Figure 3: the distribution of orders"
caption: Normal demand with mean 5 and sd 5. The stem is the probability of the constrained order.
model: constrained_orders
params: {mean: 5, sd: 5, order_up_to: 10, moq: 2, capacity: 10}
sweep:
  constraint: [forbidden_returns, moq, capacity]
labels:
  forbidden_returns: Forbidden returns
  moq: Minimum order 2
  capacity: Capacity 10
plot:
  table: density
  where: {variable: [demand, order]}
  x: value
  y: density
  series: variable
  panels: constraint
  xlabel: Units
  ylabel: Density, or probability
  xlim: [-12, 22]
  ylim: [0, 0.35]
  also:
    - {table: atom, x: value, y: probability, kind: stem, annotate: probability, label: constrained order}
printed:
  derive: ejor.fig3_claims
  table: claims
  file: fig3.claims.csv
  explain:
    where: {claim: "FR: the orders have negative skewness"}
    verdict: erratum
    reason: >-
      The desired order has skewness -0.150. Cutting it off at zero leaves the actual order skewed
      the other way.
    evidence: tests/papers/test_ejor.py::test_fig3_skewness_by_simulation
