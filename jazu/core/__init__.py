"""The rules of a campaign, as pure functions. `store` holds the SQL."""
