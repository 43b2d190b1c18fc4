name: iesm/table1
title: "Wang and Disney, Table I: which orders are outstanding"
caption: >-
  In period t, the status has a 1 for an order that is outstanding: first the one placed at t − 2, then
  the one at t − 1. In (1,0), the later order has overtaken the earlier.
model: order_crossover
params: {mean: 5, noise_sd: 1}
cases:
  - {tags: {period: 1}, lead_time: 3}
  - {tags: {period: 2}, lead_time: 3}
  - {tags: {period: 3}, lead_time: 1}
  - {tags: {period: 4}, lead_time: 3}
  - {tags: {period: 5}, lead_time: 2}
  - {tags: {period: 6}, lead_time: 1}
  - {tags: {period: 7}, lead_time: 1}
  - {tags: {period: 8}, lead_time: 3}
  - {tags: {period: 9}, lead_time: 1}
  - {tags: {period: 10}, lead_time: 2}
derive: iesm.outstanding
labels: {period: t, lead_time: Order lead time, status: Outstanding status}
pivot: {table: outstanding, rows: output, columns: period, values: [lead_time, status]}
printed: {table: outstanding, file: table1.printed.csv, keys: period}
