"""The authors' own simulation, with their random numbers."""
