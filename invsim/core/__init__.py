"""What every layer shares: parameters, results, the contract of a model, errors and limits."""
