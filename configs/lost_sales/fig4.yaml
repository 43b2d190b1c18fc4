name: lost_sales/fig4
title: "Disney, Ponte and Wang, Figure 4: inventory cover and fill rate under a constant forecast"
caption: Normal demand with mean 100, and sd 30 unless γ varies.
model: lost_sales
params: {mean: 100}
parts:
  margin:
    sweep:
      sd: [30, 45]
      safety_factor: {from: -1.8, to: 1.8, step: 0.02}
  cv:
    sweep:
      sd: [15, 30, 45]
      safety_factor: {from: 0, to: 1, step: 0.02}
  ratio:
    params: {sd: 30}
    sweep:
      forecast_ratio: [1, 0.85, 0.7]
      safety_factor: {from: 0, to: 1, step: 0.02}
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
  - {part: cv, x: safety_factor, y: cover, series: cv, title: Known mean}
  - {part: cv, x: safety_factor, y: fill_rate, series: cv, title: Known mean}
  - {part: ratio, x: safety_factor, y: cover, series: forecast_ratio, title: Partly observed demand}
  - {part: ratio, x: safety_factor, y: fill_rate, series: forecast_ratio, title: Partly observed demand}
printed:
  derive: [lost_sales.fig4_claims, lost_sales.statements]
  table: statements
  kind: claim
  file: fig4.claims.csv
