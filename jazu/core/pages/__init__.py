"""A page's boxes, their repairs, and its text."""
