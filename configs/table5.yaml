title: Table 5
run: [ejor/table5.yaml]
