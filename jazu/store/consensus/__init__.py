"""Verdicts and labels, and the decisions, imports and splits that bear on them."""
