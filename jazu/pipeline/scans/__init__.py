"""Scans become pages and crops: ingest, uploads, and a maintainer's changes to the boxes."""
