"""Segmenters for pages that are not handwritten, which skip the stages of `page`."""
