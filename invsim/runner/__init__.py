"""Config, to cases, to rows, to files. The runner knows no model or paper by name."""
