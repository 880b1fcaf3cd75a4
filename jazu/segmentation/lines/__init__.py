"""Stage 4: columns, and the lines in each."""
