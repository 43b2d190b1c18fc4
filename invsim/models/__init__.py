"""The models. Each is a package with its parameters, its result and a `MODEL` for the runner."""
