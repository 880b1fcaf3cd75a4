"""Stage 1: how large the writing is and which way it runs, from a small copy of the page."""
