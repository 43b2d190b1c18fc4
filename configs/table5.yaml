title: Both papers' Table 5
run: [ejor/table5.yaml, capacitated/table5.yaml]
