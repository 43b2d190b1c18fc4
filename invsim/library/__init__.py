"""The functions that `import invsim` gives."""
