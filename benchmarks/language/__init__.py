"""Measures reading with language, and finds its settings."""
