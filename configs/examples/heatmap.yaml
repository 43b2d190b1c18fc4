name: examples/heatmap
title: The inventory variance that a lower gain costs
caption: >-
  A gain below 1 calms the orders. Where orders cross, it can calm the inventory too: below 0, the
  variance is less than the order-up-to policy's. Each order takes 1 period or L, with equal chance.
model: order_crossover
params: {mean: 5, sd: 1}
cases:
  - {tags: {longest: 2}, lead_time: {1: 0.5, 2: 0.5}}
  - {tags: {longest: 4}, lead_time: {1: 0.5, 4: 0.5}}
  - {tags: {longest: 6}, lead_time: {1: 0.5, 6: 0.5}}
  - {tags: {longest: 8}, lead_time: {1: 0.5, 8: 0.5}}
sweep:
  gain: {from: 0.4, to: 1, step: 0.1}
baseline: {gain: 1}
labels:
  gain: ["Gain, ", {math: '\beta'}]
  longest: ["Longer lead time, ", {math: L}]
  inventory_var_diff: {math: '\sigma_I^2(\beta) - \sigma_I^2(1)'}
figure: {width: 3.5, font: serif, font_size: 8, title: false}
plot: {kind: heatmap, x: longest, y: gain, values: inventory_var_diff}
pivot: {rows: gain, columns: longest, values: inventory_var_diff, digits: 2}
