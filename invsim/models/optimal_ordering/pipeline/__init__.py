"""Lost sales at a lead time of 3 or more, where the state holds every outstanding order."""
