"""The planner, which turns users' own files into orders and lead times. It uses no model."""
