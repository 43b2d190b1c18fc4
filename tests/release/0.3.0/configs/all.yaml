title: One experiment for each model
run: [capacity.yaml, crossover.yaml, integer.yaml, lost.yaml, lots.yaml, policies.yaml, optimum.yaml,
  chain.yaml, linear.yaml, world.yaml, replay.yaml, suppliers.yaml]
