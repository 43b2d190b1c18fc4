name: lost_sales/fig6
title: "Disney, Ponte and Wang, Figure 6: the optimal safety factor"
caption: >-
  The order-up-to level is 1 + δ times mean demand, 100. Demand is normal, with coefficient of variation
  γ, 0.3 unless it varies. A unit costs h to hold, p to lose, u to make in regular hours and w = 1.5u in
  overtime. Eq. 76 is the optimum only if p ≥ w + h(w - u)/u, where the curves of (b) start. We add (c) to
  show where it fails.
model: lost_sales
params: {mean: 100, safety_factor: optimal, holding_cost: 1}
parts:
  retail:
    sweep:
      sd: [15, 30, 45]
      shortage_cost: [0.02, 0.025, 0.03, 0.04, 0.05, 0.07, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.4, 0.5,
        0.6, 0.8, 1, 1.25, 1.6, 2, 2.5, 3, 4, 5, 6, 8, 10, 14, 20, 25, 32, 40, 50]
  manufacturing:
    params: {sd: 30}
    cases:
      - {unit_cost: 1, overtime_cost: 1.5}
      - {unit_cost: 2, overtime_cost: 3}
      - {unit_cost: 4, overtime_cost: 6}
      - {unit_cost: 8, overtime_cost: 12}
    sweep:
      shortage_cost: {from: 2, to: 20, step: 0.1}
  low_penalty:
    params: {sd: 30, unit_cost: 4, overtime_cost: 6}
    sweep:
      shortage_cost: {from: 4.02, to: 8, step: 0.02}
  costs:
    params: {sd: 30, shortage_cost: 9}
    cases:
      - {label: overtime, unit_cost: 4, overtime_cost: 6}
      - {label: no overtime, unit_cost: 1, overtime_cost: 8}
      - {label: p below w, unit_cost: 1, overtime_cost: 12}
derive: [lost_sales.ratios, lost_sales.eq76]
labels:
  cv: γ
  overtime_cost: w/h
  fractile: Fractile p/(h + p)
  shortage_cost: p/h
  safety_factor: Optimal δ
plot:
  - {part: retail, x: fractile, y: safety_factor, series: cv, title: Retail}
  - part: manufacturing
    where: {eq76_holds: true}
    x: shortage_cost
    y: safety_factor
    series: overtime_cost
    title: Manufacturing
    xlabel: Cost ratio p/h
  - part: low_penalty
    x: shortage_cost
    y: safety_factor
    label: Least cost
    title: Low p, at w/h = 6
    xlabel: Cost ratio p/h
    also: [{part: low_penalty, x: shortage_cost, y: eq76, label: Eq. 76}]
figure: {notes: false}
printed:
  derive: [lost_sales.fig6_claims, lost_sales.statements]
  table: statements
  kind: claim
  file: fig6.claims.csv
  explain:
    - where: {claim: Eq. 77 is a manufacturer's least cost whenever p ≥ w ≥ u (Section 5.3)}
      verdict: erratum
      error: capacity
      expect: false
      reason: >-
        At h = 1, u = 4 and w = 6 it needs p ≥ 6.5, and at p = 6.2 the paper's settings cost 15% more than
        the best.
      evidence: tests/papers/test_lost_sales.py::test_the_papers_settings_cost_more_just_where_its_condition_fails
    - where: {claim: "If p < w, no δ minimises a manufacturer's cost (Section 5.3)"}
      verdict: erratum
      error: capacity
      expect: false
      reason: If p > u, it pays to make everything in regular hours.
      evidence: tests/papers/test_lost_sales.py::test_an_optimum_exists_when_overtime_costs_more_than_a_lost_sale
