"""From a history to a law of demand."""
