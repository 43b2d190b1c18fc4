name: iesm/fig4
title: "Wang and Disney, Figure 4: variances under AR(1) demand"
caption: >-
  The lead time is 1 or L⁺ with equal chances (two-point), or uniform from 1 to L⁺. Demand has mean 5,
  autocorrelation φ, and noise of standard deviation 1. That the cut from (c) to (d) grows with
  lead-time variability and with φ holds as a tendency, with exceptions at φ = −0.9.
model: order_crossover
params: {mean: 5, noise_sd: 1}
cases:
  - {tags: {law: two_point, longest: 2}, lead_time: {1: 0.5, 2: 0.5}}
  - {tags: {law: two_point, longest: 3}, lead_time: {1: 0.5, 3: 0.5}}
  - {tags: {law: two_point, longest: 4}, lead_time: {1: 0.5, 4: 0.5}}
  - {tags: {law: two_point, longest: 5}, lead_time: {1: 0.5, 5: 0.5}}
  - {tags: {law: two_point, longest: 6}, lead_time: {1: 0.5, 6: 0.5}}
  - {tags: {law: two_point, longest: 7}, lead_time: {1: 0.5, 7: 0.5}}
  - {tags: {law: two_point, longest: 8}, lead_time: {1: 0.5, 8: 0.5}}
  - {tags: {law: two_point, longest: 9}, lead_time: {1: 0.5, 9: 0.5}}
  - {tags: {law: two_point, longest: 10}, lead_time: {1: 0.5, 10: 0.5}}
  - {tags: {law: uniform, longest: 2}, lead_time: {1: 0.5, 2: 0.5}}
  - tags: {law: uniform, longest: 3}
    lead_time: {1: 0.333333333333, 2: 0.333333333333, 3: 0.333333333333}
  - {tags: {law: uniform, longest: 4}, lead_time: {1: 0.25, 2: 0.25, 3: 0.25, 4: 0.25}}
  - {tags: {law: uniform, longest: 5}, lead_time: {1: 0.2, 2: 0.2, 3: 0.2, 4: 0.2, 5: 0.2}}
  - tags: {law: uniform, longest: 6}
    lead_time: {1: 0.166666666667, 2: 0.166666666667, 3: 0.166666666667, 4: 0.166666666667,
                5: 0.166666666667, 6: 0.166666666667}
  - tags: {law: uniform, longest: 7}
    lead_time: {1: 0.142857142857, 2: 0.142857142857, 3: 0.142857142857, 4: 0.142857142857,
                5: 0.142857142857, 6: 0.142857142857, 7: 0.142857142857}
  - tags: {law: uniform, longest: 8}
    lead_time: {1: 0.125, 2: 0.125, 3: 0.125, 4: 0.125, 5: 0.125, 6: 0.125, 7: 0.125, 8: 0.125}
  - tags: {law: uniform, longest: 9}
    lead_time: {1: 0.111111111111, 2: 0.111111111111, 3: 0.111111111111, 4: 0.111111111111,
                5: 0.111111111111, 6: 0.111111111111, 7: 0.111111111111, 8: 0.111111111111,
                9: 0.111111111111}
  - tags: {law: uniform, longest: 10}
    lead_time: {1: 0.1, 2: 0.1, 3: 0.1, 4: 0.1, 5: 0.1, 6: 0.1, 7: 0.1, 8: 0.1, 9: 0.1, 10: 0.1}
sweep:
  ar: [0.6, -0.9]
  gain: [1, optimal]
labels: {ar: φ, two_point: two-point, longest: Longest lead time L⁺}
plot:
  - where: {gain_given: 1}
    title: Order-up-to
    x: longest
    y: inventory_var
    ylim: [0, 80]
    series: [ar, law]
  - where: {gain_given: optimal}
    title: Optimal proportional
    x: longest
    y: inventory_var
    ylim: [0, 80]
    series: [ar, law]
  - where: {gain_given: 1}
    title: Order-up-to
    x: longest
    y: order_var
    ylim: [0, 5.5]
    series: [ar, law]
  - where: {gain_given: optimal}
    title: Optimal proportional
    x: longest
    y: order_var
    ylim: [0, 5.5]
    series: [ar, law]
layout: {columns: 2}
figure: {notes: false}  # The paper allows negative demand, which is all that the notes say.
printed:
  derive: [iesm.fig4_claims, iesm.statements]
  table: statements
  kind: claim
  file: fig4.claims.csv
  explain:
    - where: {claim: The cut in order variance grows with the lead time's variability (Section IV)}
      reason: This holds at φ = 0.6. At φ = -0.9 the cut oscillates, and trends up only for uniform lead times.
    - where: {claim: The cut in order variance grows with the correlation (Section IV)}
      reason: >-
        This holds for the mean percentage cut. For 5 of the 16 lead times with crossover, the
        percentage is larger at φ = -0.9 than at 0.6.
