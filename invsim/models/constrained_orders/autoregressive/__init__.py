"""The exact solver for AR(1) demand."""
