"""Documents, pages and crops."""
