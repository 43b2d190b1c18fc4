"""The exact solvers for gamma demand."""
