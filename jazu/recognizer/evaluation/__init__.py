"""How well readings match their labels."""
