name: lost_sales/fig2
title: "Disney, Ponte and Wang, Figure 2: bullwhip and inventory variance under a constant forecast"
caption: >-
  Bullwhip BW and the inventory variance ratio IVR are the variances of orders and of stock over that of
  demand. Demand is normal, with mean μ = 100 and coefficient of variation γ, 0.3 unless it varies. The
  order-up-to level is 1 + δ times the forecast η, and λ is its excess over μ in standard deviations.
  At γ = 0.45, 1% of demands are negative, and count as returns.
model: lost_sales
params: {mean: 100}
parts:
  margin:
    params: {sd: 30}
    sweep:
      safety_factor: {from: -1, to: 1.2, step: 0.01}
  cv:
    sweep:
      sd: [15, 30, 45]
      safety_factor: {from: 0, to: 1.5, step: 0.02}
  ratio:
    params: {sd: 30}
    sweep:
      forecast_ratio: [1, 0.85, 0.7]
      safety_factor: {from: 0, to: 1.5, step: 0.02}
  # The tag in_text is the bullwhip that the paper's text gives, and only places a mark.
  quoted_margins:
    params: {sd: 30}
    cases:
      - {safety_factor: 0.3, tags: {in_text: 0.75}}
      - {safety_factor: 0.57, tags: {in_text: 0.95}}
  quoted_cvs: # δ = 1.9γ
    cases:
      - {sd: 15, safety_factor: 0.285, tags: {in_text: 0.95}}
      - {sd: 30, safety_factor: 0.57, tags: {in_text: 0.95}}
      - {sd: 45, safety_factor: 0.855, tags: {in_text: 0.95}}
  quoted_ratios: # δ = 1.9γ, 2.2γ + 0.2 and 2.7γ + 0.4
    params: {sd: 30}
    cases:
      - {forecast_ratio: 1, safety_factor: 0.57, tags: {in_text: 0.95}}
      - {forecast_ratio: 0.85, safety_factor: 0.86, tags: {in_text: 0.95}}
      - {forecast_ratio: 0.7, safety_factor: 1.21, tags: {in_text: 0.95}}
derive: lost_sales.ratios
labels:
  cv: γ
  forecast_ratio: η/μ
  safety_factor: Safety factor δ
  relative_margin: Relative safety margin λ
  bullwhip: BW = IVR
  At λ ≤ 1, lost sales cut bullwhip by this percentage (Section 6): At λ ≤ 1, lost sales cut bullwhip by at least 25% (Section 6)
plot:
  - part: margin
    x: relative_margin
    y: bullwhip
    label: Any γ and η
    title: Any constant forecast
    ylim: [0, 1.1]
    also: [{part: quoted_margins, x: relative_margin, y: in_text, kind: points, label: In the text}]
  - part: cv
    x: safety_factor
    y: bullwhip
    series: cv
    title: Known mean, η = μ
    ylim: [0, 1.1]
    also: [{part: quoted_cvs, x: safety_factor, y: in_text, kind: points, label: In the text}]
  - part: ratio
    x: safety_factor
    y: bullwhip
    series: forecast_ratio
    title: Censored demand
    ylim: [0, 1.1]
    also: [{part: quoted_ratios, x: safety_factor, y: in_text, kind: points, label: In the text}]
figure: {notes: false}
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
