name: ejor/fig4
title: "Wang, Disney and Ponte, Figure 4: the first ten components of the desired order"
caption: >-
  Normal demand with mean 5 and sd 5. Above, a circle's area is the component's probability, and the
  largest is degree 1. Below are the probabilities themselves (eq. 6).
model: constrained_orders
params: {mean: 5, sd: 5, moq: 2, capacity: 10, method: convolution, terms: 10, points: 100000}
sweep:
  constraint: [forbidden_returns, moq, capacity]
labels:
  forbidden_returns: Forbidden returns
  moq: Minimum order 2
  capacity: Capacity 10
plot:
  - table: components
    x: mean
    y: sd
    kind: points
    size: probability
    panels: constraint
    xlabel: Mean of the component
    ylabel: Standard deviation
  - {table: components, x: degree, y: probability, panels: constraint, yscale: log, annotate: probability, xlim: [0.5, 12.5]}
printed:
  derive: ejor.fig4_claims
  table: claims
  file: fig4.claims.csv
  explain:
    reason: Section 3.2. With forbidden returns (FR), only the first component has demand's mean, 5.
