"""The ZDD builders against two papers and Graphillion: python -m bench.zdds --help."""
