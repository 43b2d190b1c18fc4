name: lost_sales/fig2
title: "Disney, Ponte and Wang, Figure 2: bullwhip and inventory variance under a constant forecast"
caption: Normal demand with mean 100, and sd 30 unless γ varies. The two ratios are equal.
model: lost_sales
params: {mean: 100}
parts:
  margin:
    params: {sd: 30}
    sweep:
      safety_factor: {from: -1.2, to: 1.2, step: 0.01}
  cv:
    sweep:
      sd: [15, 30, 45]
      safety_factor: {from: 0, to: 1.5, step: 0.02}
  ratio:
    params: {sd: 30}
    sweep:
      forecast_ratio: [1, 0.85, 0.7]
      safety_factor: {from: 0, to: 1.5, step: 0.02}
derive: lost_sales.ratios
labels:
  cv: γ
  forecast_ratio: η/μ
  safety_factor: Safety factor δ
  relative_margin: Relative safety margin λ
  bullwhip: BW = IVR
plot:
  - {part: margin, x: relative_margin, y: bullwhip, title: Any constant forecast, ylim: [0, 1.05]}
  - {part: cv, x: safety_factor, y: bullwhip, series: cv, title: Known mean, ylim: [0, 1.05]}
  - part: ratio
    x: safety_factor
    y: bullwhip
    series: forecast_ratio
    title: Partly observed demand
    ylim: [0, 1.05]
printed:
  derive: [lost_sales.fig2_claims, lost_sales.statements]
  table: statements
  kind: claim
  file: fig2.claims.csv
  explain:
    where: {claim: "At λ ≤ 1, lost sales cut bullwhip by this percentage (Section 6)"}
    verdict: rounding
    within: 0.5
    reason: Bullwhip at λ = 1 is 0.7511, which is 0.75 to two decimals.
    evidence: tests/papers/test_lost_sales.py::test_the_cut_of_a_quarter_follows_from_rounded_bullwhip
