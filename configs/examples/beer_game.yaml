name: examples/beer_game
title: The beer game, played by rules that forget what is on order
caption: TODO
model: supply_chain
params:
  stages:
    - {name: retailer}
    - {name: wholesaler, shortage_cost: 1}
    - {name: distributor, shortage_cost: 1}
    - {name: factory, shortage_cost: 1}
  demand: [4, 4, 4, 4, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8,
           8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8]
  order_delay: 2
  lead_time: 2
  initial_inventory: 12
  initial_pipeline: 4
  holding_cost: 0.5
  shortage_cost: 1
  transit_cost: 0
  policy: anchor_and_adjust
  forecast: smoothing
  alpha: 0.3
  safety_stock: 12
  gain: 0.3
  pack: 1
sweep:
  supply_line_weight: [0.25, 1]
