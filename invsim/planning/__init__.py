"""From users' own files to stock levels and lead times. It shares only core with the papers."""
