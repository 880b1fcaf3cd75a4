"""Alphabets, the cleaning and comparing of texts, and the reading of text files and tables."""
