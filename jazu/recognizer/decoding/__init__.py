"""Stage 3: logits become a text and a confidence."""
