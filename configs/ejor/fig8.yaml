name: ejor/fig8
title: "Wang, Disney and Ponte, Figure 8: order variance under gamma demand"
caption: >-
  Gamma demand with shape α and scale 2, and a minimum order of 1. TGC is truncated Gaussian
  convolution, TD truncated demand, and SRK Schneider, Rinks and Kelle's formula. The bullwhip ratio is
  order variance over demand variance. Panels (c) and (d) stand for the paper's insets.
model: constrained_orders
params: {demand: gamma, scale: 2, constraint: moq, moq: 1}
sweep:
  shape: {from: 2, to: 12, step: 1}
  method: [exact, tgc, td, srk]
derive: ejor.fig8_insets
labels:
  exact: Exact
  tgc: TGC
  td: TD
  srk: SRK
  shape: Shape α
  gamma: Gamma demand
  normal: TGC's normal
  At small shape, TGC's error over TD's: At a small shape, TGC's error is below TD's, as a ratio
  At small shape, TGC's error over SRK's: At a small shape, TGC's error is below SRK's, as a ratio
layout: {columns: 2}
plot:
  - {x: shape, y: order_var, series: method}
  - {x: shape, y: bullwhip, series: method, ylabel: Bullwhip ratio}
  - {table: insets, x: demand, y: [gamma, normal], panels: shape, xlabel: Demand, ylabel: Density}
printed:
  derive: ejor.fig8_claims
  table: claims
  file: fig8.claims.csv
  explain:
    - where: {claim: "At small shape, TGC's error over TD's"}
      verdict: unexplained
      reason: >-
        TD is the nearer at every shape. Giving it a normal in place of the gamma would make this
        hold, but the claim that TD is the nearer at large shapes would then fail.
      evidence: tests/papers/test_ejor.py::test_fig8_td_under_both_readings
    - where: {claim: "At small shape, TGC's error over SRK's"}
      verdict: unexplained
      reason: >-
        At shape 2 the variance is 8.432, SRK gives 9.000 and TGC 7.355. TGC is the nearer from shape 3.
      evidence: tests/papers/test_ejor.py::test_fig8_true_variance_by_simulation
