"""Synthetic words and pages: joined cursive from pen strokes, with fonts mixed in."""
