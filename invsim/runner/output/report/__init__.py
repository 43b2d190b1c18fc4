"""The replication report: from stored results, to papers and their errors, to pages, to files."""
