"""What the models of several stages share: their parameters, and their table of stages."""
