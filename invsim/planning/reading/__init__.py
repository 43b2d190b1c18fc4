"""From users' sheets to demand histories."""
