name: examples/warehouse
title: The best levels for a warehouse and three shops
caption: >-
  The shops have Poisson demand and lose the sales that they cannot meet. The search sets all four
  levels together. It leaves the warehouse short in about a quarter of the periods, and still the
  customers get 98% of what they ask for: the safety stock does more good in the shops.
  Each bullwhip is over the variance of all the customers' demand, so a shop's is below 1.
model: supply_chain
params:
  stages:
    - {name: city, mean: 8, supplier: warehouse}
    - {name: suburb, mean: 4, supplier: warehouse}
    - {name: village, mean: 2, lead_time: 2, supplier: warehouse}
    - {name: warehouse, lead_time: 4, holding_cost: 0.4}
  demand: poisson
  lead_time: 1
  lost_sales: true
  holding_cost: 1
  shortage_cost: 19
  periods: 100000
optimise:
  minimise: cost
  over:
    city.order_up_to: {from: 8, to: 20, step: 1}
    suburb.order_up_to: {from: 4, to: 14, step: 1}
    village.order_up_to: {from: 4, to: 14, step: 1}
    warehouse.order_up_to: {from: 40, to: 80, step: 1}
