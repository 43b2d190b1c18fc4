name: ejor/fig7
title: "Wang, Disney and Ponte, Figure 7: order variance against mean demand"
caption: AR(1) normal demand with sd 1. There is no steady state at a mean of 0.
model: constrained_orders
params: {sd: 1, moq: 1}
sweep:
  constraint: [forbidden_returns, moq]
  ar: [-0.5, 0, 0.5]
  mean: {from: 0.1, to: 4, step: 0.1}
  method: [exact, tgc, td, srk]
labels: {forbidden_returns: Forbidden returns, moq: Minimum order 1, ar: φ, tgc: TGC, td: TD, srk: SRK}
plot: {x: mean, y: order_var, series: method, panels: [constraint, ar], ylim: [0, 2.4]}
printed:
  derive: ejor.fig7_claims
  table: claims
  file: fig7.claims.csv
  decimals: 2
  explain:
    reason: >-
      Section 6.1. FR is forbidden returns, and MOQ a minimum order. The paper says that TGC is the
      more accurate, which we take to mean a smaller absolute error, averaged over the figure.
