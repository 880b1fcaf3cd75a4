"""Makes the shipped spelling models from public word counts. Reading needs none of this."""
