name: lost_sales/fig6
title: "Disney, Ponte and Wang, Figure 6: the optimal safety factor"
caption: >-
  Normal demand with a known mean of 100, and sd 30 unless γ varies. In (b) u = w, for which eq. 76
  holds at every p above w. At lower p, stock does not pay and δ is -1.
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
      - {unit_cost: 1, overtime_cost: 1}
      - {unit_cost: 2, overtime_cost: 2}
      - {unit_cost: 4, overtime_cost: 4}
      - {unit_cost: 8, overtime_cost: 8}
    sweep:
      shortage_cost: {from: 0, to: 20, step: 0.1}
  costs:
    params: {sd: 30, shortage_cost: 9}
    cases:
      - {label: overtime, unit_cost: 4, overtime_cost: 6}
      - {label: no overtime, unit_cost: 1, overtime_cost: 8}
      - {label: p below w, unit_cost: 1, overtime_cost: 12}
derive: lost_sales.ratios
labels:
  cv: γ
  overtime_cost: w/h
  fractile: Critical fractile p/(h + p)
  shortage_cost: Cost ratio p/h
  safety_factor: Optimal safety factor δ*
plot:
  - {part: retail, x: fractile, y: safety_factor, series: cv, title: Retail}
  - {part: manufacturing, x: shortage_cost, y: safety_factor, series: overtime_cost, title: Manufacturing}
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
        Eq. 72 holds for a capacity below the order-up-to level, and eq. 74's can be above it. At
        h = 1, p = 9, u = 1 and w = 8, eq. 77 gives 173.34, its settings cost 254.19, and the least
        cost is 183.99. Where the capacity is below the level, eq. 77 is right.
      evidence: tests/papers/test_lost_sales.py::test_eq77_fails_where_capacity_exceeds_the_level
    - where: {claim: "If p < w, no δ minimises a manufacturer's cost (Section 5.3)"}
      verdict: erratum
      error: capacity
      expect: false
      reason: >-
        If u < p, it pays to make everything in regular hours. At h = 1, p = 9, u = 1 and w = 12 the
        optimum is δ = 0.2525, with a capacity equal to the order-up-to level.
      evidence: tests/papers/test_lost_sales.py::test_an_optimum_exists_when_overtime_costs_more_than_a_lost_sale
