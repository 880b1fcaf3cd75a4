"""What learning gains on real words, with few labels or none. docs/benchmarks.md has the figures."""
