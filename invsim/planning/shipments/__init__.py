"""From order and delivery dates to a distribution of lead times."""
