"""Circuit families, and the benchmarks that reproduce the paper's experiments."""
