"""One writer for each export format. docs/formats.md describes them."""
