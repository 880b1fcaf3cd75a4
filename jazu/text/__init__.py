"""Alphabets, normalisation, error rates and the decoding of text files."""
