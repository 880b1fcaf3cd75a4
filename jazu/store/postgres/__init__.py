"""The server itself: running it, connecting to it, and backing it up."""
