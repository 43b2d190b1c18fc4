"""One document of sections, tables and figures, and a writer for each format."""
