"""Synthetic words and pages, drawn with a handwriting font."""
