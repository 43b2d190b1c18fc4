"""Reading and writing files, for the layers above the models."""
