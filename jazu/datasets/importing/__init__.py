"""Reads datasets and tables that were made elsewhere."""
