"""From a law of demand to a level, and a replay of what it achieves."""
