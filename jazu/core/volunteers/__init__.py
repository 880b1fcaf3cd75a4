"""Who volunteers are, and what is learnt about them."""
