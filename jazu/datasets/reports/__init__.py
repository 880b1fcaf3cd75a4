"""A dataset's statistics, as tables and charts."""
