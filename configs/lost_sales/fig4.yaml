name: lost_sales/fig4
title: "Disney, Ponte and Wang, Figure 4: inventory cover and fill rate under a constant forecast"
caption: >-
  Cover τ is mean stock over mean demand, and β is the share of demand that is met. Demand is normal, with
  mean μ = 100 and coefficient of variation γ, 0.3 unless it varies. The order-up-to level is 1 + δ times
  the forecast η, and λ is its excess over μ in standard deviations. (a) and (b) start at a level of 0.
  At γ = 0.45, 1% of demands are negative, and count as returns.
model: lost_sales
params: {mean: 100}
parts:
  margin:
    sweep:
      sd: [30, 45]
      safety_factor: {from: -1, to: 1.8, step: 0.02}
  cv:
    sweep:
      sd: [15, 30, 45]
      safety_factor: {from: 0, to: 1, step: 0.02}
  ratio:
    params: {sd: 30}
    sweep:
      forecast_ratio: [1, 0.85, 0.7]
      safety_factor: {from: 0, to: 1, step: 0.02}
  # The tag in_text is the fill rate that the paper's text gives, and only places a mark.
  quoted:
    params: {sd: 30}
    cases:
      - {forecast_ratio: 1, safety_factor: 0.2, tags: {in_text: 0.95}}
      - {forecast_ratio: 0.7, safety_factor: 0.7, tags: {in_text: 0.95}}
derive: lost_sales.ratios
labels:
  cv: γ
  forecast_ratio: η/μ
  safety_factor: Safety factor δ
  relative_margin: Relative safety margin λ
  cover: Inventory cover τ
  fill_rate: Fill rate β
layout: {columns: 2}
plot:
  - part: margin
    x: relative_margin
    y: [cover, fill_rate]
    panels: cv
    ylabel: Cover, or fill rate
    xlim: [-4, 4]
    ylim: [-0.05, 1.85]
  - {part: cv, x: safety_factor, y: cover, series: cv, title: "Known mean, η = μ"}
  - {part: cv, x: safety_factor, y: fill_rate, series: cv, title: "Known mean, η = μ"}
  - {part: ratio, x: safety_factor, y: cover, series: forecast_ratio, title: Censored demand}
  - part: ratio
    x: safety_factor
    y: fill_rate
    series: forecast_ratio
    title: Censored demand
    also: [{part: quoted, x: safety_factor, y: in_text, kind: points, label: In the text}]
figure: {notes: false}
printed:
  derive: [lost_sales.fig4_claims, lost_sales.statements]
  table: statements
  kind: claim
  file: fig4.claims.csv
