"""From users' own files to stock levels and lead times. It uses no model or paper."""
