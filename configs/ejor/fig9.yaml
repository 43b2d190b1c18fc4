name: ejor/fig9
title: "Wang, Disney and Ponte, Figure 9: order variance, inventory variance and their sum"
caption: AR(1) normal demand with sd 1, and lead time 1. Without a constraint the sum is 2.
model: constrained_orders
params: {sd: 1, moq: 1}
sweep:
  constraint: [forbidden_returns, moq]
  ar: [-0.5, 0, 0.5]
  mean: {from: 0.1, to: 4, step: 0.05}
derive: [ejor.total_variance, ejor.weighted_sum]
labels:
  forbidden_returns: Forbidden returns
  moq: Minimum order 1
  ar: φ
  total_var: sum
  order_var: orders
  inventory_var: inventory
  weight: Weight on the orders γ
  reduction_pct: Reduction (%)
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
printed:
  - derive: ejor.fig9_claims
    table: claims
    file: fig9.claims.csv
    explain:
      - reason: >-
          Section 6.3. FR is forbidden returns, MOQ a minimum order, and ar is φ. Without a
          constraint the sum is 2.
      - where: {claim: A tighter constraint raises inventory variance}
        reason: >-
          This is checked at φ = 0. The paper adds that the rise is not monotonic, and at φ = -0.5
          the variance first dips below 1.
  - {table: weighted_claim, kind: claim, file: fig9.weighted_claim.csv}
