"""The rules of a campaign, as pure functions."""
