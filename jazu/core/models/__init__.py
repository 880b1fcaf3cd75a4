"""How far a model is trusted, and when another replaces it."""
