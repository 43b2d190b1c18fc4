name: promotions/table1
title: "An imaginary paper, Table 1: inventory variance under promotions"
caption: The printed values are made up for this example. The true variance is L (100 + 0.09 lift²).
model: promotions
seed: 1
params: {mean: 100, sd: 10, chance: 0.1}
sweep:
  lift: [0, 50]
  lead_time: [1, 2, 4]
pivot: {rows: lift, columns: lead_time, values: inventory_var}
printed:
  file: table1.printed.csv
  explain:
    where: {lift: 50, lead_time: 4}
    verdict: erratum
    expect: 1300
    reason: The variance is proportional to the lead time, which makes this cell 1300.
    evidence: the formula in the caption
