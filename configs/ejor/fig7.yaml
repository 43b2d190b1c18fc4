name: ejor/fig7
title: "Wang, Disney and Ponte, Figure 7: order variance against mean demand"
caption: >-
  FR forbids returns, and MOQ has a minimum order of 1. Demand is normal with autocorrelation φ and
  variance 1, which is also the order variance without a constraint. TGC is truncated Gaussian
  convolution, TD truncated demand, and SRK Schneider, Rinks and Kelle's formula.
model: constrained_orders
params: {sd: 1, moq: 1}
sweep:
  constraint: [forbidden_returns, moq]
  ar: [-0.5, 0, 0.5]
  mean: {from: 0.1, to: 4, step: 0.1}
  method: [exact, tgc, td, srk]
labels:
  forbidden_returns: FR
  moq: MOQ
  ar: φ
  exact: Exact
  tgc: TGC
  td: TD
  srk: SRK
  "FR: order variance rises with mean demand": With returns forbidden, order variance rises with mean demand
  "FR: it is concave": With returns forbidden, order variance is concave in mean demand
  "FR: it tends to the demand variance": With returns forbidden, order variance tends to demand's
  "MOQ: it rises and then falls": With a minimum order, order variance rises and then falls
  TGC's mean error over TD's: TGC's mean error in order variance is below TD's, as a ratio
  "MOQ: TGC's mean error over SRK's": With a minimum order, TGC's mean error is below SRK's, as a ratio
plot: {x: mean, y: order_var, series: method, panels: [constraint, ar], ylim: [0, 2.4]}
figure: {notes: false}
printed:
  derive: ejor.fig7_claims
  table: claims
  file: fig7.claims.csv
  decimals: 2
