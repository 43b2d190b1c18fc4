name: ejor/fig8
title: "Wang, Disney and Ponte, Figure 8: order variance under gamma demand"
caption: >-
  Gamma demand with scale 2, and a minimum order of 1. TD uses the gamma itself, and TGC a normal
  with its mean and variance.
model: constrained_orders
params: {demand: gamma, scale: 2, constraint: moq, moq: 1}
sweep:
  shape: {from: 2, to: 12, step: 1}
  method: [exact, tgc, td, srk]
labels: {tgc: TGC, td: TD, srk: SRK, shape: Shape α}
plot:
  - {x: shape, y: order_var, series: method}
  - {x: shape, y: bullwhip, series: method, ylabel: Bullwhip}
printed:
  derive: ejor.fig8_claims
  table: claims
  file: fig8.claims.csv
  explain:
    - where: {claim: "At small shape, TGC's error over SRK's"}
      verdict: erratum
      reason: At shape 2 the true variance is 8.432. SRK gives 9.000, which is nearer than TGC's 7.355.
      evidence: tests/papers/test_ejor.py::test_fig8_true_variance_by_simulation
    - where: {claim: "At small shape, TGC's error over TD's"}
      verdict: erratum
      reason: >-
        TD, the censored gamma demand, gives 8.415. TGC beats it only if TD is also given a normal
        in place of the gamma, which makes it 7.222.
      evidence: tests/papers/test_ejor.py::test_fig8_true_variance_by_simulation
