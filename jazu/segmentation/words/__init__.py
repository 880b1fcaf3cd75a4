"""Stage 5: the words in each line."""
