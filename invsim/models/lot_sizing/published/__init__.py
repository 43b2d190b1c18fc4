"""A replay of the authors' simulation, with their random numbers."""
