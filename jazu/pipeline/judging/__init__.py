"""Working out verdicts, and what maintainers do to them."""
