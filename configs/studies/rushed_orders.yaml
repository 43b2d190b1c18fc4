name: studies/rushed_orders
title: Order crossover when an order goes faster because stock is low
caption: >-
  Normal demand with mean 100, and an order-up-to level of 400. An order takes 4 periods, or 1 if it is
  rushed. A curve follows the stock below which that happens, from -120 at its right end to 360. By chance,
  the same two lead times are drawn independently of the stock, as in Wang and Disney. The inventory ratio is
  the variance of stock over that of demand, and is 4 with no rushing.
params: {mean: 100}
parts:
  by_stock:
    model: simulation
    params: {lead_time: 4, supply: rush, periods: 200000}
    cases:
      - {label: When stock is low, gain: 1}
      - {label: "When stock is low, gain 0.6", gain: 0.6}
    sweep:
      sd: [20, 40]
      rush_below: {from: -120, to: 360, step: 40}
  by_chance:
    model: order_crossover
    cases:
      - {lead_time: 1, tags: {mean_lead_time: 1}}
      - {lead_time: {1: 0.9, 4: 0.1}, tags: {mean_lead_time: 1.3}}
      - {lead_time: {1: 0.8, 4: 0.2}, tags: {mean_lead_time: 1.6}}
      - {lead_time: {1: 0.7, 4: 0.3}, tags: {mean_lead_time: 1.9}}
      - {lead_time: {1: 0.6, 4: 0.4}, tags: {mean_lead_time: 2.2}}
      - {lead_time: {1: 0.5, 4: 0.5}, tags: {mean_lead_time: 2.5}}
      - {lead_time: {1: 0.4, 4: 0.6}, tags: {mean_lead_time: 2.8}}
      - {lead_time: {1: 0.3, 4: 0.7}, tags: {mean_lead_time: 3.1}}
      - {lead_time: {1: 0.2, 4: 0.8}, tags: {mean_lead_time: 3.4}}
      - {lead_time: {1: 0.1, 4: 0.9}, tags: {mean_lead_time: 3.7}}
      - {lead_time: 4, tags: {mean_lead_time: 4}}
    sweep:
      sd: [20, 40]
labels:
  sd: Demand's sd
  label: Rushed
  rush_below: Threshold
  lead_time_mean: Mean lead time
  inventory_ratio: Inventory ratio
figure: {notes: false}
pivot:
  part: by_stock
  where: {rush_below: [-80, 0, 80]}
  rows: [sd, label]
  columns: [output, rush_below]
  values: [lead_time_mean, inventory_ratio]
  digits: 3
  errors: none
plot:
  part: by_stock
  x: lead_time_mean
  y: inventory_ratio
  series: label
  panels: sd
  share_y: false
  ylim: [0, null]
  also: [{part: by_chance, x: mean_lead_time, y: inventory_ratio, panels: sd, label: By chance}]
