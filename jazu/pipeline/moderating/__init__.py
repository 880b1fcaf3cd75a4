"""What maintainers do to labels, volunteers and the policy."""
