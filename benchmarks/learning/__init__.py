"""What learning gains on real words, with few labels or none. docs/learning.md has the figures."""
