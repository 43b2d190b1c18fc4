"""Long-run average costs and steady states of Markov decision processes, whatever the model."""
