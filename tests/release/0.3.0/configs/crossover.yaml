title: The gain with the least inventory variance
model: order_crossover
params: {mean: 5, sd: 1, service_level: 0.9}
cases:
  - {label: road, tags: {supplier: near}, lead_time: 2}
  - {label: sea, tags: {supplier: far}, lead_time: {1: 0.5, 4: 0.5}}
sweep:
  gain: [0.5, 0.75, 1, 1.25]
tables: lead_time
best: {minimise: inventory_var, over: gain}
plot:
  - x: gain
    y: [inventory_var, order_var]
    series: label
    panels: output
    xlabel: Gain
    xlim: [0.4, null]
    yscale: log
  - title: Trade-off
    where: {label: sea}
    x: order_var
    y: inventory_var
    kind: points
    size: safety_stock
    annotate: gain
    label: sea
    ylabel: Inventory variance
    ylim: [0, null]
    xscale: log
    also:
      - {where: {label: road}, x: order_var, y: inventory_var, kind: step, label: road}
layout: {columns: 3, fill: columns}
printed:
  file: crossover.printed.csv
  where: {label: road}
  keys: gain
  decimals: 2
  explain:
    - where: {gain: 1.25, output: bullwhip}
      verdict: erratum
      reason: Two digits are swapped.
      evidence: The bullwhip is gain / (2 - gain), which is 1.67.
    - {where: {gain: 0.5}, verdict: fitted, reason: The gain was chosen to match.}
    - {where: {gain: 1}, reason: This is the order-up-to policy.}
