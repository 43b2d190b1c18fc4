name: ejor/fig8
title: "Wang, Disney and Ponte, Figure 8: order variance under gamma demand"
caption: >-
  Gamma demand with scale 2, and a minimum order of 1. TD uses the gamma itself, and TGC a normal
  with its mean and variance. Below are the paper's insets, at shapes of our choosing.
model: constrained_orders
params: {demand: gamma, scale: 2, constraint: moq, moq: 1}
sweep:
  shape: {from: 2, to: 12, step: 1}
  method: [exact, tgc, td, srk]
derive: ejor.fig8_insets
labels: {tgc: TGC, td: TD, srk: SRK, shape: Shape α, gamma: gamma demand, normal: TGC's normal}
layout: {columns: 2}
plot:
  - {x: shape, y: order_var, series: method}
  - {x: shape, y: bullwhip, series: method, ylabel: Bullwhip}
  - {table: insets, x: demand, y: [gamma, normal], panels: shape, xlabel: Demand, ylabel: Density}
printed:
  - derive: ejor.fig8_claims
    table: claims
    file: fig8.claims.csv
    explain:
      - where: {claim: "At small shape, TGC's error over SRK's"}
        verdict: consistent
        expect: 1.89
        reason: >-
          The text does not say which shapes are small, and we take the least. There the true
          variance is 8.432, and SRK's 9.000 is nearer than TGC's 7.355. From shape 3 on, TGC is
          the nearer, as the paper says.
        evidence: tests/papers/test_ejor.py::test_fig8_true_variance_by_simulation
      - reason: Section 6.1.
  - derive: ejor.fig8_td_reading
    table: td_reading
    kind: claim
    file: fig8.td_reading.csv
    explain:
      verdict: replayed
      without: {output: with_gamma}
      reason: >-
        This holds if TD, like TGC, is given a normal in place of the gamma, which the text does
        not say. At shape 2 TD is then 7.222, and with the gamma 8.415, against a true 8.432. But
        only with the gamma is TD the nearer at large shapes, so neither reading gives both claims.
      evidence: tests/papers/test_ejor.py::test_fig8_td_under_both_readings
