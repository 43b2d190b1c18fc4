# beer_game.py, beside this file, has the same ordering rule for students to edit.
name: examples/beer_game
title: The beer game, played with and without regard to what is on order
caption: >-
  Demand steps once, from 4 to 8 cases in week 5. An order takes two weeks to reach the supplier, and
  the beer two more to arrive. Each player follows Sterman's (1989) rule. Players who count only a
  quarter of what they have on order keep ordering it again: the factory's order reaches 71 cases, and
  the chain costs 152 a week. Counting all of it brings these down to 25 and 44.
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
  constraint: forbidden_returns
sweep:
  supply_line_weight: [0.25, 1]
labels: {supply_line_weight: Share counted, period: Week}
layout: {columns: 2, fill: columns}
