"""Joins the parts: ingest, answers, models, export."""
