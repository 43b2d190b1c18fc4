name: ejor/fig4
title: "Wang, Disney and Ponte, Figure 4: the first ten components of the desired order"
caption: >-
  Normal demand with mean 5 (the vertical line) and sd 5. The component of degree τ is the desired order
  τ periods after the constraint last left an order unchanged. A circle's area is its probability
  (eq. 6), which the lower row gives.
model: constrained_orders
params: {mean: 5, sd: 5, moq: 2, capacity: 10, method: convolution, terms: 10, points: 100000}
sweep:
  constraint: [forbidden_returns, moq, capacity]
labels:
  forbidden_returns: Forbidden returns
  moq: Minimum order 2
  capacity: Capacity 10
  "FR: every later component's mean is below it": With returns forbidden, every component after the first has a mean below demand's
plot:
  - table: components
    x: mean
    y: sd
    kind: points
    size: probability
    panels: constraint
    xlabel: Mean of the component
    ylabel: Standard deviation
    reference_lines: {x: 5}
  - {table: components, x: degree, y: probability, panels: constraint, yscale: log, xlabel: Degree τ}
figure: {notes: false}
printed:
  derive: ejor.fig4_claims
  table: claims
  file: fig4.claims.csv
