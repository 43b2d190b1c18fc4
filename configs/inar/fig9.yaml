name: inar/fig9
title: "Rostami-Tabar and Disney, Figure 9: the best safety stock and capacity"
caption: >-
  Demand is i.i.d. Poisson. A unit costs 1 to hold and 9 to backlog. A unit of capacity costs 4, and
  overtime m times that. L is the lead time. The values of L and m are ours. The order-up-to level is
  whole, so the safety stock is a sawtooth.
model: integer_demand
parts:
  stock:
    params: {holding_cost: 1, shortage_cost: 9}
    sweep:
      lead_time: [1, 2, 3]
      arrival_rate: &rates {from: 0.05, to: 10, step: 0.05}
  capacity:
    params: {unit_cost: 4}
    sweep:
      overtime_multiplier: [1.25, 2, 4]
      arrival_rate: *rates
labels:
  arrival_rate: Mean demand λ
  lead_time: L
  overtime_multiplier: m
  safety_stock: ["Best safety stock ", {math: 'i^*'}]
  capacity: ["Best capacity ", {math: 'K^*'}]
  The best capacity rises with lambda:
    The best capacity rises with mean demand (Section 7)
  The best capacity rises with m:
    The best capacity rises with the price of overtime (Section 7)
  Capacity costs rise with lambda:
    Capacity costs rise with mean demand (Section 8)
  Capacity costs rise with m:
    Capacity costs rise with the price of overtime (Section 7)
  Inventory costs rise with L:
    Inventory costs rise with the lead time (Section 7)
  Inventory costs rise with lambda, at whole lambda:
    Inventory costs rise with mean demand, over whole values of it (Section 7)
plot:
  - {part: stock, x: arrival_rate, y: safety_stock, series: lead_time}
  - {part: capacity, x: arrival_rate, y: capacity, series: overtime_multiplier, kind: step}
  - {part: stock, x: arrival_rate, y: inventory_cost, series: lead_time}
  - {part: capacity, x: arrival_rate, y: capacity_cost, series: overtime_multiplier}
printed:
  derive: inar.fig9_claims
  table: claims
  file: fig9.claims.csv
