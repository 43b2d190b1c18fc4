name: ejor/fig3
title: "Wang, Disney and Ponte, Figure 3: the distribution of orders"
caption: >-
  Normal demand with mean 5 and sd 5. An arrow marks the constrained order. Its probability is
  written beside it, and its height is not to scale.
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
    - {table: arrows, x: value, y: height, kind: stem, annotate: probability, label: constrained order}
printed:
  derive: ejor.fig3_claims
  table: claims
  file: fig3.claims.csv
  explain:
    - where: {claim: "FR: the orders have negative skewness"}
      verdict: erratum
      error: skew
      expect: 0.667
      reason: >-
        The paper's argument holds for the desired order, whose skewness is -0.150. The sentence
        names the actual order, which is cut off at zero and so is skewed the other way.
      evidence: tests/papers/test_ejor.py::test_fig3_skewness_by_simulation
    - reason: Section 3.2. FR is forbidden returns, and CC a capacity.
