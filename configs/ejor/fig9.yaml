name: ejor/fig9
title: "Wang, Disney and Ponte, Figure 9: the sum of the two variances"
caption: >-
  FR forbids returns, and MOQ has a minimum order of 1. Demand is normal with autocorrelation φ and
  variance 1, and the lead time is 1. The horizontal line is the sum without a constraint.
model: constrained_orders
params: {sd: 1, moq: 1}
sweep:
  constraint: [forbidden_returns, moq]
  ar: [-0.5, 0, 0.5]
  mean: {from: 0.1, to: 4, step: 0.05}
derive: [ejor.total_variance, ejor.weighted_sum]
labels:
  forbidden_returns: FR
  moq: MOQ
  ar: φ
  total_var: Sum
  order_var: Orders
  inventory_var: Inventory
  weight: Weight on the orders γ
  reduction_pct: Reduction (%)
  FR lowers the sum below 2 at ar -0.5: Forbidding returns can lower the sum of the variances at φ = -0.5
  FR lowers the sum below 2 at ar 0: Forbidding returns can lower the sum of the variances at φ = 0
  The benefit shrinks as ar rises: The benefit of forbidding returns shrinks as φ rises
  "MOQ: the sum has several local extrema at ar -0.5 and 0": With a minimum order, the sum has several peaks and troughs at φ = -0.5 and 0
pivot:
  title: "Section 6.3: the most that forbidding returns lowers the weighted sum, over these means (%)"
  table: weighted
  rows: weight
  columns: ar
  values: reduction_pct
  digits: 1
plot:
  x: mean
  y: [total_var, order_var, inventory_var]
  panels: [constraint, ar]
  ylabel: Variance
  ylim: [0, 4]
  reference_lines: 2
figure: {notes: false}
printed:
  - derive: ejor.fig9_claims
    table: claims
    file: fig9.claims.csv
    explain:
      - where: {claim: A tighter constraint raises inventory variance}
        reason: >-
          This is checked at φ = 0. The paper adds that the rise is not monotonic, and at φ = -0.5
          the variance first dips below 1.
  - {table: weighted_claim, kind: claim, file: fig9.weighted_claim.csv}
