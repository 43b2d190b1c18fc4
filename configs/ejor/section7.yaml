name: ejor/section7
title: "Wang, Disney and Ponte, Section 7: inventory variance, approximated"
caption: >-
  Demand has mean μ, autocorrelation φ and variance 1, and the constraint tightens as μ falls. The lead
  time is 1. Truncated Gaussian convolution (TGC) is nearer than the variance of lead-time demand (LTD),
  but at μ = 0.1 it gives only 52% to 74% of the exact variance.
model: constrained_orders
params: {sd: 1, moq: 1}
sweep:
  constraint: [forbidden_returns, moq]
  ar: [-0.5, 0, 0.5]
  mean: [0.1, 0.5, 1]
  method: [exact, tgc, ltd]
labels:
  forbidden_returns: Forbidden returns
  moq: Minimum order 1
  ar: φ
  mean: μ
  exact: Exact
  tgc: TGC
  ltd: LTD
pivot: {rows: [constraint, ar], columns: [mean, method], values: inventory_var, digits: 2}
figure: {notes: false}
printed: {derive: ejor.section7_claims, table: claims, file: section7.claims.csv}
