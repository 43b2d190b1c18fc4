name: lost_sales/fig3
title: "Disney, Ponte and Wang, Figure 3: bullwhip and inventory variance under exponential smoothing"
caption: >-
  BW and IVR are the variances of orders and of stock over that of demand, which is normal with mean 100
  and sd 30. The order-up-to level is 1 + δ times the forecast. The scales are logarithmic, and the highest
  mark is meant for δ = 2. Up to 42% of orders are negative, at δ = 10 and α = 1.
model: lost_sales
params: {mean: 100, sd: 30}
parts:
  curves:
    sweep:
      safety_factor: [0, 0.5, 1, 2, 10]
      alpha: {from: 0, to: 1, step: 0.01}
  # The tag in_text is the bullwhip that the paper's text gives, and only places a mark.
  quoted:
    cases:
      - {safety_factor: 0, alpha: 0.1, tags: {in_text: 0.5}}
      - {safety_factor: 0, alpha: 0.2, tags: {in_text: 0.6}}
      - {safety_factor: 1, alpha: 0.1, tags: {in_text: 1.4}}
      - {safety_factor: 1, alpha: 0.2, tags: {in_text: 2}}
      - {safety_factor: 2, alpha: 0, tags: {in_text: 1}}
      - {safety_factor: 2, alpha: 0.2, tags: {in_text: 4}, label: "≈ 4"}
labels:
  safety_factor: δ
  alpha: α
  Bullwhip at δ = 2 and α = 0.2 is about this (Section 6): Bullwhip at δ = 2 and α = 0.2 is about 4 (Section 6)
  bullwhip: Bullwhip BW
  inventory_ratio: Inventory variance ratio IVR
plot:
  - &curves
    part: curves
    x: alpha
    y: bullwhip
    series: safety_factor
    xlabel: Smoothing constant α
    xlim: [-0.04, 1.04]
    yscale: log
    ylim: [0.2, 300]
    also: [{part: quoted, x: alpha, y: in_text, kind: points, annotate: label, label: In the text}]
  - {<<: *curves, y: inventory_ratio, also: []}
figure: {notes: false}
printed:
  derive: [lost_sales.fig3_claims, lost_sales.statements]
  table: statements
  kind: claim
  file: fig3.claims.csv
  explain:
    where: {claim: Bullwhip at δ = 2 and α = 0.2 is about this (Section 6)}
    verdict: erratum
    error: bullwhip
    expect: "2.60"
    reason: The paper's own eq. 62 gives 2.60, and so does simulation.
    evidence: tests/papers/test_lost_sales.py::test_fig3_bullwhip_by_simulation
