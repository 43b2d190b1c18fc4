"""`optimise`: a model that searches another for the best values of some parameters."""
