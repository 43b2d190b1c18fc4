"""Find, read and validate configs, and expand them into cases."""
