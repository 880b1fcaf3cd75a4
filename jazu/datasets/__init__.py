"""File formats, splits and statistics of labelled crops."""
