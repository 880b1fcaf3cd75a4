"""The maintainers' console, and annotation in a browser."""
